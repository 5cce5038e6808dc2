using System.Text.Json;
using AdmissionControl.Core;
using Prometheus;

namespace AdmissionControl.Server.Telemetry;

/// <summary>One domain's part of <see cref="ServerMetrics"/>.</summary>
internal sealed class DomainMetrics(ServerMetrics server, string domain)
{
    private static readonly string[] ReasonLabels =
        Array.ConvertAll(Enum.GetNames<DecisionReason>(), JsonNamingPolicy.SnakeCaseLower.ConvertName);

    // They are created on first use, so that a domain that is opened and found empty leaves no series behind.
    private readonly Lazy<DomainCounters> _counters = new(() => new DomainCounters(server.Factory, domain));

    /// <summary>The number of values of <see cref="DecisionReason"/>.</summary>
    public static int ReasonCount => ReasonLabels.Length;

    /// <summary>The size of the journal after the last commit.</summary>
    public long JournalBytes { get; private set; }

    private DomainCounters Counters => _counters.Value;

    public static string LabelOf(DecisionReason reason) => ReasonLabels[(int)reason];

    /// <summary>Makes the counters appear at zero, so that Prometheus sees their first increase as an increase.</summary>
    public void CreateCounters() => Counters.Sessions.Publish();

    /// <param name="countsByReason">The number of decisions of one batch, indexed by <see cref="DecisionReason"/>.</param>
    public void CountDecisions(ReadOnlySpan<int> countsByReason, TimeSpan duration)
    {
        for (var reason = 0; reason < countsByReason.Length; reason++)
        {
            Add(Counters.DecisionsByReason[reason], countsByReason[reason]);
        }

        if (countsByReason.ContainsAnyExcept(0))
        {
            server.DecisionSeconds.Observe(duration.TotalSeconds);
        }
    }

    /// <summary>Errors, and calls that found their lease ended or as it should be, are not counted.</summary>
    public void CountModification(ModifyOutcome outcome)
    {
        if (outcome == ModifyOutcome.Changed)
        {
            Counters.ChangedLeases.Inc();
        }
        else if (outcome == ModifyOutcome.Refused)
        {
            Counters.RefusedModifications.Inc();
        }
    }

    public void CountAppliedPlan() => Counters.AppliedPlans.Inc();

    public void CountRefusedPlan() => Counters.RefusedPlans.Inc();

    public void CountStoreFailure() => Counters.StoreFailures.Inc();

    /// <summary>Counts that this server began to decide for the domain. The metric calls that a term.</summary>
    /// <param name="expiredLeases">The leases that expired as the session began.</param>
    public void CountSession(int expiredLeases)
    {
        Counters.Sessions.Inc();
        Add(Counters.ExpiredLeases, expiredLeases);
    }

    public void CountCommit(TimeSpan duration, long journalBytes)
    {
        server.CommitSeconds.Observe(duration.TotalSeconds);
        JournalBytes = journalBytes;
    }

    public void CountEndedLeases(ReadOnlySpan<LedgerRecord> records)
    {
        var released = 0;
        var expired = 0;
        var revoked = 0;
        foreach (ref readonly var record in records)
        {
            switch (record.Kind)
            {
                case RecordKind.Released:
                    released++;
                    break;
                case RecordKind.Expired:
                    expired++;
                    break;
                case RecordKind.Revoked:
                    revoked++;
                    break;
            }
        }

        var counters = Counters;
        Add(counters.ReleasedLeases, released);
        Add(counters.ExpiredLeases, expired);
        Add(counters.RevokedLeases, revoked);
    }

    /// <summary>Skips a count of zero, because each increase is an atomic operation on the path of every decision.</summary>
    private static void Add(Counter.Child counter, int count)
    {
        if (count > 0)
        {
            counter.Inc(count);
        }
    }

    private sealed class DomainCounters
    {
        public DomainCounters(MetricFactory factory, string domain)
        {
            var decisions = factory.CreateCounter(
                "admission_decisions_total", "Decisions, not counting repeats of a request id.", "domain", "reason");
            DecisionsByReason = Array.ConvertAll(ReasonLabels, reason => decisions.WithLabels(domain, reason));

            var ended = factory.CreateCounter("admission_leases_ended_total", "Leases that have ended.", "domain", "cause");
            ReleasedLeases = ended.WithLabels(domain, "released");
            ExpiredLeases = ended.WithLabels(domain, "expired");
            RevokedLeases = ended.WithLabels(domain, "revoked");

            var modifications = factory.CreateCounter(
                "admission_modifications_total", "Calls of Modify that changed a lease, or were refused.", "domain", "result");
            ChangedLeases = modifications.WithLabels(domain, "changed");
            RefusedModifications = modifications.WithLabels(domain, "refused");

            var plans = factory.CreateCounter("admission_plan_loads_total", "Plans offered to the server.", "domain", "result");
            AppliedPlans = plans.WithLabels(domain, "applied");
            RefusedPlans = plans.WithLabels(domain, "refused");

            var failures = factory.CreateCounter("admission_store_failures_total", "Times that the store stopped taking writes.", "domain");
            StoreFailures = failures.WithLabels(domain);

            var sessions = factory.CreateCounter("admission_terms_total", "Times that this server began to lead the domain.", "domain");
            Sessions = sessions.WithLabels(domain);
        }

        public Counter.Child[] DecisionsByReason { get; }

        public Counter.Child ReleasedLeases { get; }

        public Counter.Child ExpiredLeases { get; }

        public Counter.Child RevokedLeases { get; }

        public Counter.Child ChangedLeases { get; }

        public Counter.Child RefusedModifications { get; }

        public Counter.Child AppliedPlans { get; }

        public Counter.Child RefusedPlans { get; }

        public Counter.Child StoreFailures { get; }

        public Counter.Child Sessions { get; }
    }
}
