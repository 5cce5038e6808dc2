namespace AdmissionControl.Planning;

/// <summary>
/// Updates the prices of one pool. It models the pool alone, as a Markov decision process whose state is the number of free cells and
/// whose arrivals are the bids from the rest of the network. This follows Krishnan and Ott (1986) and Dziong and Mason (1994), and is
/// not from the paper.
/// </summary>
/// <remarks>
/// A class's price is the surplus that other arrivals lose while one more lease of that class stays in the pool. The prices in turn
/// decide which arrivals are admitted, so the two are iterated.
/// </remarks>
internal sealed class PoolPricer(OccupancyZones zones, ClassDemand[] demands)
{
    private const int Iterations = 4;
    private const double IterationStep = 0.7;

    private readonly int _cellCount = demands[0].WorkingPrices.Length - 1;
    private readonly int _maxLeaseCells = demands.Max(demand => demand.Class.Cells);

    /// <summary>Moves each class's prices towards those that the demand calls for.</summary>
    /// <param name="step">The share of the way to move.</param>
    public void UpdatePrices(double step)
    {
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            foreach (var demand in demands)
            {
                MoveTowards(demand.WorkingPrices, SolvePrices(demand), IterationStep);
            }
        }

        foreach (var demand in demands)
        {
            MoveTowards(demand.Class.Prices, demand.WorkingPrices, step);
        }
    }

    /// <summary>
    /// Moves prices a share of the way to a target. A ranking can only require a minimum of room, so the target is first raised where
    /// necessary to make it non-negative and never higher with more room.
    /// </summary>
    private static void MoveTowards(double[] prices, double[] target, double step)
    {
        var monotoneTarget = 0.0;
        for (var free = prices.Length - 1; free >= 0; free--)
        {
            monotoneTarget = Math.Max(monotoneTarget, target[free]);
            prices[free] += step * (monotoneTarget - prices[free]);
        }
    }

    /// <summary>
    /// Computes what one extra lease of a class costs the other arrivals until it ends, for each number of free cells. It compares
    /// the pool with and without that lease, under the working prices.
    /// </summary>
    private double[] SolvePrices(ClassDemand extra)
    {
        // There is one equation for each number of cells that can be free with the extra lease in the pool.
        var extraCells = extra.Class.Cells;
        var stateCount = _cellCount + 1 - extraCells;
        var system = new BandedSystem(stateCount, _maxLeaseCells);

        for (var freeWith = 0; freeWith < stateCount; freeWith++)
        {
            var freeWithout = freeWith + extraCells;
            var zone = zones.ZoneOf(freeWithout);

            // The cost stops accumulating when the extra lease ends.
            system.AddDecay(freeWith, 1 / extra.Class.HoldingSeconds);

            foreach (var other in demands)
            {
                // The arrivals that only the extra lease keeps out lose their bids, less the price that they would have paid.
                var admittedWithout = other.AdmittedAt(zone, freeWithout);
                var admittedWith = other.AdmittedAt(zone, freeWith);
                var displacedRate = admittedWithout.Rate - admittedWith.Rate;
                var displacedValue = admittedWithout.Value - admittedWith.Value;
                system.RightSide[freeWith] += displacedValue - (displacedRate * other.WorkingPrices[freeWithout]);

                // Admissions fill the pool. Departures empty it, and each class is taken to hold its usual share of the used cells.
                var otherCells = other.Class.Cells;
                var departureRate = (_cellCount - freeWithout) * other.LoadShare / (otherCells * other.Class.HoldingSeconds);
                system.AddTransition(freeWith, Math.Max(0, freeWith - otherCells), admittedWith.Rate);
                system.AddTransition(freeWith, Math.Min(stateCount - 1, freeWith + otherCells), departureRate);

                // At the fixed point these two terms cancel. Before it, they keep the iteration from oscillating in overload.
                system.AddDecay(freeWith, displacedRate);
                system.RightSide[freeWith] += displacedRate * extra.WorkingPrices[freeWithout];
            }
        }

        // Where the lease does not fit, its price is that of the fullest state in which it does.
        var prices = system.Solve();
        return [.. Enumerable.Repeat(prices[0], extraCells), .. prices];
    }
}
