using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Storage;

namespace AdmissionControl.Server;

/// <summary>Makes a term from the store and the plan file. What it changes waits in the term's journal, unstored.</summary>
/// <param name="store">Null for memory.</param>
internal sealed class Recovery(ServerOptions options, IJournalStore? store, PlanSwapper swapper, DomainMetrics metrics, DomainLog log)
{
    private bool _foundEntries;
    private long _doubtMs;
    private int _graced;
    private int _expired;
    private ServingPlan? _stored;
    private FileId? _toldOf;

    public JournalClock Clock { get; } = new(options.Time);

    public bool HasOwnPlan => swapper.HasOwnPlan;

    /// <summary>The slow part. <see cref="Resume"/> must follow before the term serves.</summary>
    /// <returns>Null if there is no plan to serve.</returns>
    /// <exception cref="StoreException">The store cannot be read.</exception>
    /// <exception cref="BadFileException">The plan file has faults, and no stored plan can stand in for it.</exception>
    public Term? Recover(JournalImage? image = null)
    {
        image ??= store is null ? new JournalImage("memory") : JournalImage.Read(store);
        var journal = store is null ? null : new Journal(image, options.Journal);
        var plans = new PlanHistory(image.Values, journal);
        if ((AddOwnPlan(plans) ?? ReadStored(plans)) is not { } serving)
        {
            return null;
        }

        var ledger = new Ledger(options.Limits, serving.Loaded.Plan, serving.Version, image.Leases);
        Term.RestoreCapacities(image.Values, ledger);

        var start = Clock.StartOfTerm(image);
        _foundEntries = image.LastNumber > 0;
        _doubtMs = start.DoubtMs;
        _stored = null;
        journal?.Touch();
        return new Term(ledger, journal, new SteadyClock(options.Time, start.NowMs), plans, serving);
    }

    /// <summary>
    /// Gives the grace to the leases of the last recovery that fell due meanwhile. Call it just before the term serves, so that
    /// the time taken to get there does not come out of the grace.
    /// </summary>
    public void Resume(Term term)
    {
        var ledger = term.Ledger;
        var liveBefore = ledger.LiveLeases;
        term.StartNow();
        _graced = ledger.Resume(term.NowMs);
        _graced += ledger.GraceLeasesDueWithin(_doubtMs, term.NowMs);
        _expired = liveBefore - ledger.LiveLeases;
        term.Journal?.Record(ledger.Records);
        ledger.ClearRecords();
    }

    /// <summary>Does the slow part of <see cref="Recover"/> ahead, so that a standby takes over quickly.</summary>
    public void Prepare(JournalImage image)
    {
        var (plans, before) = (new PlanHistory(image.Values, null), _stored);
        swapper.Source?.SettleIfStoredIn(plans);
        if (LoadIfChanged(plans) is var (_, file))
        {
            if (plans.Last is not null && Interlocked.Exchange(ref _toldOf, file) != file)
            {
                log.FileWaits(SafeText.Escape(file.Path));
            }
        }
        else if (ReadStored(plans) is { } serving && serving != before)
        {
            // Building a ledger once has its code compiled too.
            new Ledger(options.Limits, serving.Loaded.Plan, serving.Version, new LeaseTable()).Resume(0);
        }
    }

    /// <summary>Tells of the last recovery, once its term is sure to serve.</summary>
    public void Report(Term term)
    {
        metrics.CountTerm(_expired);
        if (_foundEntries)
        {
            log.Recovered(term.Ledger.LiveLeases, store!.Name, _graced);
        }

        if (store is EtcdStore)
        {
            swapper.Source?.SettleIfStoredIn(term.Plans);
        }

        swapper.Announce(term.Serving, OverrideWarnings.For(term.Ledger.Capacities, null, term.Serving.Loaded.Plan.Model));
    }

    private ServingPlan? AddOwnPlan(PlanHistory plans)
    {
        var (plan, by, file) = LoadIfChanged(plans) is var (loaded, id) ? (loaded, PlanSwapper.ByFile, id)
            : plans.Last is null && swapper.First is { } first ? (first.Plan, first.By, null)
            : default((LoadedPlan?, string, FileId?));
        if (plan is not null)
        {
            plans.Add(plans.Pack(plan, by, options.Time.GetUtcNow()), file);
        }

        return plan is null ? null : new ServingPlan(plan, plans.Last!);
    }

    private (LoadedPlan Plan, FileId Id)? LoadIfChanged(PlanHistory plans)
    {
        if (swapper.Source is not { } source || !source.IsNewTo(plans))
        {
            return null;
        }

        try
        {
            return (source.Load(), source.Id);
        }
        catch (BadFileException error) when (plans.File?.Path == source.Id.Path)
        {
            // A file that went bad did not stop the server before, so it must not keep it from starting again.
            swapper.ReportRefusal(source.Id.Path, PlanSwapper.ByFile, swapper.PlanFileFaults = error.Faults);
            source.Settle();
            return null;
        }
    }

    private ServingPlan? ReadStored(PlanHistory plans)
    {
        if (plans.Last is not { } last)
        {
            return null;
        }

        if (last != _stored?.Kept)
        {
            var file = plans.Unpack(last);
            var (plan, faults) = PlanFile.Read(file);
            _stored = plan is not null ? new ServingPlan(new LoadedPlan(plan, file), last) : throw new UnreadableStoreException(
                $"{store!.Name} holds a plan that this release cannot read: {faults[0]}. It was left untouched.");
        }

        return _stored;
    }
}
