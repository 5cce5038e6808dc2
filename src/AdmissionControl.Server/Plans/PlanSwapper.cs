using AdmissionControl.Core;
using AdmissionControl.Formats;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>The one way in for a plan, from the API or from a file.</summary>
internal sealed class PlanSwapper(PlanSource? source, LiveLedger ledger, DomainMetrics metrics, DomainLog log)
{
    public const string ByFile = "the server's own file";

    private const int MostFaultsLogged = 20;

    private readonly Lock _turn = new();

    /// <summary>The last good state of the file that the server was told to serve.</summary>
    public PlanSource? Source { get; set; } = source;

    /// <summary>For a domain whose store has no plan yet. On etcd it is dropped once the store has one.</summary>
    public FirstPlan? First { get; set; }

    public bool HasOwnPlan => Source is not null || First is not null;

    /// <summary>Why the followed file, as it is now, was refused.</summary>
    public IReadOnlyList<Fault> PlanFileFaults { get; set; } = [];

    /// <summary>All work on plans goes through here, one at a time.</summary>
    public Task<T> InTurnAsync<T>(Func<T> work) => SlowWork.RunAsync(_turn, work);

    /// <summary>The current term, if its plan is the one expected.</summary>
    public Term Expect(long? version)
    {
        var term = ledger.Term ?? throw ledger.Unavailable();
        return (version ?? term.Serving.Version) == term.Serving.Version
            ? term
            : throw new Refusal(StatusCode.Aborted, "expected_version", $"version {term.Serving.Version} is serving, not {version}");
    }

    /// <returns>The new version, once it is stored.</returns>
    public int Apply(LoadedPlan plan, string by, long? expectedVersion = null, FileId? file = null)
    {
        var term = Expect(expectedVersion);
        var now = term.Clock.ToWallTime(term.Clock.NowMs);
        var (prepared, packed) = SlowWork.Yielding(() => (term.Ledger.Prepare(plan.Plan), term.Plans.Pack(plan, by, now)));
        while (packed.Written < packed.Parts.Length)
        {
            Store(_ => term.Plans.WriteNextPart(packed));
        }

        try
        {
            var warnings = OverrideWarningsFor(plan);
            Announce(Store(_ => term.Swap(plan, prepared, packed, file)), warnings);
        }
        catch (Refusal)
        {
            log.ChangeInDoubt($"plan version {prepared.Version}", by);
            throw;
        }

        return prepared.Version;

        T Store<T>(Func<Term, T> step) => ledger.RunAsync(step, only: term).AsTask().GetAwaiter().GetResult();
    }

    public List<string> OverrideWarningsFor(LoadedPlan next)
    {
        var serving = Expect(null).Serving.Loaded.Plan.Model;
        var overrides = ledger.Peek(term => term.Ledger.Capacities.ToDictionary()) ?? throw ledger.Unavailable();
        return OverrideWarnings.For(overrides, serving, next.Plan.Model);
    }

    /// <summary>Whether <see cref="Source"/> waits to be applied by this server. On a standby it waits for the leader.</summary>
    public bool IsFileWaiting => ledger.IsOpen && ledger.Term is { } term && Source?.IsNewTo(term.Plans) is true;

    /// <returns>False if the store is down. Then the recovery applies it.</returns>
    public bool TryApplyFile()
    {
        try
        {
            if (IsFileWaiting && Source is { } waiting)
            {
                Apply(waiting.Load(), ByFile, file: waiting.Id);
                waiting.Settle();
            }

            return true;
        }
        catch (Refusal)
        {
            return false;
        }
    }

    public void Announce(ServingPlan plan, List<string> warnings)
    {
        metrics.CountAppliedPlan();
        var name = SafeText.Escape(plan.Kept.Source);
        log.PlanApplied(plan.Version, name, plan.Kept.By);
        foreach (var warning in warnings.Take(MostFaultsLogged))
        {
            log.FileFault(warning);
        }
    }

    public static ReadResult<Plan> Read(SourceFile file) => SlowWork.Yielding(() => PlanFile.Read(file));

    /// <summary>Reads a plan that is meant to serve, and logs and counts it if it is bad.</summary>
    public ReadResult<Plan> Read(SourceFile file, string by)
    {
        var read = Read(file);
        if (read.Value is null)
        {
            ReportRefusal(file.Name, by, read.Faults);
        }

        return read;
    }

    public void ReportRefusal(string name, string by, IReadOnlyList<Fault> faults)
    {
        metrics.CountRefusedPlan();
        log.PlanRefused(SafeText.Escape(name), by);
        foreach (var fault in faults.Take(MostFaultsLogged))
        {
            log.FileFault(fault.ToString());
        }
    }
}
