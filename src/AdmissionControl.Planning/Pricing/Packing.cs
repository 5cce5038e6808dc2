using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Reshapes the price curves so that small requests use up room that large ones cannot, where that earns more.</summary>
/// <remarks>
/// Prices that rise as pools fill keep parallel pools equally full. When both are nearly full, each is then left with a remnant that is too
/// small for a large request, although together they would hold it. A pool's own decision process cannot see this. Making remnants cheap
/// cures it, but also admits requests that should be refused. Which matters more depends on the network, so both shapes are simulated.
/// </remarks>
internal static class Packing
{
    // The price of the largest remnant, as a share of the price of room that a large request could use. Smaller ones cost less still.
    private const double RemnantPrice = 0.8;

    // Each shape is simulated for at most this many arrivals, and this many arrivals times arcs.
    private const double MaxArrivals = 1_200_000;
    private const double MaxArrivalsTimesArcs = 3.6e7;
    private const int Replications = 2;

    // A shorter simulation could not tell the shapes apart.
    private const double MinHoldingTimes = 30;

    /// <summary>Returns the packing curves if they earn more than the learned ones, and otherwise the learned ones.</summary>
    /// <param name="grids">The cells that each curve was learned on.</param>
    public static PriceCurve[] ChooseCurves(Model model, PriceCurve[] learned, PoolGrid[] grids, long seed, Job job)
    {
        var timeScales = TimeScales.From(model);
        var arrivals = Math.Min(MaxArrivals, MaxArrivalsTimesArcs / model.Graph.Arcs.Length);
        var seconds = arrivals / timeScales.ArrivalRate;

        // A ranking has no way to prefer a remnant, so request types would only see prices that are too low.
        var canCompare = model.RequestTypes.IsEmpty && seconds >= MinHoldingTimes * timeScales.MaxHoldingSeconds;
        if (!canCompare || grids.All(grid => grid.FirstZoneCells == 1))
        {
            return learned;
        }

        job.Report("trying curves that pack");
        PriceCurve[] packing = [.. learned.Zip(grids, Reshape)];
        return SimulateEarnings(packing) > SimulateEarnings(learned) ? packing : learned;

        double SimulateEarnings(PriceCurve[] curves)
        {
            var plan = new Plan(model, Ranking: []) { Prices = [.. curves] };
            var earnings = job.ParallelMap(Replications, replication =>
            {
                var stream = SeedOffsets.PlanSelection + replication;
                var network = SimulatedNetwork.Create(model, seed, stream, routePolicy: new PlanRoutePolicy(plan));
                return network.Run(Policies.Of(plan), seconds / Replications, job.Stop).Routes.Earnings;
            });
            return earnings.Sum();
        }
    }

    /// <summary>Levels the price of the room for the last two large requests, and discounts what is too little for one.</summary>
    private static PriceCurve Reshape(PriceCurve curve, PoolGrid grid)
    {
        var largestCells = grid.FirstZoneCells;
        var levelCells = 2 * largestCells;
        if (levelCells >= grid.CellCount)
        {
            return curve;
        }

        double[] prices = [.. curve.Prices];
        Array.Fill(prices, prices[levelCells], startIndex: 0, levelCells);
        for (var remnant = 1; remnant < largestCells; remnant++)
        {
            prices[remnant - 1] *= RemnantPrice * remnant / (largestCells - 1);
        }

        return new PriceCurve(curve.Step, prices);
    }
}
