using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads a model, from a model file or from inside a plan.</summary>
/// <remarks>
/// A faulty value is reported and replaced with a placeholder. The model then still has all of its names, so a plan's ranking can be
/// checked against them.
/// </remarks>
internal sealed class ModelReader
{
    private readonly List<Pool> _pools;
    private readonly NameTable _poolNames;

    private ModelReader(List<Pool> pools)
    {
        _pools = pools;
        _poolNames = new NameTable("pool", pools.Select(pool => pool.Name));
    }

    public static Model? Read(Field root)
    {
        if (FormatVersion.ReadTopLevel(root, ModelFile.Version, "version", "pools", "requestTypes") is not { } fields)
        {
            return null;
        }

        var poolEntries = fields.Require("pools")?.ReadNamedEntries("pool") ?? [];
        var pools = poolEntries.ConvertAll(ReadPool);

        var reader = new ModelReader(pools);
        var typeEntries = fields.Require("requestTypes")?.ReadNamedEntries("request type") ?? [];
        var requestTypes = typeEntries.ConvertAll(reader.ReadRequestType);

        return new Model(pools, requestTypes);
    }

    private static Pool ReadPool(Field entry)
    {
        var fields = entry.ReadFields("capacity", "cost");
        var capacity = fields?.Require("capacity")?.ReadInteger(min: 0) ?? long.MaxValue;
        var cost = fields?.Optional("cost")?.ReadAmount() ?? 0;
        return new Pool(entry.Name, capacity, cost);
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
        foreach (var entry in field?.ReadNamedEntries("pool") ?? [])
        {
            var pool = _poolNames.Resolve(entry.Name, entry);
            var units = entry.ReadInteger(min: 1);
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
