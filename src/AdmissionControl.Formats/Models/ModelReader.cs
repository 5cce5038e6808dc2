using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads a model, from a model file or from inside a plan.</summary>
/// <remarks>
/// A faulty value is reported and replaced with a placeholder. The model then still has all of its names, so a plan's ranking can be
/// checked against them.
/// </remarks>
internal sealed class ModelReader
{
    private static readonly string[] RoutingKeys = ["unit", "nodes", "classes", "demands"];

    private readonly List<Pool> _pools;
    private readonly NameTable _poolNames;
    private readonly AmountReader _amounts;

    private ModelReader(List<Pool> pools, AmountReader amounts)
    {
        _pools = pools;
        _poolNames = new NameTable("pool", pools.Select(pool => pool.Name));
        _amounts = amounts;
    }

    public static Model? Read(Field root)
    {
        string[] keys = ["version", "pools", "requestTypes", .. RoutingKeys];
        if (FormatVersion.ReadTopLevel(root, ModelFile.RoutingVersion, keys) is not { } fields)
        {
            return null;
        }

        FormatVersion.RequireFor(fields, RoutingKeys, root, ModelFile.RoutingVersion);
        var unit = fields.Optional("unit")?.ReadName("unit");
        var amounts = new AmountReader(unit);
        var poolReader = new PoolReader(root, amounts);
        var pools = poolReader.ReadAll(fields.Require("pools"));

        // Requests can come by their ends once some pool has ends. Otherwise a model needs request types to be of any use.
        var typesField = poolReader.SawEnds ? fields.Optional("requestTypes") : fields.Require("requestTypes");
        var typeEntries = ReadTypeEntries(typesField, mayBeEmpty: poolReader.SawEnds);
        var requestTypes = typeEntries.ConvertAll(new ModelReader(pools, amounts).ReadRequestType);

        var routing = new RoutingReader(pools, poolReader.SawEnds, amounts).Read(fields);
        return new Model(pools, requestTypes, routing with { Unit = unit });
    }

    private static List<Field> ReadTypeEntries(Field? field, bool mayBeEmpty)
    {
        if (field is null || (mayBeEmpty && field.IsEmptyMap))
        {
            return [];
        }

        return field.ReadNamedEntries("request type");
    }

    private RequestType ReadRequestType(Field entry)
    {
        var fields = entry.ReadFields("arrivalRate", "holdingTime", "reward", "patterns");
        var arrivalRate = fields?.Require("arrivalRate")?.ReadAmount() ?? 0;
        var holdingSeconds = fields?.Require("holdingTime")?.ReadSeconds() ?? 1;
        var reward = fields?.Require("reward")?.ReadAmount() ?? 0;

        var patternEntries = fields?.Require("patterns")?.ReadNamedEntries("pattern") ?? [];
        var patterns = patternEntries.Select(pattern => ReadPattern(pattern, holdingSeconds));
        return new RequestType(entry.Name, arrivalRate, holdingSeconds, reward, [.. patterns]);
    }

    private Pattern ReadPattern(Field entry, double defaultHoldingSeconds)
    {
        var fields = entry.ReadFields("uses", "holdingTime", "congestionCost");
        var uses = ReadUses(fields?.Require("uses"));
        var holdingSeconds = fields?.Optional("holdingTime")?.ReadSeconds() ?? defaultHoldingSeconds;

        CongestionCost? congestion = null;
        if (fields?.Optional("congestionCost") is { } congestionField)
        {
            congestion = CongestionReader.Read(congestionField);
        }

        return new Pattern(entry.Name, [.. uses], holdingSeconds, congestion);
    }

    private List<PoolUnits> ReadUses(Field? field)
    {
        List<PoolUnits> uses = [];
        foreach (var entry in _poolNames.DropRespelledKeys(field?.ReadNamedEntries("pool") ?? []))
        {
            var pool = _poolNames.Resolve(entry.Name, entry);
            var units = _amounts.ReadUnits(entry, min: 1);
            if (pool is null || units is null)
            {
                continue;
            }

            uses.Add(new PoolUnits(pool.Value, units.Value));

            var capacity = _pools[pool.Value].Capacity;
            if (capacity > 0 && units > capacity)
            {
                entry.AddWarning($"{units} units never fit in a capacity of {capacity}");
            }
        }

        return uses;
    }
}
