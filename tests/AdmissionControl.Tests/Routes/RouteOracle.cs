using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>Works out what the contract says about one request, from a list of all its paths and the price of each single unit.</summary>
internal sealed class RouteOracle(Plan plan, Occupancy occupancy, RouteRequest request)
{
    private readonly Model _model = plan.Model;

    public RouteClass Class => _model.Routing.Classes[request.Class];

    public double Reward => Class.Value * request.Bandwidth * Class.HoldingSeconds;

    /// <summary>Lists the paths within the request's limits that an idle network would have room on.</summary>
    public List<Crossing[]> ListPathsWhenIdle()
    {
        var paths = SimplePaths.Between(_model, _model.Graph.Nodes[request.Source], _model.Graph.Nodes[request.Target]);
        return paths.FindAll(path => IsWithinLimits(path) && path.All(hop => occupancy.Capacity(hop.Pool) >= request.Bandwidth));
    }

    public bool HasRoom(Crossing[] path) => path.All(hop => occupancy.Used(hop.Pool) + request.Bandwidth <= occupancy.Capacity(hop.Pool));

    /// <summary>The price of a path that has room. A plan without prices charges nothing, and so ignores costs too.</summary>
    public double PriceOf(Crossing[] path)
    {
        if (plan.Prices.IsEmpty)
        {
            return 0;
        }

        var pricePerSecond = 0.0;
        foreach (var hop in path)
        {
            for (var taken = 0; taken < request.Bandwidth; taken++)
            {
                pricePerSecond += _model.Pools[hop.Pool].Cost + PriceOfUnit(hop.Pool, freeAfter: occupancy.Room(hop.Pool) - taken - 1);
            }
        }

        return pricePerSecond * Class.HoldingSeconds;
    }

    private double PriceOfUnit(int pool, long freeAfter)
    {
        var prices = plan.Prices[pool].Prices;
        var step = plan.Prices[pool].Step;
        var capacity = occupancy.Capacity(pool);
        var lastStep = prices.Length - 1;
        if (capacity >= step * lastStep)
        {
            return prices[(int)Math.Min(lastStep, freeAfter / step)];
        }

        // The steps are narrowed to fit the pool. If each unit is cut into as many slices as there are steps, no slice is in two steps.
        return Enumerable.Range(0, lastStep).Average(slice => prices[(int)(((freeAfter * lastStep) + slice) / capacity)]);
    }

    private bool IsWithinLimits(Crossing[] path)
    {
        var avoidedLinks = request.AvoidLinks.ToArray().Select(link => _model.Graph.Links[link]);
        var avoidedNodes = request.AvoidNodes.ToArray().Select(node => _model.Graph.Nodes[node]);
        var ends = path.Select(hop => _model.Pools[hop.Pool].Ends!).ToList();
        return path.Length <= (request.MaxHops ?? int.MaxValue)
            && ends.Sum(hop => hop.LatencyNs) <= (request.MaxLatencyNs ?? long.MaxValue)
            && !ends.Exists(hop => avoidedLinks.Contains(hop.Link))
            && !path.Any(hop => avoidedNodes.Contains(hop.To));
    }
}
