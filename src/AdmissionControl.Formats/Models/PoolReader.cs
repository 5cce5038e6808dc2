using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads a model's pools, and checks that those with ends agree on what each link joins.</summary>
/// <param name="root">The top level of the model.</param>
internal sealed class PoolReader(Field root, AmountReader amounts)
{
    private const double NanosecondsPerSecond = 1e9;

    private static readonly string[] LinkKeys = ["link", "twoWay", "latency", "riskGroups", "attributes"];
    private static readonly string[] EndsKeys = ["from", "to", .. LinkKeys];
    private static readonly string[] PoolKeys = ["capacity", "cost", .. EndsKeys];

    // The first pool of each link, and of each direction of each link.
    private readonly Dictionary<string, (PoolEnds Ends, Field Pool)> _firstOfLink = [];
    private readonly Dictionary<(string Link, string From), Field> _firstOfDirection = [];

    /// <summary>Whether some pool was meant to have ends, even if they were faulty.</summary>
    public bool SawEnds { get; private set; }

    public List<Pool> ReadAll(Field? field)
    {
        var entries = field?.ReadNamedEntries("pool") ?? [];
        var pools = entries.ConvertAll(ReadPool);

        var allEnds = pools.Select(pool => pool.Ends).OfType<PoolEnds>().ToList();
        if (allEnds.Count > RoutingLimits.MaxPoolsWithEnds)
        {
            field!.AddError($"{allEnds.Count:N0} pools have ends, and the limit is {RoutingLimits.MaxPoolsWithEnds:N0}");
        }

        var nodeCount = allEnds.Select(ends => ends.From).Union(allEnds.Select(ends => ends.To)).Count();
        if (nodeCount > RoutingLimits.MaxNodes)
        {
            field!.AddError($"the pools join {nodeCount:N0} nodes, and the limit is {RoutingLimits.MaxNodes:N0}");
        }

        WarnOfLookAlikes(entries, "node", "from", "to");
        WarnOfLookAlikes(entries, "link", "link");
        return pools;
    }

    /// <summary>The pools define these names, so two spellings make two nodes, and the network may fall apart between them.</summary>
    private static void WarnOfLookAlikes(List<Field> pools, string kind, params string[] keys)
    {
        var names = pools.SelectMany(pool => keys.Select(pool.Find)).OfType<Field>().ToList();
        LookAlikes.Warn(names, field => field.Text ?? "", kind);
    }

    private static long ReadLatencyNs(Field? field)
    {
        if (field is null)
        {
            return 0;
        }

        var isTime = Durations.TryParseSeconds(field.Text ?? "", out var seconds);
        var nanoseconds = Math.Round(seconds * NanosecondsPerSecond);
        if (!isTime || nanoseconds is < 0 or > RoutingLimits.MaxLatencyNs)
        {
            field.AddError($"expected a delay from 0 to 1000s, such as 4ms or 0.25ms, but found {SafeText.Quote(field.Text ?? "")}");
            return 0;
        }

        if (seconds >= 1 && Numbers.Parse(field.Text) is not null)
        {
            field.AddWarning($"a bare number is seconds; for milliseconds, write {field.Text}ms");
        }

        return (long)nanoseconds;
    }

    private static ImmutableArray<string> ReadRiskGroups(Field? field)
    {
        var items = field?.ReadList("a list of names") ?? [];
        if (items.Count > RoutingLimits.MaxAttributes)
        {
            field!.AddError($"has {items.Count:N0} risk groups, and the limit is {RoutingLimits.MaxAttributes}");
            return [];
        }

        return [.. items.Select(item => item.ReadName("risk group")).OfType<string>().Distinct()];
    }

    private Pool ReadPool(Field entry)
    {
        if (entry.ReadFields(PoolKeys) is not { } fields)
        {
            return new Pool(entry.Name, long.MaxValue);
        }

        long? capacity = null;
        if (fields.Require("capacity") is { } capacityField)
        {
            capacity = amounts.ReadUnits(capacityField, min: 0);
        }

        var cost = fields.Optional("cost")?.ReadAmount() ?? 0;
        return new Pool(entry.Name, capacity ?? long.MaxValue, cost) { Ends = ReadEnds(entry, fields) };
    }

    private PoolEnds? ReadEnds(Field pool, FieldSet fields)
    {
        if (EndsKeys.All(key => fields.Optional(key) is null))
        {
            return null;
        }

        SawEnds = true;
        FormatVersion.RequireFor(fields, EndsKeys, root, ModelFile.RoutingVersion);
        var from = fields.Require("from")?.ReadName("node");
        var to = fields.Require("to")?.ReadName("node");
        var link = fields.Optional("link")?.ReadName("link");
        var ends = new PoolEnds(from ?? "", to ?? "", link ?? PoolEnds.DefaultLink(from ?? "", to ?? ""))
        {
            TwoWay = fields.Optional("twoWay")?.ReadBoolean() ?? false,
            LatencyNs = ReadLatencyNs(fields.Optional("latency")),
            RiskGroups = ReadRiskGroups(fields.Optional("riskGroups")),
            Attributes = AttributeReader.Read(fields.Optional("attributes")),
        };
        if (from is null || to is null)
        {
            return null;
        }

        if (from == to)
        {
            fields.Optional("to")!.AddError($"the pool starts and ends at {SafeText.Quote(from)}; a link joins two different nodes");
            return null;
        }

        CheckLink(pool, ends, isNamed: link is not null);
        return ends;
    }

    private void CheckLink(Field pool, PoolEnds ends, bool isNamed)
    {
        var link = SafeText.Quote(ends.Link);
        _firstOfLink.TryAdd(ends.Link, (ends, pool));
        var (first, firstPool) = _firstOfLink[ends.Link];
        var joinsSameNodes = (first.From, first.To) == (ends.From, ends.To) || (first.From, first.To) == (ends.To, ends.From);
        if (!joinsSameNodes)
        {
            var nodes = $"{SafeText.Quote(first.From)} and {SafeText.Quote(first.To)}";
            pool.AddError($"link {link} already joins {nodes}, on line {firstPool.Line}; give this pool a \"link\" with another name");
            return;
        }

        // A link that the user named may have several pools each way on purpose, such as the wavelengths of one fibre.
        var parallel = _firstOfDirection.GetValueOrDefault((ends.Link, ends.From));
        _firstOfDirection.TryAdd((ends.Link, ends.From), pool);
        if (ends.TwoWay)
        {
            parallel ??= _firstOfDirection.GetValueOrDefault((ends.Link, ends.To));
            _firstOfDirection.TryAdd((ends.Link, ends.To), pool);
        }

        if (parallel is not null && !isNamed)
        {
            pool.AddWarning(
                $"the pool on line {parallel.Line} has the same ends, so both count as link {link} and are avoided together; "
                + "give parallel links their own names with \"link\"");
        }
    }
}
