using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Traffic between two nodes, which may be split over any paths whose pools all have at least the given capacity.</summary>
/// <param name="From">A position in <see cref="RoutingGraph.Nodes"/>.</param>
internal readonly record struct Commodity(int From, int To, long MinCapacity, double Traffic)
{
    /// <summary>Lists a model's demands. The sizes of request that fit the same pools are one commodity.</summary>
    public static List<Commodity> ListDemands(Model model)
    {
        var classes = model.Routing.Classes;
        long[] capacities = [.. model.Pools.Select(pool => pool.Capacity).Distinct().Order()];
        var sharesOfAll = DivideByCapacity(classes.Select(routeClass => (routeClass, routeClass.Share)), capacities);
        var sharesByClass = classes.ToDictionary(
            routeClass => routeClass.Name,
            routeClass => DivideByCapacity([(routeClass, 1)], capacities));

        List<Commodity> commodities = [];
        foreach (var demand in model.Routing.Demands)
        {
            var from = model.Graph.FindNode(demand.From);
            var to = model.Graph.FindNode(demand.To);
            var shares = demand.Class is null ? sharesOfAll : sharesByClass[demand.Class];
            var totalShare = shares.Values.Sum();
            foreach (var (minCapacity, share) in shares.Where(part => part.Value > 0))
            {
                commodities.Add(new Commodity(from, to, minCapacity, demand.Traffic * (share / totalShare)));
            }
        }

        return commodities;
    }

    /// <summary>Adds up the shares of these classes' sizes, by the smallest capacity that each size fits.</summary>
    /// <param name="capacities">The capacities of the pools, in ascending order.</param>
    private static Dictionary<long, double> DivideByCapacity(IEnumerable<(RouteClass Class, double Share)> classes, long[] capacities)
    {
        Dictionary<long, double> shares = [];
        foreach (var (routeClass, classShare) in classes)
        {
            var totalShare = routeClass.Sizes.Sum(size => size.Share);
            foreach (var size in routeClass.Sizes)
            {
                var minCapacity = capacities.FirstOrDefault(capacity => capacity >= size.Units, defaultValue: size.Units);
                shares[minCapacity] = shares.GetValueOrDefault(minCapacity) + (classShare * size.Share / totalShare);
            }
        }

        return shares;
    }
}
