using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Writes the parts of a model that version 2 added. Optional values are left out where they have their defaults.</summary>
internal static class RoutingWriter
{
    private const decimal NanosecondsPerMillisecond = 1_000_000;

    public static void WriteUnitAndNodes(Routing routing, ITreeWriter writer)
    {
        if (routing.Unit is { } unit)
        {
            writer.Write("unit", unit);
        }

        if (routing.Nodes.IsEmpty)
        {
            return;
        }

        writer.BeginMap("nodes");
        foreach (var node in routing.Nodes)
        {
            WriteNode(node, writer);
        }

        writer.EndMap();
    }

    /// <summary>Writes the keys of a pool that follow its ends and its capacity.</summary>
    public static void WriteLinkDetails(PoolEnds ends, ITreeWriter writer)
    {
        if (ends.TwoWay)
        {
            writer.Write("twoWay", true);
        }

        if (ends.LatencyNs != 0)
        {
            writer.Write("latency", $"{ends.LatencyNs / NanosecondsPerMillisecond:0.######}ms");
        }

        if (ends.Link != PoolEnds.DefaultLink(ends.From, ends.To))
        {
            writer.Write("link", ends.Link);
        }

        if (!ends.RiskGroups.IsEmpty)
        {
            writer.Write("riskGroups", ends.RiskGroups);
        }

        WriteAttributes(ends.Attributes, writer);
    }

    /// <summary>Writes the classes and the demands. The default class is written too, so that its sizes can be seen and edited.</summary>
    public static void WriteForecast(Routing routing, ITreeWriter writer)
    {
        if (!routing.Classes.IsEmpty)
        {
            writer.BeginMap("classes");
            foreach (var serviceClass in routing.Classes)
            {
                WriteClass(serviceClass, writer);
            }

            writer.EndMap();
        }

        if (!routing.Demands.IsEmpty)
        {
            writer.BeginList("demands");
            foreach (var demand in routing.Demands)
            {
                WriteDemand(demand, writer);
            }

            writer.EndList();
        }
    }

    private static void WriteNode(NodeDetails node, ITreeWriter writer)
    {
        writer.BeginMap(node.Name, oneLine: true);
        if (node.Latitude is { } latitude)
        {
            writer.Write("latitude", latitude);
        }

        if (node.Longitude is { } longitude)
        {
            writer.Write("longitude", longitude);
        }

        WriteAttributes(node.Attributes, writer);
        writer.EndMap();
    }

    private static void WriteAttributes(ImmutableArray<KeyValuePair<string, string>> attributes, ITreeWriter writer)
    {
        if (attributes.IsEmpty)
        {
            return;
        }

        writer.BeginMap("attributes", oneLine: true);
        foreach (var (name, value) in attributes)
        {
            writer.Write(name, value);
        }

        writer.EndMap();
    }

    private static void WriteClass(RouteClass serviceClass, ITreeWriter writer)
    {
        writer.BeginMap(serviceClass.Name, oneLine: true);
        writer.Write("value", serviceClass.Value);
        writer.Write("share", serviceClass.Share);
        writer.Write("holdingTime", serviceClass.HoldingSeconds);
        writer.BeginMap("sizes", oneLine: true);
        foreach (var (units, share) in serviceClass.Sizes)
        {
            writer.Write($"{units}", share);
        }

        writer.EndMap();
        if (serviceClass.AlwaysAdmit)
        {
            writer.Write("alwaysAdmit", true);
        }

        writer.EndMap();
    }

    private static void WriteDemand(RouteDemand demand, ITreeWriter writer)
    {
        writer.BeginMap(key: null, oneLine: true);
        writer.Write("from", demand.From);
        writer.Write("to", demand.To);
        writer.Write("traffic", demand.Traffic);
        if (demand.Class is { } className)
        {
            writer.Write("class", className);
        }

        writer.EndMap();
    }
}
