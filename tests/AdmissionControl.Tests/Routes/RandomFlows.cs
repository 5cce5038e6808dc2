using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>Creates random networks, and requests on them that may be bidirectional, have a backup or give their path.</summary>
internal sealed class RandomFlows(Random random)
{
    // Its multiples are far from every power of two, where a double could not tell which step a single unit is in.
    private const long HugeStep = 1_000_000_000_000_000_000;
    private const long Half = 1L << 62;

    /// <summary>Whether capacities and bandwidths are near 2^63, where a sum or a doubling would overflow.</summary>
    public bool IsHuge { get; init; }

    public int RiskGroups { get; init; }

    /// <summary>Whether the pools of one link may differ in latency.</summary>
    public bool HasUnevenLatencies { get; init; }

    /// <summary>Whether every pool is free until it is nearly full, and then dear. It then matters which units are priced.</summary>
    public bool HasSteepPrices { get; init; }

    /// <summary>
    /// Whether the chain is cheap, and the next links are dear bridges that overlap along it. The cheapest path is then the whole chain,
    /// which often cuts every second path. Wholly random graphs seldom have such a trap.
    /// </summary>
    public bool InvitesTraps { get; init; }

    /// <summary>Has links of one pool, of a pool each way and of a two-way pool. Some are parallel, and some have a further pool.</summary>
    public Plan Plan(int nodeCount, int linkCount)
    {
        List<Pool> pools = [];
        foreach (var (link, (from, to)) in PickLinks(nodeCount).Take(linkCount).Index())
        {
            var ends = new PoolEnds($"n{from}", $"n{to}", $"link{link}") { LatencyNs = random.Next(6), RiskGroups = [.. PickGroups()] };
            foreach (var poolEnds in PickPoolsOf(ends))
            {
                var latencyNs = HasUnevenLatencies ? random.Next(6) : ends.LatencyNs;
                var isDear = InvitesTraps && link >= nodeCount - 1;
                var cost = random.Pick(0, 0, 0, 0.25) + (isDear ? 16 : 0);
                pools.Add(new Pool($"p{pools.Count}", Capacity(), cost) { Ends = poolEnds with { LatencyNs = latencyNs } });
            }
        }

        pools.Insert(random.Next(pools.Count), new Pool("no-ends", Capacity()));
        var cheap = new RouteClass("cheap", [new SizeShare(1, 1)]) { Value = random.Pick(0.5, 1, 2), HoldingSeconds = 2 };
        RouteClass[] classes = [cheap, cheap with { Name = "gold", Value = 8 }, cheap with { Name = "sure", AlwaysAdmit = true }];
        var routing = new Routing { Classes = [.. classes], Demands = random.Next(4) > 0 ? [new RouteDemand("n0", "n1", Traffic: 1)] : [] };
        return WithPrices(new Plan(new Model(pools, requestTypes: [], routing), Ranking: []));
    }

    /// <summary>Adds the request type "typed". Its patterns reserve nothing, so a request gets the first that has room.</summary>
    public Plan WithRequestType(Plan plan)
    {
        var model = plan.Model;
        List<Pattern> patterns = [];
        for (var pattern = 0; pattern < 3; pattern++)
        {
            var pools = new[] { random.Next(model.Pools.Length), random.Next(3) }.Distinct().Take(random.Next(1, 3));
            patterns.Add(new Pattern($"pattern{pattern}", [.. pools.Select(pool => new PoolUnits(pool, Bandwidth()))], HoldingSeconds: 1));
        }

        var type = new RequestType("typed", ArrivalRate: 1, HoldingSeconds: 1, Reward: 1, [.. patterns]);
        var ranking = patterns.Select((_, pattern) => new RankingEntry(0, pattern) { Reserves = false });
        return plan with { Model = model.WithRequestTypes([type]), Ranking = [.. ranking] };
    }

    /// <summary>Replaces the prices. There may be none, and many are zero or equal.</summary>
    public Plan WithPrices(Plan plan)
    {
        var maxPrices = random.Pick(0, 1, 1, 1, 3, 3);
        return plan with { Prices = maxPrices == 0 ? [] : [.. plan.Model.Pools.Select(pool => Curve(pool, maxPrices))] };
    }

    public long Capacity() => IsHuge ? random.Pick(long.MaxValue, long.MaxValue, long.MaxValue - 1, Half, Half - 1) : random.Next(2, 24);

    public long Bandwidth() => IsHuge ? random.Pick(1, Half / 2, Half - 1, Half - 1, Half, long.MaxValue) : random.Pick(1, 1, 2, 3, 5);

    /// <summary>Partly fills the pools, and then gives a few another capacity, which may be below their use.</summary>
    public Occupancy Occupancy(Model model)
    {
        var occupancy = new Occupancy(model);
        for (var pool = 0; pool < model.Pools.Length; pool++)
        {
            var used = IsHuge ? random.Pick(0, 0, 1, 2, Half - 1) : random.NextInt64(occupancy.Capacity(pool) + 1);
            occupancy.Free[pool] -= used;
            if (random.Next(15) == 0)
            {
                occupancy.SetCapacity(pool, random.Pick(0, Capacity()));
            }
        }

        return occupancy;
    }

    /// <summary>A request with no limits, no backup and no way back.</summary>
    public RouteTerms Terms(Model model)
    {
        var (source, target) = RandomGraphs.TwoOf(random, model.Graph.Nodes.Length);
        var serviceClass = random.Pick([.. model.Routing.Classes]).Name;
        return new RouteTerms(model.Graph.Nodes[source], model.Graph.Nodes[target], Bandwidth(), serviceClass);
    }

    /// <summary>A request of any kind.</summary>
    public RouteTerms AnyTerms(Model model)
    {
        var terms = Terms(model) with { IsBidirectional = random.Next(3) == 0, HasBackup = random.Next(3) == 0 };
        terms = random.Next(4) == 0 ? terms with { Limits = Limits(model, terms) } : terms;
        return random.Next(5) == 0 ? WithGivenPath(model, terms) : terms;
    }

    public RouteLimits Limits(Model model, RouteTerms terms) => new()
    {
        MaxHops = random.Pick<int?>(null, null, random.Next(1, 6)),
        MaxLatencyNs = random.Pick<long?>(null, null, random.Next(2, 16)),
        AvoidLinks = RouteLimits.ToSet(model.Graph.Links.Where(_ => random.Next(15) == 0)),
        AvoidNodes = RouteLimits.ToSet(model.Graph.Nodes.Except([terms.Source, terms.Target]).Where(_ => random.Next(15) == 0)),
    };

    /// <summary>Gives any one of the paths between the ends, if there is one.</summary>
    public RouteTerms WithGivenPath(Model model, RouteTerms terms)
    {
        var paths = SimplePaths.Between(model, terms.Source, terms.Target);
        if (paths.Count == 0)
        {
            return terms;
        }

        var path = paths[random.Next(paths.Count)];
        return terms with { Path = new GivenPath([.. path.Select(hop => model.Pools[hop.Pool].Name)]) };
    }

    /// <summary>A chain through all the nodes comes first, so that the graph is usually connected. The list has no end.</summary>
    private IEnumerable<(int From, int To)> PickLinks(int nodeCount)
    {
        var last = nodeCount - 1;
        for (var node = 0; node < last; node++)
        {
            yield return (node, node + 1);
        }

        var bridgedTo = 0;
        while (InvitesTraps && bridgedTo < last)
        {
            var from = Math.Max(0, bridgedTo - 1);
            bridgedTo = Math.Min(last, bridgedTo + random.Next(2, 4));
            yield return (from, bridgedTo);
        }

        while (true)
        {
            yield return RandomGraphs.TwoOf(random, nodeCount);
        }
    }

    private IEnumerable<string> PickGroups()
    {
        var count = RiskGroups == 0 ? 0 : random.Pick(0, 1, 1, 2);
        return Enumerable.Range(0, count).Select(_ => $"g{random.Next(RiskGroups)}").Distinct();
    }

    private PoolEnds[] PickPoolsOf(PoolEnds forward)
    {
        var backward = forward with { From = forward.To, To = forward.From };
        var twoWay = forward with { TwoWay = true };
        PoolEnds[] pools = random.Next(8) switch
        {
            0 => [random.Pick(forward, backward)],
            < 4 => [forward, backward],
            _ => [twoWay],
        };
        return random.Next(7) == 0 ? [.. pools, random.Pick(forward, backward, twoWay) with { RiskGroups = [] }] : pools;
    }

    private PriceCurve Curve(Pool pool, int maxPrices)
    {
        if (pool.Ends is null)
        {
            return PriceCurve.Zero;
        }

        var prices = Enumerable.Range(0, random.Next(1, maxPrices + 1)).Select(_ => random.Pick(0, 0, 0.25, 0.5, 1, 4));
        return new PriceCurve(IsHuge ? HugeStep : random.Next(1, 6), HasSteepPrices ? [4, 0] : prices.OrderDescending());
    }
}
