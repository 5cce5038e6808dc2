using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the demands of a model. Those between the same nodes are kept apart, and so add up.</summary>
internal sealed class DemandReader(RoutingGraph graph, ImmutableArray<RouteClass> classes, AmountReader amounts)
{
    private static readonly string[] Keys = ["from", "to", "traffic", "class"];

    private readonly NameTable _nodeNames = new("node", graph.Nodes);
    private readonly NameTable _classNames = new("class", classes.Select(serviceClass => serviceClass.Name));
    private readonly bool _areAllSharesZero = classes.Length > 0 && classes.All(serviceClass => serviceClass.Share == 0);

    public ImmutableArray<RouteDemand> ReadAll(Field? field)
    {
        var items = field?.ReadList("a list of demands, each with from, to and traffic") ?? [];
        if (items.Count > RoutingLimits.MaxDemands)
        {
            field!.AddError($"has {items.Count:N0} demands, and the limit is {RoutingLimits.MaxDemands:N0}");
            return [];
        }

        List<(RouteDemand Demand, Field Item)> demands = [];
        foreach (var item in items)
        {
            if (ReadDemand(item) is { } demand)
            {
                demands.Add((demand, item));
            }
        }

        // After an error, two nodes may only seem to be cut off from each other.
        if (field is not null && !field.Faults.HasErrors)
        {
            WarnOfDemandsWithNoPath(demands);
        }

        return [.. demands.Select(entry => entry.Demand)];
    }

    private RouteDemand? ReadDemand(Field item)
    {
        if (item.ReadFields(Keys) is not { } fields)
        {
            return null;
        }

        var from = ReadNode(fields.Require("from"));
        var to = ReadNode(fields.Require("to"));
        var className = ReadClass(item, fields.Optional("class"));
        double? traffic = null;
        if (fields.Require("traffic") is { } trafficField)
        {
            traffic = amounts.ReadTraffic(trafficField);
        }

        if (from is null || to is null || traffic is null)
        {
            return null;
        }

        if (from == to)
        {
            item.AddError($"the demand starts and ends at {SafeText.Quote(from)}");
            return null;
        }

        return new RouteDemand(from, to, traffic.Value, className);
    }

    /// <summary>Returns the graph's own copy of the name, so that a long list of demands does not keep a string for each end.</summary>
    private string? ReadNode(Field? field)
    {
        if (field is null || _nodeNames.Resolve(field.ReadText(), field) is not { } node)
        {
            return null;
        }

        return graph.Nodes[node];
    }

    private string? ReadClass(Field item, Field? field)
    {
        if (field is null)
        {
            if (_areAllSharesZero)
            {
                item.AddError("the demand names no class, and every class has a share of 0");
            }

            return null;
        }

        if (_classNames.Resolve(field.ReadText(), field) is not { } position)
        {
            return null;
        }

        return classes[position].Name;
    }

    private void WarnOfDemandsWithNoPath(List<(RouteDemand Demand, Field Item)> demands)
    {
        var tree = new ShortestPathTree(graph);
        foreach (var group in demands.GroupBy(entry => entry.Demand.From))
        {
            tree.Grow(graph.FindNode(group.Key), default(EqualWeights));
            foreach (var (demand, item) in group)
            {
                if (!tree.Reaches(graph.FindNode(demand.To)))
                {
                    item.AddWarning($"no path leads from {SafeText.Quote(demand.From)} to {SafeText.Quote(demand.To)}");
                }
            }
        }
    }

    private readonly struct EqualWeights : IArcWeights
    {
        public double WeightOf(in GraphArc arc) => 1;
    }
}
