using AdmissionControl.Formats;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Plans;

/// <summary>
/// Chooses the plan that a domain serves after a start, a failure of its store or a takeover. That is the server's own file if it
/// has changed, and otherwise the latest plan in the store. One thread uses it at a time.
/// </summary>
/// <param name="storeName">For messages.</param>
internal sealed class PlanSelector(LocalPlans local, PlanReporter reporter, TimeProvider time, string storeName)
{
    /// <summary>The stored plan that was parsed last. A standby keeps it, so that it need not parse it during a takeover.</summary>
    private ServingPlan? _parsedPlan;
    private FileId? _reportedWaitingFile;

    /// <summary>Chooses the plan to serve, and adds it to the history if it is not from there.</summary>
    /// <returns>Null if there is no plan to serve.</returns>
    /// <exception cref="BadFileException">The server's own file has faults, and no stored plan can take its place.</exception>
    /// <exception cref="UnreadableStoreException">The stored plan cannot be parsed.</exception>
    public ServingPlan? Select(PlanHistory history)
    {
        if (LoadChangedSource(history) is { } source)
        {
            return AddToHistory(history, source.Load(), LocalPlans.AppliedByFile, source.Id);
        }

        if (history.Latest is null && local.Initial is { } initial)
        {
            return AddToHistory(history, initial.Plan, initial.AppliedBy, file: null);
        }

        var stored = ParseLatest(history);
        _parsedPlan = null;
        return stored;
    }

    /// <summary>Loads the plan that <see cref="Select"/> would choose, ahead of time. It does not change the history.</summary>
    /// <returns>The stored plan, if this call is the first to parse it; otherwise null.</returns>
    public ServingPlan? Preload(PlanHistory history)
    {
        local.Source?.MarkHandledIfStoredIn(history);
        if (LoadChangedSource(history) is { } source)
        {
            if (history.Latest is not null && source.Id != _reportedWaitingFile)
            {
                _reportedWaitingFile = source.Id;
                reporter.ReportFileWaiting(source.Id);
            }

            return null;
        }

        if (history.Latest == _parsedPlan?.Info)
        {
            return null;
        }

        return ParseLatest(history);
    }

    private ServingPlan AddToHistory(PlanHistory history, LoadedPlan plan, string appliedBy, FileId? file)
    {
        var compressed = history.Compress(plan, appliedBy, time.GetUtcNow());
        history.Add(compressed, file);
        _parsedPlan = null;
        return new ServingPlan(plan, compressed.Info);
    }

    /// <returns>The server's own file, loaded, if it should replace the stored plan; otherwise null.</returns>
    private PlanSource? LoadChangedSource(PlanHistory history)
    {
        if (local.Source is not { } source || !source.ShouldApplyTo(history))
        {
            return null;
        }

        try
        {
            source.Load();
            return source;
        }
        catch (BadFileException error) when (source.CanFallBackTo(history))
        {
            local.FileFaults = error.Faults;
            reporter.ReportRefused(source.Id.Path, LocalPlans.AppliedByFile, error.Faults);
            source.MarkHandled();
            return null;
        }
    }

    private ServingPlan? ParseLatest(PlanHistory history)
    {
        if (history.Latest is not { } latest)
        {
            return null;
        }

        if (latest == _parsedPlan?.Info)
        {
            return _parsedPlan;
        }

        var file = history.Decompress(latest);
        var (plan, faults) = PlanFile.Read(file);
        if (plan is null)
        {
            throw new UnreadableStoreException(
                $"{storeName} holds a plan that this release cannot read: {faults[0]}. It was left untouched.");
        }

        _parsedPlan = new ServingPlan(new LoadedPlan(plan, file), latest);
        return _parsedPlan;
    }
}
