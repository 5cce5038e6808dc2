using AdmissionControl.Core;

namespace AdmissionControl.Cli;

/// <summary>Summarizes as text, by name, each part of a plan that routes requests, so that <see cref="PlanChanges"/> can compare.</summary>
internal static class RoutingSummaries
{
    /// <summary>Pools without ends are included, so that a pool which gains or loses its ends counts as changed.</summary>
    public static Dictionary<string, string> OfEnds(Model model) => model.Pools.ToDictionary(pool => pool.Name, pool => Of(pool.Ends));

    /// <summary>A pool with no curve has the same summary as one whose prices are all zero.</summary>
    public static Dictionary<string, string> OfPrices(Plan plan)
    {
        Dictionary<string, string> summaries = [];
        foreach (var (position, pool) in plan.Model.Pools.Index())
        {
            var curve = plan.Prices.ElementAtOrDefault(position) ?? PriceCurve.Zero;
            var isFree = curve.Prices.All(price => price == 0);
            summaries[pool.Name] = isFree ? "" : $"{curve.Step}: {string.Join(' ', curve.Prices)}";
        }

        return summaries;
    }

    public static Dictionary<string, string> OfNodes(Model model)
    {
        var summaries = model.Graph.Nodes.ToDictionary(name => name, _ => Of(new NodeDetails("")));
        foreach (var node in model.Routing.Nodes)
        {
            summaries[node.Name] = Of(node);
        }

        return summaries;
    }

    public static Dictionary<string, string> OfClasses(Model model) =>
        model.Routing.Classes.ToDictionary(serviceClass => serviceClass.Name, Of);

    public static Dictionary<string, string> OfDemands(Model model) => model.Routing.Demands
        .GroupBy(NameOf)
        .ToDictionary(demands => demands.Key, demands => $"{demands.Sum(demand => demand.Traffic):G10}");

    private static string NameOf(RouteDemand demand)
    {
        var ends = $"{demand.From} > {demand.To}";
        return demand.Class is null ? ends : $"{ends} in {demand.Class}";
    }

    private static string Of(PoolEnds? ends)
    {
        if (ends is null)
        {
            return "";
        }

        var riskGroups = string.Join('\n', ends.RiskGroups.Order(StringComparer.Ordinal));
        return string.Join('\n', ends.From, ends.To, ends.Link, ends.TwoWay, ends.LatencyNs, riskGroups, Of(ends.Attributes));
    }

    private static string Of(NodeDetails node) => $"{node.Latitude} {node.Longitude} {Of(node.Attributes)}";

    private static string Of(RouteClass serviceClass)
    {
        var sizes = string.Join(' ', serviceClass.Sizes.OrderBy(size => size.Units));
        return $"{serviceClass.Value} {serviceClass.Share} {serviceClass.HoldingSeconds} {serviceClass.AlwaysAdmit} {sizes}";
    }

    private static string Of(IEnumerable<KeyValuePair<string, string>> attributes) =>
        string.Join('\n', attributes.OrderBy(attribute => attribute.Key, StringComparer.Ordinal));
}
