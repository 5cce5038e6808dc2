using Grpc.Core;
using Prometheus;

namespace AdmissionControl.Server.Telemetry;

/// <summary>
/// The metrics that are counted as things happen. No label value comes from a controller, so no controller can add series.
/// </summary>
internal sealed class ServerMetrics
{
    private readonly Counter.Child _unauthenticatedCalls;
    private readonly Counter.Child _deniedCalls;
    private readonly Counter.Child _shedCalls;

    public ServerMetrics()
    {
        Factory = Metrics.WithCustomRegistry(Registry);

        var refused = Factory.CreateCounter("admission_calls_refused_total", "Calls turned away before they were read.", "code");
        _unauthenticatedCalls = refused.WithLabels("unauthenticated");
        _deniedCalls = refused.WithLabels("permission_denied");
        _shedCalls = refused.WithLabels("resource_exhausted");

        DecisionSeconds = Factory.CreateHistogram(
            "admission_decision_seconds",
            "The time to decide and store a call or batch, transport left out.",
            new HistogramConfiguration { Buckets = Histogram.ExponentialBuckets(start: 0.000004, factor: 2, count: 21) });
        CommitSeconds = Factory.CreateHistogram(
            "admission_journal_commit_seconds",
            "The time to store one batch of changes.",
            new HistogramConfiguration { Buckets = Histogram.ExponentialBuckets(start: 0.000125, factor: 2, count: 16) });
    }

    /// <summary>A registry of our own leaves out prometheus-net's default metrics, which promtool rejects.</summary>
    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public MetricFactory Factory { get; }

    public Histogram DecisionSeconds { get; }

    public Histogram CommitSeconds { get; }

    public DomainMetrics ForDomain(string domain) => new(this, domain);

    public void CountRejectedCall(StatusCode code)
    {
        var counter = code switch
        {
            StatusCode.Unauthenticated => _unauthenticatedCalls,
            StatusCode.PermissionDenied => _deniedCalls,
            _ => _shedCalls,
        };
        counter.Inc();
    }
}
