using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>
/// A congestion cost given as a table of the costs at 0, 1, 2, ... leases. Past the end of the table, each lease adds as much as
/// the last one in the table did.
/// </summary>
public sealed record TableCost(ImmutableArray<double> Costs) : CongestionCost
{
    public const int MaxLength = 100_000;

    public override double At(double leases)
    {
        if (leases < Costs.Length)
        {
            return Costs[(int)leases];
        }

        var leasesPastEnd = leases - Costs.Length + 1;
        var lastIncrease = Costs[^1] - Costs[^2];
        return Costs[^1] + (leasesPastEnd * lastIncrease);
    }

    public override CongestionCost Scale(double factor)
    {
        var length = (int)Math.Min(MaxLength, (factor * Costs.Length) + 2);
        var costs = Enumerable.Range(0, length).Select(leases => factor * AtMean(leases / factor));
        return new TableCost([.. costs]);
    }
}
