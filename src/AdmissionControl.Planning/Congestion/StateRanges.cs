using AdmissionControl.Bandits;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Divides each pattern's states into ranges of similar Whittle index, each of which can become an entry of a ranking.
/// Congestion costs are not from the paper: its costs are linear, so all states of a pattern share one index (its Remark 2).
/// </summary>
internal static class StateRanges
{
    // A decision reads the entries of its request type, so a pattern gets few ranges. It gets fewer still when many patterns
    // have congestion costs.
    private const int MaxRangesPerPattern = 64;
    private const int MinRangeLimit = 4;
    private const int MaxRangesPerModel = 10_000;

    /// <summary>A birth-death chain with more states than this moves several leases at each step.</summary>
    private const int MaxChainSteps = 4096;

    /// <summary>Indices this close, relative to the index of state 0, count as equal.</summary>
    private const double EqualIndexTolerance = 1e-9;

    /// <summary>
    /// Returns each pattern's ranges, from state 0 upwards. They end where an admission would cost more than it earns.
    /// </summary>
    public static StateRange[][] Compute(Model model)
    {
        var congestedPatterns = Math.Max(1, model.Patterns.Count(pattern => pattern.Congestion is not null));
        var maxRanges = Math.Clamp(MaxRangesPerModel / congestedPatterns, MinRangeLimit, MaxRangesPerPattern);

        var ranges = new StateRange[model.Patterns.Length][];
        for (var pattern = 0; pattern < ranges.Length; pattern++)
        {
            if (model.Patterns[pattern].Congestion is { } cost)
            {
                ranges[pattern] = Merge(ComputeChainSteps(model, pattern, cost), maxRanges);
            }
            else
            {
                ranges[pattern] = [new StateRange(pattern, MinState: 0, MaxState: long.MaxValue, model.NetRevenue(pattern), Share: 1)];
            }
        }

        return ranges;
    }

    /// <summary>Finds the fewest leases at which a condition holds. If it never does, returns the most leases that fit.</summary>
    /// <param name="condition">Once it holds, it must also hold for every larger number of leases.</param>
    public static long FindFirstState(Model model, int pattern, Func<long, bool> condition)
    {
        var low = 0L;
        var high = MaxLeases(model, pattern);
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            if (condition(middle))
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    /// <summary>The most leases of a pattern that fit in an empty network.</summary>
    public static long MaxLeases(Model model, int pattern) =>
        model.Patterns[pattern].Uses.Min(use => model.Pools[use.Pool].Capacity / use.Units);

    /// <summary>Returns one range for each step of the pattern's birth-death chain, for as long as admitting is profitable.</summary>
    private static List<StateRange> ComputeChainSteps(Model model, int pattern, CongestionCost cost)
    {
        var netRevenue = model.NetRevenue(pattern);
        var holdingSeconds = model.Patterns[pattern].HoldingSeconds;

        // The cost is convex, so an admission costs at least the mean cost of a lease. That limits the states worth looking at,
        // and so does the fact that no ledger holds 2³¹ leases.
        var firstUnprofitable = FindFirstState(
            model, pattern, leases => holdingSeconds * cost.At(leases + 1.0) / (leases + 1.0) > netRevenue);
        var stateCount = Math.Clamp(firstUnprofitable, 1, int.MaxValue);
        var leasesPerStep = ((stateCount - 1) / MaxChainSteps) + 1;

        List<StateRange> steps = [];
        foreach (var margin in LossSystem.Margins(model.OfferedLoad(pattern) / leasesPerStep, CostPerLeaseOfStep))
        {
            var minState = steps.Count * leasesPerStep;
            var stepRevenue = netRevenue - (holdingSeconds * margin.Cost);
            var isProfitable = minState < stateCount && stepRevenue >= 0;

            // The first step is always kept, so that every pattern has a range.
            if (steps.Count > 0 && !isProfitable)
            {
                break;
            }

            steps.Add(new StateRange(pattern, minState, MaxState: minState + leasesPerStep - 1, stepRevenue, margin.Share));
        }

        // If capacity runs out before profit does, the last range has no upper limit and takes all remaining arrivals. This
        // matches the relaxed problem as we solve it, without the paper's boundary constraint (11).
        if (steps[^1].MaxState + 1 >= Math.Min(int.MaxValue, MaxLeases(model, pattern)))
        {
            var earlierShare = steps.SkipLast(1).Sum(step => step.Share);
            steps[^1] = steps[^1] with { MaxState = long.MaxValue, Share = Math.Max(0, 1 - earlierShare) };
        }

        return steps;

        double CostPerLeaseOfStep(int step) => (cost.At((step + 1) * leasesPerStep) - cost.At(step * leasesPerStep)) / leasesPerStep;
    }

    /// <summary>
    /// Merges neighbouring steps whose indices are equal. If there are more than <paramref name="maxRanges"/> steps, it merges
    /// further, so that each range covers an equal part of the span from the highest index to the lowest.
    /// </summary>
    private static StateRange[] Merge(List<StateRange> steps, int maxRanges)
    {
        var maxSpread = EqualIndexTolerance * Math.Abs(steps[0].NetRevenue);
        if (steps.Count > maxRanges)
        {
            maxSpread = Math.Max(maxSpread, (steps[0].NetRevenue - steps[^1].NetRevenue) / maxRanges);
        }

        List<List<StateRange>> groups = [];
        foreach (var step in steps)
        {
            if (groups.Count == 0 || groups[^1][0].NetRevenue - step.NetRevenue > maxSpread)
            {
                groups.Add([]);
            }

            groups[^1].Add(step);
        }

        return [.. groups.Select(Combine)];
    }

    /// <summary>Joins consecutive steps into one range, whose net revenue is their mean weighted by share.</summary>
    private static StateRange Combine(List<StateRange> steps)
    {
        var range = steps[0] with { MaxState = steps[^1].MaxState };

        var share = steps.Sum(step => step.Share);
        if (share > 0)
        {
            return range with { Share = share, NetRevenue = steps.Sum(step => step.Share / share * step.NetRevenue) };
        }

        return range;
    }
}
