using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the nodes, classes and demands of a model, and checks their names against its pools.</summary>
/// <param name="sawEnds">Whether some pool was meant to have ends.</param>
internal sealed class RoutingReader(List<Pool> pools, bool sawEnds, AmountReader amounts)
{
    private readonly RoutingGraph _graph = new(pools, declaredNodes: []);

    /// <param name="fields">The top level of the model.</param>
    public Routing Read(FieldSet fields)
    {
        if (!sawEnds)
        {
            string[] keys = ["nodes", "classes", "demands"];
            foreach (var key in keys)
            {
                fields.Optional(key)?.AddError("this is for requests by their ends, but no pool has \"from\" and \"to\"");
            }

            return Routing.None;
        }

        var nodes = ReadNodes(fields.Optional("nodes"));
        var classes = new ClassReader(pools, amounts).ReadAll(fields.Optional("classes"));
        var demands = new DemandReader(new RoutingGraph(pools, nodes), classes, amounts).ReadAll(fields.Optional("demands"));
        return new Routing { Nodes = nodes, Classes = classes, Demands = demands };
    }

    private static double? ReadDegrees(Field? field, int limit)
    {
        var degrees = field?.ReadNumber();
        if (degrees < -limit || degrees > limit)
        {
            field!.AddError($"expected degrees from -{limit} to {limit}, but found {degrees}");
            return null;
        }

        return degrees;
    }

    private ImmutableArray<NodeDetails> ReadNodes(Field? field)
    {
        if (field is null || field.IsEmptyMap)
        {
            return [];
        }

        var entries = field.ReadNamedEntries("node");
        var nodeCount = _graph.Nodes.Length + entries.Count(entry => _graph.FindNode(entry.Name) < 0);
        if (nodeCount > RoutingLimits.MaxNodes)
        {
            field.AddError($"the model has {nodeCount:N0} nodes, and the limit is {RoutingLimits.MaxNodes:N0}");
            return [];
        }

        var linkedNodes = new NameIndex(_graph.Nodes);
        var distinct = new NameTable("node", _graph.Nodes).DropRespelledKeys(entries);
        return [.. distinct.Select(entry => ReadNode(entry, linkedNodes.Find(entry.Name)))];
    }

    /// <param name="linkedNode">The node of the pools that the entry names, if there is one.</param>
    private NodeDetails ReadNode(Field entry, int? linkedNode)
    {
        if (linkedNode is null)
        {
            entry.AddWarning($"no pool starts or ends at this node{entry.Faults.Suggest(entry.Name, _graph.Nodes)}");
        }

        var fields = entry.IsNull ? null : entry.ReadFields("latitude", "longitude", "attributes");
        return new NodeDetails(linkedNode is null ? entry.Name : _graph.Nodes[linkedNode.Value])
        {
            Latitude = ReadDegrees(fields?.Optional("latitude"), limit: 90),
            Longitude = ReadDegrees(fields?.Optional("longitude"), limit: 180),
            Attributes = AttributeReader.Read(fields?.Optional("attributes")),
        };
    }
}
