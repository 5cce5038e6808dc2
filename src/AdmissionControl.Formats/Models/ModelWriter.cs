using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Writes a model, as a model file or inside a plan. Optional values are left out where they have their defaults.</summary>
internal static class ModelWriter
{
    /// <param name="key">The key to write the model under, or null if the model is the whole file.</param>
    public static void Write(Model model, ITreeWriter writer, string? key = null)
    {
        writer.BeginMap(key);
        writer.Write("version", NeedsRoutingVersion(model) ? ModelFile.RoutingVersion : ModelFile.Version);
        RoutingWriter.WriteUnitAndNodes(model.Routing, writer);

        writer.BeginMap("pools");
        foreach (var pool in model.Pools)
        {
            WritePool(pool, writer);
        }

        writer.EndMap();

        if (!model.RequestTypes.IsEmpty || model.Graph.IsEmpty)
        {
            writer.BeginMap("requestTypes");
            foreach (var type in model.RequestTypes)
            {
                WriteRequestType(model, type, writer);
            }

            writer.EndMap();
        }

        RoutingWriter.WriteForecast(model.Routing, writer);
        writer.EndMap();
    }

    /// <summary>Whether the model uses anything that version 1 lacks. If not, it is written so that older releases can read it.</summary>
    public static bool NeedsRoutingVersion(Model model) => !model.Graph.IsEmpty || model.Routing.Unit is not null;

    /// <summary>Writes a map from pool name to a number of units.</summary>
    public static void WriteUnits(Model model, string key, ImmutableArray<PoolUnits> units, ITreeWriter writer)
    {
        writer.BeginMap(key, oneLine: true);
        foreach (var (pool, count) in units)
        {
            writer.Write(model.Pools[pool].Name, count);
        }

        writer.EndMap();
    }

    private static void WritePool(Pool pool, ITreeWriter writer)
    {
        writer.BeginMap(pool.Name, oneLine: true);
        if (pool.Ends is not null)
        {
            writer.Write("from", pool.Ends.From);
            writer.Write("to", pool.Ends.To);
        }

        writer.Write("capacity", pool.Capacity);
        if (pool.Cost != 0)
        {
            writer.Write("cost", pool.Cost);
        }

        if (pool.Ends is not null)
        {
            RoutingWriter.WriteLinkDetails(pool.Ends, writer);
        }

        writer.EndMap();
    }

    private static void WriteRequestType(Model model, RequestType type, ITreeWriter writer)
    {
        writer.BeginMap(type.Name);
        writer.Write("arrivalRate", type.ArrivalRate);
        writer.Write("holdingTime", type.HoldingSeconds);
        writer.Write("reward", type.Reward);

        writer.BeginMap("patterns");
        foreach (var pattern in type.Patterns)
        {
            WritePattern(model, pattern, type.HoldingSeconds, writer);
        }

        writer.EndMap();
        writer.EndMap();
    }

    private static void WritePattern(Model model, Pattern pattern, double defaultHoldingSeconds, ITreeWriter writer)
    {
        writer.BeginMap(pattern.Name, oneLine: true);
        WriteUnits(model, "uses", pattern.Uses, writer);
        if (pattern.HoldingSeconds != defaultHoldingSeconds)
        {
            writer.Write("holdingTime", pattern.HoldingSeconds);
        }

        WriteCongestion(pattern.Congestion, writer);
        writer.EndMap();
    }

    private static void WriteCongestion(CongestionCost? cost, ITreeWriter writer)
    {
        if (cost is TableCost table)
        {
            writer.Write("congestionCost", table.Costs);
        }
        else if (cost is PowerCost power)
        {
            writer.BeginMap("congestionCost", oneLine: true);
            writer.Write("coefficient", power.Coefficient);
            writer.Write("exponent", power.Exponent);
            writer.EndMap();
        }
    }
}
