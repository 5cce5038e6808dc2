using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Traffic between two nodes, which may be split over any paths whose pools all have at least the given capacity.</summary>
/// <param name="From">A position in <see cref="RoutingGraph.Nodes"/>.</param>
/// <param name="Value">What one unit earns in one second.</param>
internal readonly record struct Commodity(int From, int To, long MinCapacity, double Traffic, double Value)
{
    /// <summary>Lists a model's demands. The requests of a demand that have one value and fit the same pools are one commodity.</summary>
    /// <param name="valueOf">The value of a class. A caller that needs none gets fewer commodities by giving all the same.</param>
    public static List<Commodity> ListDemands(Model model, Func<RouteClass, double> valueOf)
    {
        var classes = model.Routing.Classes;
        long[] capacities = [.. model.Pools.Select(pool => pool.Capacity).Distinct().Order()];
        var sharesOfAll = Divide(classes.Select(routeClass => (routeClass, routeClass.Share)), capacities, valueOf);
        var sharesByClass = classes.ToDictionary(
            routeClass => routeClass.Name,
            routeClass => Divide([(routeClass, 1)], capacities, valueOf));

        List<Commodity> commodities = [];
        foreach (var demand in model.Routing.Demands)
        {
            var from = model.Graph.FindNode(demand.From);
            var to = model.Graph.FindNode(demand.To);
            var shares = demand.Class is null ? sharesOfAll : sharesByClass[demand.Class];
            var totalShare = shares.Values.Sum();
            foreach (var ((minCapacity, value), share) in shares.Where(part => part.Value > 0))
            {
                commodities.Add(new Commodity(from, to, minCapacity, demand.Traffic * (share / totalShare), value));
            }
        }

        return commodities;
    }

    /// <summary>Adds up the shares of these classes' sizes, by their value and by the smallest capacity that each size fits.</summary>
    /// <param name="capacities">The capacities of the pools, in ascending order.</param>
    private static Dictionary<(long MinCapacity, double Value), double> Divide(
        IEnumerable<(RouteClass Class, double Share)> classes, long[] capacities, Func<RouteClass, double> valueOf)
    {
        Dictionary<(long MinCapacity, double Value), double> shares = [];
        foreach (var (routeClass, classShare) in classes)
        {
            var totalShare = routeClass.Sizes.Sum(size => size.Share);
            foreach (var size in routeClass.Sizes)
            {
                var minCapacity = capacities.FirstOrDefault(capacity => capacity >= size.Units, defaultValue: size.Units);
                var key = (minCapacity, valueOf(routeClass));
                shares[key] = shares.GetValueOrDefault(key) + (classShare * size.Share / totalShare);
            }
        }

        return shares;
    }
}
