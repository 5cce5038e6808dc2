namespace AdmissionControl.Planning;

/// <summary>
/// One pool alone, as a Markov decision process. Its state is the number of free cells, its arrivals are the bids from the rest of the
/// network, and each lease stays for one second on average. This follows Krishnan and Ott (1986) and Dziong and Mason (1994).
/// </summary>
/// <remarks>
/// The price of a cell is the surplus that other arrivals lose while that one cell is held. A request is admitted if its bid is above the
/// mean price of the cells that it takes. So the prices decide the losses and the losses decide the prices, and the two are iterated.
/// Unlike <see cref="PoolPricer"/>, this prices single cells, which gives one curve that serves requests of any size.
/// </remarks>
internal sealed class PoolProcess(PoolGrid grid, List<SizeDemand> demands)
{
    private const int Iterations = 4;
    private const double IterationStep = 0.7;

    /// <summary>Returns the prices that the demand calls for.</summary>
    /// <param name="start">For each cell, from the last free one on, the price of one unit for one second to start from.</param>
    public double[] Solve(double[] start)
    {
        if (demands.Count == 0)
        {
            return new double[start.Length];
        }

        double[] prices = [.. start];
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var losses = ComputeLosses(prices);
            for (var cell = 0; cell < prices.Length; cell++)
            {
                prices[cell] = double.Lerp(prices[cell], Math.Max(0, losses[cell]), IterationStep);
            }
        }

        return prices;
    }

    /// <summary>The part of a size's demand that the prices admit when this many cells are free, and the price that it pays.</summary>
    /// <param name="priceSums">At each position, the sum of the prices of that many cells.</param>
    private static (Demand Admitted, double Price) AdmitAt(int free, SizeDemand demand, int zone, double[] priceSums)
    {
        if (free < demand.Cells)
        {
            return (Demand.None, 0);
        }

        var price = (priceSums[free] - priceSums[free - demand.Cells]) / demand.Cells;
        return (demand.CurvesByZone[zone].Above(price), price);
    }

    /// <summary>Computes what one extra cell in use costs other arrivals until it is freed, for each number of cells left free.</summary>
    private double[] ComputeLosses(double[] prices)
    {
        var priceSums = new double[prices.Length + 1];
        for (var cell = 0; cell < prices.Length; cell++)
        {
            priceSums[cell + 1] = priceSums[cell] + prices[cell];
        }

        var system = new BandedSystem(prices.Length, bandwidth: demands.Max(demand => demand.Cells));
        for (var free = 0; free < prices.Length; free++)
        {
            // The loss stops accumulating when the extra cell is freed.
            system.AddDecay(free, 1);
            foreach (var demand in demands)
            {
                // The arrivals that only the extra cell keeps out lose their bids, less the price that they would have paid. Both
                // states use one zone, because holding a cell does not change what the rest of the network bids.
                var zone = grid.ZoneOf(free);
                var (admittedWith, _) = AdmitAt(free, demand, zone, priceSums);
                var (admittedWithout, price) = AdmitAt(free + 1, demand, zone, priceSums);
                var displaced = admittedWithout.Rate - admittedWith.Rate;
                system.RightSide[free] += admittedWithout.Value - admittedWith.Value - (displaced * price);

                // Admissions fill the pool. Departures empty it, and each size is taken to hold its usual share of the used cells.
                var departureRate = (grid.CapacityCells - free - 1) * demand.LoadShare / demand.Cells;
                system.AddTransition(free, Math.Max(0, free - demand.Cells), admittedWith.Rate / demand.Cells);
                system.AddTransition(free, Math.Min(prices.Length - 1, free + demand.Cells), departureRate);

                // At the fixed point these two terms cancel. Before it, they keep the iteration from oscillating in overload.
                system.AddDecay(free, Math.Abs(displaced));
                system.RightSide[free] += Math.Abs(displaced) * prices[free];
            }
        }

        return system.Solve();
    }
}
