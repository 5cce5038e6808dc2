using System.Text.Json;
using Admission.V1;

namespace AdmissionControl.Cli;

/// <summary>The running totals of a <see cref="Driver"/>. Its properties, in this order, are the output of <c>drive --json</c>.</summary>
internal sealed class DriveReport
{
    private static readonly Reason[] BlockReasons = [Reason.Full, Reason.KeptForOthers, Reason.NotWorthIt, Reason.NoPath];

    private readonly Dictionary<Reason, long> _counts = [];
    private readonly Dictionary<Reason, double> _rewards = [];

    public long Requests => Admitted + Blocked + UnknownType;

    public long Admitted => CountOf(Reason.Admitted);

    public long Blocked => BlockReasons.Sum(CountOf);

    public long Full => CountOf(Reason.Full);

    public long KeptForOthers => CountOf(Reason.KeptForOthers);

    public long NotWorthIt => CountOf(Reason.NotWorthIt);

    public long NoPath => CountOf(Reason.NoPath);

    /// <summary>The number of requests whose type, node or class had been dropped by a plan applied during the run.</summary>
    public long UnknownType { get; private set; }

    /// <summary>The share of decisions that were blocks.</summary>
    public double Blocking => Blocked / DecisionsOrOne;

    /// <summary>The rewards of all the requests that were decided, admitted or not.</summary>
    public double OfferedRevenue => _rewards.Values.Sum();

    /// <summary>The share of <see cref="OfferedRevenue"/> that was blocked.</summary>
    public double Refused => BlockReasons.Sum(RefusedFor);

    /// <summary>The parts of <see cref="Refused"/>, under the names that the counts have.</summary>
    public Dictionary<string, double> RefusedByReason =>
        BlockReasons.ToDictionary(reason => JsonNamingPolicy.CamelCase.ConvertName($"{reason}"), RefusedFor);

    /// <summary>The rewards of the admissions, less their expected costs and the congestion cost of this run's own leases.</summary>
    public double Revenue { get; set; }

    public double RevenuePerSecond => ModelSeconds > 0 ? Revenue / ModelSeconds : 0;

    /// <summary>How much model time has been played.</summary>
    public double ModelSeconds { get; set; }

    /// <summary>The speed that was reached, in seconds of model time per second of real time.</summary>
    public double Speed { get; set; }

    /// <summary>The versions of the plans that made the decisions.</summary>
    public SortedSet<long> PlanVersions { get; } = [];

    public long FailedCalls { get; private set; }

    public string? FirstFailure { get; private set; }

    private double DecisionsOrOne => Math.Max(1, Admitted + Blocked);

    /// <param name="reward">What the request would earn, whether or not it was admitted.</param>
    public void RecordDecision(DecideResponse response, double reward)
    {
        PlanVersions.Add(response.PlanVersion);
        _counts[response.Reason] = CountOf(response.Reason) + 1;
        _rewards[response.Reason] = _rewards.GetValueOrDefault(response.Reason) + reward;
    }

    public void RecordUnknownType() => UnknownType++;

    public void RecordFailure(string cause)
    {
        FailedCalls++;
        FirstFailure ??= cause;
    }

    public IEnumerable<string> Format()
    {
        List<string[]> rows =
        [
            ["requests", $"{Requests:N0}", $"in {TextFormat.Duration(ModelSeconds)} of the model's time"],
            ["admitted", $"{Admitted:N0}"],
            ["blocked", $"{Blocked:N0}", FormatShares(Blocking, Refused)],
            .. BlockReasons.Select(CreateRow),
        ];
        if (UnknownType > 0)
        {
            rows.Add(["dropped from the plan", $"{UnknownType:N0}"]);
        }

        rows.Add(["revenue", TextFormat.Revenue(Revenue), $"{TextFormat.Revenue(RevenuePerSecond)} a second"]);
        rows.Add(["failed calls", $"{FailedCalls:N0}"]);
        rows.Add(["plan versions", FormatPlanVersions()]);
        return Table.Format(rows, leftAligned: [0, 2]);
    }

    private static string FormatShares(double ofRequests, double ofRevenue) =>
        $"{TextFormat.Percent(ofRequests),6} of requests, {TextFormat.Percent(ofRevenue),6} of offered revenue";

    private long CountOf(Reason reason) => _counts.GetValueOrDefault(reason);

    private double RefusedFor(Reason reason) => OfferedRevenue > 0 ? _rewards.GetValueOrDefault(reason) / OfferedRevenue : 0;

    private string[] CreateRow(Reason reason)
    {
        var count = CountOf(reason);
        var shares = count > 0 ? FormatShares(count / DecisionsOrOne, RefusedFor(reason)) : "";
        return [$"  {TextFormat.Describe(reason)}", $"{count:N0}", shares];
    }

    private string FormatPlanVersions() => PlanVersions.Count switch
    {
        0 => "",
        1 => $"{PlanVersions.Min}",
        _ => $"{PlanVersions.Min} to {PlanVersions.Max}",
    };
}
