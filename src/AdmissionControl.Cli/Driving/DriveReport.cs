using Admission.V1;

namespace AdmissionControl.Cli;

/// <summary>The running totals of a <see cref="Driver"/>. Its properties, in this order, are the output of <c>drive --json</c>.</summary>
internal sealed class DriveReport
{
    public long Requests => Admitted + Blocked + UnknownType;

    public long Admitted { get; private set; }

    public long Blocked => Full + KeptForOthers + NotWorthIt;

    public long Full { get; private set; }

    public long KeptForOthers { get; private set; }

    public long NotWorthIt { get; private set; }

    /// <summary>The number of requests whose type had been dropped by a plan applied during the run.</summary>
    public long UnknownType { get; private set; }

    /// <summary>The share of decisions that were blocks.</summary>
    public double Blocking => (double)Blocked / Math.Max(1, Admitted + Blocked);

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

    public void RecordDecision(DecideResponse response, double revenue)
    {
        PlanVersions.Add(response.PlanVersion);
        Revenue += revenue;
        switch (response.Reason)
        {
            case Reason.Admitted:
                Admitted++;
                break;
            case Reason.Full:
                Full++;
                break;
            case Reason.KeptForOthers:
                KeptForOthers++;
                break;
            default:
                NotWorthIt++;
                break;
        }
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
            ["requests", $"{Requests:N0}", $"in {ModelSeconds:0.#} s of the model's time"],
            ["admitted", $"{Admitted:N0}"],
            ["blocked", $"{Blocked:N0}", TextFormat.Percent(Blocking)],
            [$"  {TextFormat.Describe(Reason.Full)}", $"{Full:N0}"],
            [$"  {TextFormat.Describe(Reason.KeptForOthers)}", $"{KeptForOthers:N0}"],
            [$"  {TextFormat.Describe(Reason.NotWorthIt)}", $"{NotWorthIt:N0}"],
        ];
        if (UnknownType > 0)
        {
            rows.Add(["type dropped from the plan", $"{UnknownType:N0}"]);
        }

        rows.Add(["revenue", $"{Revenue:N2}", $"{RevenuePerSecond:G6} a second"]);
        rows.Add(["failed calls", $"{FailedCalls:N0}"]);
        rows.Add(["plan versions", FormatPlanVersions()]);
        return Table.Format(rows, leftAligned: [0, 2]);
    }

    private string FormatPlanVersions() => PlanVersions.Count switch
    {
        0 => "",
        1 => $"{PlanVersions.Min}",
        _ => $"{PlanVersions.Min} to {PlanVersions.Max}",
    };
}
