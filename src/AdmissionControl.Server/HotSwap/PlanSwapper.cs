using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Plans;
using Grpc.Core;

namespace AdmissionControl.Server.HotSwap;

/// <summary>
/// Replaces a domain's plan while it serves, whether the new plan comes from the API or from a file. The slow work is done outside
/// the ledger's lock, so decisions go on. Its methods block, so call them inside <see cref="RunExclusivelyAsync"/>.
/// <see cref="Parse"/> belongs to no domain, and may run on any thread that may block.
/// </summary>
internal sealed class PlanSwapper(DurableLedger ledger, PlanReporter reporter)
{
    private readonly Lock _exclusive = new();

    /// <summary>Parses a plan file at a low priority.</summary>
    public static ReadResult<Plan> Parse(SourceFile file) => LowPriorityRunner.Compute(() => PlanFile.Read(file));

    /// <summary>Runs work on this domain's plans, one piece at a time, on a thread that may block.</summary>
    public Task<T> RunExclusivelyAsync<T>(Func<T> work) => LowPriorityRunner.RunExclusivelyAsync(_exclusive, work);

    /// <summary>Parses a plan that is meant to serve. If it has faults, it is logged and counted as refused.</summary>
    public ReadResult<Plan> ParseAndReportFaults(SourceFile file, string offeredBy)
    {
        var read = Parse(file);
        if (read.Value is null)
        {
            reporter.ReportRefused(file.Name, offeredBy, read.Faults);
        }

        return read;
    }

    /// <param name="expectedVersion">The version of the plan that must be serving, or null for any.</param>
    /// <exception cref="ApiException">There is no session, or another version is serving.</exception>
    public LedgerSession GetSession(long? expectedVersion = null)
    {
        var session = ledger.Session ?? throw ledger.UnavailableError();
        var servingVersion = session.ServingPlan.Version;
        if (expectedVersion is not null && expectedVersion != servingVersion)
        {
            throw new ApiException(StatusCode.Aborted, "expected_version", $"version {servingVersion} is serving, not {expectedVersion}");
        }

        return session;
    }

    /// <summary>Swaps the plan in, and returns once the swap is stored.</summary>
    /// <param name="file">Null unless the plan came from the server's own file.</param>
    /// <returns>The plan's version.</returns>
    /// <exception cref="ApiException">Another version is serving, or the store failed.</exception>
    public int Apply(LoadedPlan plan, string appliedBy, long? expectedVersion = null, FileId? file = null)
    {
        var session = GetSession(expectedVersion);
        var now = session.Clock.ToWallTime(session.Clock.NowMs);
        var (prepared, compressed) = LowPriorityRunner.Compute(() =>
        {
            var compiledPlan = session.Ledger.Prepare(plan.Plan);
            var compressedFile = session.History.Compress(plan, appliedBy, now);
            return (compiledPlan, compressedFile);
        });

        // The file is stored one part at a time, so that no decision waits behind a large write.
        while (compressed.HasUnwrittenParts)
        {
            RunAndWaitUntilStored(session, () =>
            {
                session.History.WriteNextPart(compressed);
                return compressed;
            });
        }

        try
        {
            var warnings = FindOverrideWarnings(plan);
            var servingPlan = RunAndWaitUntilStored(session, () => session.SwapPlan(plan, prepared, compressed, file));
            reporter.ReportApplied(servingPlan, warnings);
        }
        catch (ApiException)
        {
            reporter.ReportInDoubt(prepared.Version, appliedBy);
            throw;
        }

        return prepared.Version;
    }

    public List<string> FindOverrideWarnings(LoadedPlan next)
    {
        var servingModel = GetSession().ServingPlan.Model;
        var overrides = ledger.RunWithoutWaiting(session => session.Ledger.Capacities.ToDictionary());
        var downElements = ledger.RunWithoutWaiting(session => session.Ledger.DownElements.ToList());
        if (overrides is null || downElements is null)
        {
            throw ledger.UnavailableError();
        }

        var nextModel = next.Plan.Model;
        return [.. OverrideWarnings.Find(overrides, servingModel, nextModel), .. OverrideWarnings.FindMissing(downElements, nextModel)];
    }

    /// <summary>The plan was prepared for one session, so the action fails if that session has ended.</summary>
    private T RunAndWaitUntilStored<T>(LedgerSession session, Func<T> action)
    {
        var stored = ledger.RunAsync(_ => action(), requiredSession: session);
        return stored.AsTask().GetAwaiter().GetResult();
    }
}
