using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>
/// A network and its traffic. Pools, request types and patterns are identified by their positions in <see cref="Pools"/>,
/// <see cref="RequestTypes"/> and <see cref="Patterns"/>.
/// </summary>
public sealed class Model
{
    private readonly int[] _firstPatternOfType;
    private readonly int[] _typeOfPattern;

    public Model(IEnumerable<Pool> pools, IEnumerable<RequestType> requestTypes)
        : this(pools, requestTypes, Routing.None)
    {
    }

    /// <param name="routing">If it has no classes and some pool has ends, the model gets the default class.</param>
    internal Model(IEnumerable<Pool> pools, IEnumerable<RequestType> requestTypes, Routing routing)
    {
        Pools = [.. pools];
        Graph = new RoutingGraph(Pools, routing.Nodes);
        Routing = routing;
        if (routing.Classes.IsEmpty && !Graph.IsEmpty)
        {
            Routing = routing with { Classes = [new RouteClass(RouteClass.DefaultName, RouteClass.DefaultSizes(Pools))] };
        }

        RequestTypes = [.. requestTypes];
        Patterns = [.. RequestTypes.SelectMany(type => type.Patterns)];

        _typeOfPattern = [.. RequestTypes.SelectMany((type, position) => Enumerable.Repeat(position, type.Patterns.Length))];
        _firstPatternOfType = new int[RequestTypes.Length];
        for (var type = 1; type < RequestTypes.Length; type++)
        {
            _firstPatternOfType[type] = _firstPatternOfType[type - 1] + RequestTypes[type - 1].Patterns.Length;
        }
    }

    public ImmutableArray<Pool> Pools { get; }

    public ImmutableArray<RequestType> RequestTypes { get; }

    /// <summary>The patterns of all request types, in file order. The patterns of one type are therefore adjacent.</summary>
    public ImmutableArray<Pattern> Patterns { get; }

    public bool HasCongestion => Patterns.Any(pattern => pattern.Congestion is not null);

    /// <summary>The classes and the forecast of requests by their ends.</summary>
    internal Routing Routing { get; }

    /// <summary>The graph of the pools that have ends.</summary>
    internal RoutingGraph Graph { get; }

    /// <summary>Whether the model expects any traffic, of either kind.</summary>
    internal bool HasForecast => !RequestTypes.IsEmpty || !Routing.Demands.IsEmpty;

    public int TypeOf(int pattern) => _typeOfPattern[pattern];

    public int FirstPatternOf(int requestType) => _firstPatternOfType[requestType];

    public int PatternCountOf(int requestType) => RequestTypes[requestType].Patterns.Length;

    public IEnumerable<int> PatternsOf(int requestType) => Enumerable.Range(FirstPatternOf(requestType), PatternCountOf(requestType));

    /// <summary>The arrival rate of the pattern's request type.</summary>
    public double ArrivalRate(int pattern) => RequestTypes[TypeOf(pattern)].ArrivalRate;

    /// <summary>The mean number of leases that the pattern would carry if it took every arrival of its type.</summary>
    public double OfferedLoad(int pattern) => ArrivalRate(pattern) * Patterns[pattern].HoldingSeconds;

    /// <summary>What one lease of the pattern costs per second.</summary>
    public double CostRate(int pattern) => Patterns[pattern].Uses.Sum(use => Pools[use.Pool].Cost * use.Units);

    /// <summary>The reward of one admission, minus the expected cost of its units. Congestion is not counted.</summary>
    public double NetRevenue(int pattern)
    {
        var reward = RequestTypes[TypeOf(pattern)].Reward;
        var expectedCost = CostRate(pattern) * Patterns[pattern].HoldingSeconds;
        return reward - expectedCost;
    }

    /// <summary>Multiplies every capacity (rounding down), arrival rate and demand, and scales congestion costs to match.</summary>
    /// <exception cref="OverflowException">A capacity no longer fits in 64 bits.</exception>
    public Model Scale(decimal factor)
    {
        var scaledTraffic = WithLoad((double)factor).WithCongestion(cost => cost.Scale((double)factor));
        var scaledPools = Pools.Select(pool => pool with { Capacity = (long)(pool.Capacity * factor) });
        return scaledTraffic.WithPools(scaledPools);
    }

    public Model WithoutCongestion() => WithCongestion(_ => null);

    /// <summary>Replaces each congestion cost with the result of <paramref name="change"/>. A null result removes the cost.</summary>
    public Model WithCongestion(Func<CongestionCost, CongestionCost?> change)
    {
        if (!HasCongestion)
        {
            return this;
        }

        var requestTypes = RequestTypes.Select(type => type with { Patterns = [.. type.Patterns.Select(ChangePattern)] });
        return WithRequestTypes(requestTypes);

        Pattern ChangePattern(Pattern pattern)
        {
            if (pattern.Congestion is null)
            {
                return pattern;
            }

            return pattern with { Congestion = change(pattern.Congestion) };
        }
    }

    /// <summary>Replaces the capacities of the named pools. Other pools keep theirs.</summary>
    public Model WithCapacities(IReadOnlyDictionary<string, long> capacities)
    {
        var pools = Pools.Select(pool => pool with { Capacity = capacities.GetValueOrDefault(pool.Name, pool.Capacity) });
        return WithPools(pools);
    }

    /// <summary>Multiplies every arrival rate and demand.</summary>
    public Model WithLoad(double factor)
    {
        var requestTypes = RequestTypes.Select(type => type with { ArrivalRate = type.ArrivalRate * factor });
        var demands = Routing.Demands.Select(demand => demand with { Traffic = demand.Traffic * factor });
        return new Model(Pools, requestTypes, Routing with { Demands = [.. demands] });
    }

    internal Model WithPools(IEnumerable<Pool> pools) => new(pools, RequestTypes, Routing);

    internal Model WithRequestTypes(IEnumerable<RequestType> requestTypes) => new(Pools, requestTypes, Routing);

    internal Model WithRouting(Routing routing) => new(Pools, RequestTypes, routing);
}
