using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The totals for one period of a <see cref="SimulatedNetwork"/>.</summary>
/// <param name="seconds">The length of the period.</param>
internal sealed class RunStatistics(Model model, double seconds)
{
    /// <summary>For each request type, the number of arrivals.</summary>
    public long[] Arrivals { get; } = new long[model.RequestTypes.Length];

    /// <summary>For each pattern, the number of admissions.</summary>
    public long[] Admitted { get; } = new long[model.Patterns.Length];

    /// <summary>For each pattern, the total time for which its leases were live during the period.</summary>
    public double[] LeaseSeconds { get; } = new double[model.Patterns.Length];

    public double CongestionCost { get; set; }

    /// <summary>The totals of the requests by their ends.</summary>
    public RouteStatistics Routes { get; } = new(model);

    /// <summary>The rewards earned less the costs incurred, per second.</summary>
    public double RawRevenue()
    {
        var total = 0.0;
        for (var pattern = 0; pattern < Admitted.Length; pattern++)
        {
            var rewards = Admitted[pattern] * model.RequestTypes[model.TypeOf(pattern)].Reward;
            var costs = LeaseSeconds[pattern] * model.CostRate(pattern);
            total += rewards - costs;
        }

        return (total - CongestionCost + Routes.Earnings) / seconds;
    }

    /// <summary>
    /// The revenue per second, with the same mean as <see cref="RawRevenue"/> and much less variance. It subtracts two control
    /// variates of mean zero, each valued at the bound's dual prices: the arrivals above those expected, and the holding time below
    /// that expected. What the requests by their ends earned is scaled from the rewards that they offered to those expected.
    /// </summary>
    public double AdjustedRevenue(LinearBound bound)
    {
        var total = -CongestionCost;
        for (var type = 0; type < Arrivals.Length; type++)
        {
            var excessArrivals = Arrivals[type] - (model.RequestTypes[type].ArrivalRate * seconds);
            total -= bound.Surplus(type) * excessArrivals;
        }

        for (var pattern = 0; pattern < Admitted.Length; pattern++)
        {
            // The holding time that was saved, in multiples of the mean holding time.
            var savedHoldingTimes = Admitted[pattern] - (LeaseSeconds[pattern] / model.Patterns[pattern].HoldingSeconds);
            var netRevenue = Admitted[pattern] * model.NetRevenue(pattern);
            total += netRevenue - (bound.TotalCharge(pattern) * savedHoldingTimes);
        }

        var routedShare = Routes.OfferedRewards > 0 ? Routes.Earnings / Routes.OfferedRewards : 0;
        return (total / seconds) + (routedShare * RouteForecast.Of(model).OfferedRevenue);
    }

    /// <summary>The share of all arrivals that were blocked.</summary>
    public double BlockedShare()
    {
        var arrivals = Arrivals.Sum() + Routes.Classes.Sum(counts => counts.Arrivals);
        var blocked = Arrivals.Sum() - Admitted.Sum() + Routes.Classes.Sum(counts => counts.Blocked);
        return blocked / Math.Max(1.0, arrivals);
    }

    /// <summary>The rewards of the blocked requests, as a share of the rewards of all requests.</summary>
    public double RefusedShare()
    {
        var offered = Routes.OfferedRewards;
        var refused = Routes.RefusedRewards;
        foreach (var (position, type) in model.RequestTypes.Index())
        {
            var blocked = Arrivals[position] - model.PatternsOf(position).Sum(pattern => Admitted[pattern]);
            offered += Arrivals[position] * type.Reward;
            refused += blocked * type.Reward;
        }

        return offered > 0 ? refused / offered : 0;
    }

    /// <summary>For each pool, the mean number of units in use.</summary>
    public double[] MeanUnitsInUse()
    {
        var unitsInUse = Array.ConvertAll(Routes.UnitSeconds, unitSeconds => unitSeconds / seconds);
        for (var pattern = 0; pattern < LeaseSeconds.Length; pattern++)
        {
            foreach (var (pool, units) in model.Patterns[pattern].Uses)
            {
                unitsInUse[pool] += units * LeaseSeconds[pattern] / seconds;
            }
        }

        return unitsInUse;
    }
}
