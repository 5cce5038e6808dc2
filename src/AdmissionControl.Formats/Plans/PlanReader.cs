using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads a plan, and checks every name in its ranking and prices against the model inside it.</summary>
internal sealed class PlanReader
{
    private static readonly string[] PlanKeys = ["version", "model", "method", "gamma", "bound", "forecast", "ranking", "prices"];

    private static readonly string[] EntryKeys =
        ["requestType", "pattern", "block", "index", "reserves", "headroom", "minState", "maxState"];

    // The keys that a block entry must not have.
    private static readonly string[] PatternOnlyKeys = ["pattern", "headroom", "minState", "maxState"];

    private readonly Model _model;
    private readonly AmountReader _amounts;
    private readonly NameTable _poolNames;
    private readonly NameTable _requestTypeNames;

    // Each table is created when an entry first names its request type.
    private readonly NameTable?[] _patternNamesByType;

    private PlanReader(Model model)
    {
        _model = model;
        _amounts = new AmountReader(model.Routing.Unit);
        _poolNames = new NameTable("pool", model.Pools.Select(pool => pool.Name));
        _requestTypeNames = new NameTable("request type", model.RequestTypes.Select(type => type.Name));
        _patternNamesByType = new NameTable?[model.RequestTypes.Length];
    }

    public static bool LooksLikePlan(Field root) => root.Find("ranking") is not null || root.Find("model") is not null;

    public static Plan? Read(Document document)
    {
        if (!document.IsJson)
        {
            // A YAML file that is cut short is often still valid, and the server would then load half of a ranking.
            document.Root.AddError("a plan must be JSON, and this is not");
            return null;
        }

        if (FormatVersion.ReadTopLevel(document.Root, PlanFile.RoutingVersion, PlanKeys) is not { } fields)
        {
            return null;
        }

        var model = ReadModel(fields.Require("model"));
        var reader = new PlanReader(model);
        var hasOnlyRoutedTraffic = model.RequestTypes.IsEmpty && !model.Graph.IsEmpty;
        var ranking = reader.ReadRanking(hasOnlyRoutedTraffic ? fields.Optional("ranking") : fields.Require("ranking"));
        FormatVersion.RequireFor(fields, ["prices"], document.Root, PlanFile.RoutingVersion);
        return new Plan(model, ranking)
        {
            Method = fields.Optional("method")?.ReadText(),
            Gamma = reader.ReadPoolPrices(fields.Optional("gamma")),
            Bound = fields.Optional("bound")?.ReadNumber(),
            Forecast = fields.Optional("forecast")?.ReadNumber(),
            Prices = PriceCurveReader.ReadAll(fields.Optional("prices"), model, reader._poolNames),
        };
    }

    /// <summary>Returns an empty model if none can be read, so that the rest of the plan is still checked.</summary>
    private static Model ReadModel(Field? field)
    {
        if (field is not null && ModelReader.Read(field) is { } model)
        {
            return model;
        }

        return new Model(pools: [], requestTypes: []);
    }

    private ImmutableArray<double> ReadPoolPrices(Field? field)
    {
        if (field is null)
        {
            return [];
        }

        var prices = new double[_model.Pools.Length];
        foreach (var entry in _poolNames.DropRespelledKeys(field.ReadMap("a map from pool to price")))
        {
            var pool = _poolNames.Resolve(entry.Name, entry);
            var price = entry.ReadNumber();
            if (pool is not null && price is not null)
            {
                prices[pool.Value] = price.Value;
            }
        }

        return [.. prices];
    }

    private ImmutableArray<RankingEntry> ReadRanking(Field? field)
    {
        if (field is null)
        {
            return [];
        }

        var items = field.ReadList("a list of entries");
        ImmutableArray<RankingEntry> entries = [.. items.Select(ReadEntry).OfType<RankingEntry>()];

        // After an error, a request type may only seem to have no entry.
        if (!field.Faults.HasErrors)
        {
            WarnOfUnrankedTypes(field, entries);
        }

        return entries;
    }

    private void WarnOfUnrankedTypes(Field ranking, ImmutableArray<RankingEntry> entries)
    {
        var rankedTypes = entries.Select(entry => entry.RequestType).ToHashSet();
        foreach (var (position, type) in _model.RequestTypes.Index())
        {
            if (!rankedTypes.Contains(position))
            {
                ranking.AddWarning($"request type {SafeText.Quote(type.Name)} has no entry, so it is always blocked");
            }
        }
    }

    private RankingEntry? ReadEntry(Field item)
    {
        if (item.ReadFields(EntryKeys) is not { } fields)
        {
            return null;
        }

        var requestType = ReadRequestType(fields.Require("requestType"));
        var entry = new RankingEntry(requestType ?? 0, Pattern: null)
        {
            Index = fields.Optional("index")?.ReadNumber(),
            Reserves = fields.Optional("reserves")?.ReadBoolean() ?? false,
        };

        var isBlock = fields.Optional("block")?.ReadBoolean() ?? false;
        if (isBlock)
        {
            foreach (var key in PatternOnlyKeys)
            {
                fields.Optional(key)?.AddError($"a block entry has no {key}");
            }

            return entry;
        }

        var pattern = ReadPattern(fields.Require("pattern"), requestType);
        var minState = fields.Optional("minState")?.ReadInteger(min: 0) ?? 0;
        var maxState = fields.Optional("maxState")?.ReadInteger(min: 0) ?? long.MaxValue;
        if (maxState < minState)
        {
            fields.Optional("maxState")?.AddError($"{maxState} is below minState, which is {minState}");
        }

        return entry with
        {
            Pattern = pattern,
            Headroom = ReadHeadroom(fields.Optional("headroom"), pattern),
            MinState = minState,
            MaxState = maxState,
        };
    }

    private int? ReadRequestType(Field? field)
    {
        if (field is null)
        {
            return null;
        }

        if (_model.RequestTypes.IsEmpty && !_model.Graph.IsEmpty)
        {
            field.AddError("the model has no request types to rank");
        }

        return _requestTypeNames.Resolve(field.ReadText(), field);
    }

    /// <summary>Reads the name of one of a request type's patterns, and returns its position in <see cref="Model.Patterns"/>.</summary>
    private int? ReadPattern(Field? field, int? requestType)
    {
        if (field is null)
        {
            return null;
        }

        var name = field.ReadText();
        if (requestType is not { } type)
        {
            return null;
        }

        var patternNames = _patternNamesByType[type];
        if (patternNames is null)
        {
            patternNames = new NameTable("pattern", _model.RequestTypes[type].Patterns.Select(pattern => pattern.Name));
            _patternNamesByType[type] = patternNames;
        }

        if (patternNames.Resolve(name, field) is not { } positionInType)
        {
            return null;
        }

        return _model.FirstPatternOf(type) + positionInType;
    }

    private ImmutableArray<PoolUnits> ReadHeadroom(Field? field, int? patternPosition)
    {
        if (field is null)
        {
            return [];
        }

        List<PoolUnits> headroom = [];
        foreach (var entry in _poolNames.DropRespelledKeys(field.ReadMap("a map from pool to units")))
        {
            var pool = _poolNames.Resolve(entry.Name, entry);
            var units = _amounts.ReadUnits(entry, min: 0);
            if (pool is null || units is null || patternPosition is null)
            {
                continue;
            }

            var pattern = _model.Patterns[patternPosition.Value];
            if (pattern.Uses.Any(use => use.Pool == pool))
            {
                headroom.Add(new PoolUnits(pool.Value, units.Value));
            }
            else
            {
                entry.AddError($"pattern {SafeText.Quote(pattern.Name)} does not use this pool");
            }
        }

        return [.. headroom];
    }
}
