using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// The relaxed problem of section 3 in Fu, Moran and Taylor (2021, published version). Each request type chooses one pattern on
/// average (constraint (9)), and each pool has room on average for its leases and a reservation for every type (constraint (10)).
/// We leave out the boundary constraint (11), whose effect vanishes as the model is scaled up.
/// </summary>
internal sealed class RelaxedProblem(Model model)
{
    // By pattern.
    private readonly double[] _arrivalRate = [.. model.Patterns.Select((_, pattern) => model.ArrivalRate(pattern))];
    private readonly double[] _leasesNeeded = [.. model.Patterns.Select((_, pattern) => 1 + model.OfferedLoad(pattern))];

    /// <summary>The first term of the index (20): the revenue per second if all arrivals were admitted in these states.</summary>
    public double RevenueRate(StateRange range) => _arrivalRate[range.Pattern] * range.NetRevenue;

    /// <summary>
    /// The factor 1 + λ/μ in the index (20). It is what the pattern would add to the left side of (10), in leases, if it took all
    /// arrivals of its type: one reservation and its mean number of live leases.
    /// </summary>
    public double LeasesNeeded(int pattern) => _leasesNeeded[pattern];

    /// <summary>
    /// Computes the index (20) at the prices <paramref name="gamma"/> and ν = 0. With a congestion cost, which the paper does not
    /// have, this is the Whittle index of the range at those prices.
    /// </summary>
    public IndexTerms ComputeIndex(StateRange range, double[] gamma)
    {
        var priceOfUnits = 0.0;
        foreach (var use in model.Patterns[range.Pattern].Uses)
        {
            priceOfUnits += use.Units * gamma[use.Pool];
        }

        return new IndexTerms(Gain: RevenueRate(range), Charge: _leasesNeeded[range.Pattern] * priceOfUnits);
    }

    /// <summary>
    /// Runs Algorithm 1. In rank order, each item takes as large a share of its type's arrivals as it can. That is limited by the
    /// share that the type has left, the share that arrives in the item's states, and the room left in its pools.
    /// </summary>
    public PriorityPolicy BuildPriorityPolicy(IndexOrder order, double[] gamma)
    {
        var shareLeft = Enumerable.Repeat(1.0, model.RequestTypes.Length).ToArray();
        var room = model.Pools.Select(pool => (double)pool.Capacity).ToArray();
        var isFull = new bool[model.Pools.Length];
        var nu = new double[model.RequestTypes.Length];
        List<(StateRange Range, int Pool)> criticalPairs = [];
        var revenue = 0.0;

        foreach (var item in order.RankedItems)
        {
            var type = order.RequestTypeOf(item);
            if (order.IsBlock(item))
            {
                // A block takes all remaining arrivals. Its index is 0, so ν stays 0.
                shareLeft[type] = 0;
                continue;
            }

            var range = order.Ranges[item];
            if (shareLeft[type] == 0 || UsesFullPool(range.Pattern, isFull))
            {
                continue;
            }

            var (share, criticalPool) = LimitToRoom(range.Pattern, Math.Min(range.Share, shareLeft[type]), room);
            TakeRoom(range.Pattern, share, room);
            revenue += share * RevenueRate(range);
            shareLeft[type] -= share;

            if (criticalPool is { } pool)
            {
                // Case II of section 3.2.1: the capacity constraint (10) is tight.
                isFull[pool] = true;
                criticalPairs.Add((range, pool));
            }
            else if (shareLeft[type] == 0)
            {
                // Case I: the action constraint (9) is tight.
                nu[type] = ComputeIndex(range, gamma).Index;
            }
        }

        return new PriorityPolicy(nu, criticalPairs, revenue);
    }

    /// <summary>
    /// Computes the map T of section 3.2.2. Equation (24) sets the index of each critical pair to its type's ν, and equation (25)
    /// sets the price of every pool that is not critical to 0.
    /// </summary>
    public double[] SolvePrices(PriorityPolicy policy)
    {
        // A critical pattern uses no pool that filled before it, so the equations are triangular from the last pair to the first.
        var gamma = new double[model.Pools.Length];
        foreach (var (range, pool) in Enumerable.Reverse(policy.CriticalPairs))
        {
            // This pool's price is still 0, so the index is charged only for the pattern's other pools.
            var excessOverNu = ComputeIndex(range, gamma).Index - policy.Nu[model.TypeOf(range.Pattern)];
            var units = model.Patterns[range.Pattern].Uses.First(use => use.Pool == pool).Units;
            gamma[pool] = excessOverNu / (_leasesNeeded[range.Pattern] * units);
        }

        return gamma;
    }

    private bool UsesFullPool(int pattern, bool[] isFull)
    {
        foreach (var use in model.Patterns[pattern].Uses)
        {
            if (isFull[use.Pool])
            {
                return true;
            }
        }

        return false;
    }

    /// <returns>As much of the wanted share as fits, and the pool that limits it. The pool is null if all of it fits.</returns>
    private (double Share, int? CriticalPool) LimitToRoom(int pattern, double wantedShare, double[] room)
    {
        var share = wantedShare;
        int? criticalPool = null;
        foreach (var use in model.Patterns[pattern].Uses)
        {
            var shareThatFits = room[use.Pool] / (use.Units * _leasesNeeded[pattern]);
            if (shareThatFits < share)
            {
                share = shareThatFits;
                criticalPool = use.Pool;
            }
        }

        return (share, criticalPool);
    }

    private void TakeRoom(int pattern, double share, double[] room)
    {
        foreach (var use in model.Patterns[pattern].Uses)
        {
            var units = share * use.Units * _leasesNeeded[pattern];
            room[use.Pool] = Math.Max(0, room[use.Pool] - units);
        }
    }
}
