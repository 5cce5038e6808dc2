using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>
/// Works out by brute force what the contract allows for a request that may be bidirectional, have a backup or give its path. A choice
/// is all that such a request takes: one <see cref="Way"/>, or with a backup two, of which the first is the main one.
/// </summary>
internal sealed class FlowOracle(Plan plan, Occupancy occupancy, RouteTerms terms)
{
    private const double RelativeTolerance = 1e-9;

    private readonly Model _model = plan.Model;
    private readonly RouteClass _class = plan.Model.Routing.Classes.Single(serviceClass => serviceClass.Name == terms.Class);
    private readonly ILookup<string, Pool> _poolsByLink = plan.Model.Pools
        .Where(pool => pool.Ends is not null)
        .ToLookup(pool => pool.Ends!.Link);

    private List<Option>? _whenIdle;

    /// <summary>Whether some choice must be found whenever there is one. In the other cases the problem is NP-hard.</summary>
    public bool MustBeFound => !NeedsBoundedPairSearch && !HasTwoLatencyLimits;

    /// <summary>Whether the choice must be the cheapest too.</summary>
    public bool MustBeCheapest => MustBeFound && terms.Limits.MaxLatencyNs is null;

    /// <summary>If the pools of a link differ in latency, the way out and the way back are two sums to keep within the limit.</summary>
    public bool HasTwoLatencyLimits =>
        terms is { IsBidirectional: true, Limits.MaxLatencyNs: not null }
        && _poolsByLink.Any(link => link.DistinctBy(pool => pool.Ends!.LatencyNs).Count() > 1);

    private bool NeedsBoundedPairSearch
    {
        get
        {
            var hasRiskGroups = _model.Pools.Any(pool => pool.Ends is { RiskGroups.IsEmpty: false });
            var limitsLength = terms.Limits.MaxHops is not null || terms.Limits.MaxLatencyNs is not null;
            return terms.HasBackup && terms.Path is null && (hasRiskGroups || limitsLength);
        }
    }

    private List<Option> WhenIdle => _whenIdle ??= ListOptionsWhenIdle();

    public static bool IsAtMost(double price, double limit) => price <= limit + (RelativeTolerance * Math.Max(1, limit));

    public static void AssertClose(double expected, double actual) =>
        Assert.True(IsAtMost(actual, expected) && IsAtMost(expected, actual), $"Expected {expected}, but got {actual}.");

    /// <summary>The choices that have room now. They are in order of the price of their main way, and then of their backup.</summary>
    public IEnumerable<Way[]> ListChoices() => Combine(WhenIdle.FindAll(option => option.HasRoom));

    public bool HasChoiceWhenIdle() => Combine(WhenIdle).Any();

    /// <summary>The ways that have room now and cost least, each taken alone.</summary>
    public IEnumerable<Way> ListCheapestWays() =>
        WhenIdle.Where(option => option.HasRoom && IsAtMost(option.Price, WhenIdle[0].Price)).Select(option => option.Way);

    /// <summary>The price of the cheapest choice that has room now, or null if there is none.</summary>
    public double? FindLeastPrice()
    {
        var options = WhenIdle.FindAll(option => option.HasRoom);
        var least = double.PositiveInfinity;
        foreach (var main in options.Where(option => IsAllowedAsMain(option.Way)))
        {
            if (!terms.HasBackup)
            {
                return main.Price;
            }

            var backups = options.TakeWhile(other => main.Price + other.Price < least);
            if (backups.FirstOrDefault(other => !main.Risks.Overlaps(other.Risks)) is { } backup)
            {
                least = main.Price + backup.Price;
            }
        }

        return double.IsFinite(least) ? least : null;
    }

    /// <summary>Asserts all that a choice must be, apart from having room now.</summary>
    public void AssertIsValid(Way[] choice)
    {
        Assert.Equal(terms.HasBackup ? 2 : 1, choice.Length);
        Assert.True(IsAllowedAsMain(choice[0]), "The main path is not the given one.");
        Assert.All(choice, way => Assert.True(IsWhole(way), $"{way} is not a simple path between the ends, with its way back."));
        Assert.All(choice, way => Assert.True(IsWithinLimits(way), $"{way} passes a limit."));
        Assert.All(choice, way => Assert.True(Fits(way, occupancy.Capacity), $"{way} is too narrow."));
        Assert.True(choice.Length == 1 || AreDisjoint(choice[0], choice[1]), "The two paths share a link or a risk group.");
    }

    public bool HasRoom(Way way) => Fits(way, occupancy.Room);

    /// <summary>Whether the model still has a way of a lease, and it has room and is within the limits.</summary>
    public bool Works(Way way) => way.Hops.All(hop => hop.Pool >= 0) && HasRoom(way) && IsWithinLimits(way);

    public bool AreDisjoint(Way first, Way second) => !RisksOf(first).Overlaps(RisksOf(second));

    public bool IsWithinLimits(Way way)
    {
        var limits = terms.Limits;
        return way.Out.Length <= (limits.MaxHops ?? int.MaxValue)
            && way.Out.Sum(hop => EndsOf(hop).LatencyNs) <= (limits.MaxLatencyNs ?? long.MaxValue)
            && way.Back.Sum(hop => EndsOf(hop).LatencyNs) <= (limits.MaxLatencyNs ?? long.MaxValue)
            && !way.Out.Any(hop => limits.AvoidLinks.Contains(EndsOf(hop).Link) || limits.AvoidNodes.Contains(hop.To));
    }

    /// <summary>What a new request for the bandwidth beyond <paramref name="held"/> would pay, with that much on these ways.</summary>
    public double PriceOf(IEnumerable<Way> choice, long held = 0)
    {
        if (plan.Prices.IsEmpty)
        {
            return 0;
        }

        var pricePerSecond = 0.0;
        foreach (var (pool, crossings) in choice.SelectMany(way => way.Hops).CountBy(hop => hop.Pool))
        {
            var freeBefore = occupancy.Room(pool) - ((Int128)crossings * held);
            var freeAfter = occupancy.Room(pool) - ((Int128)crossings * terms.Bandwidth);
            pricePerSecond += (_model.Pools[pool].Cost * (double)(freeBefore - freeAfter)) + AreaUnderCurve(pool, freeAfter, freeBefore);
        }

        return pricePerSecond * _class.HoldingSeconds;
    }

    /// <summary>A way back carries traffic, and so earns as much again. A backup does not.</summary>
    public double RewardBeyond(long held) =>
        _class.Value * (terms.Bandwidth - held) * _class.HoldingSeconds * (terms.IsBidirectional ? 2 : 1);

    public bool IsWorthItsPrice(Way[] choice, long held = 0)
    {
        var hasForecast = !_model.Routing.Demands.IsEmpty || !_model.RequestTypes.IsEmpty;
        return !hasForecast || _class.AlwaysAdmit || IsAtMost(PriceOf(choice, held), RewardBeyond(held));
    }

    private IEnumerable<Way[]> Combine(List<Option> options)
    {
        var mains = options.Where(option => IsAllowedAsMain(option.Way));
        if (!terms.HasBackup)
        {
            return mains.Select(main => new[] { main.Way });
        }

        return mains.SelectMany(
            main => options.Where(other => !main.Risks.Overlaps(other.Risks)),
            (main, backup) => new[] { main.Way, backup.Way });
    }

    private List<Option> ListOptionsWhenIdle()
    {
        var ways = SimplePaths.Between(_model, terms.Source, terms.Target).SelectMany(AddEachWayBack);
        var usable = ways.Where(way => Fits(way, occupancy.Capacity) && IsWithinLimits(way));
        var options = usable.Select(way => new Option(way, HasRoom(way) ? PriceOf([way]) : double.PositiveInfinity, RisksOf(way)));
        return [.. options.OrderBy(option => option.Price)];
    }

    private IEnumerable<Way> AddEachWayBack(Crossing[] path)
    {
        List<Crossing[]> waysBack = [[]];
        foreach (var hop in terms.IsBidirectional ? path : [])
        {
            var steps = Enumerable.Range(0, _model.Pools.Length).Select(pool => new Crossing(pool, hop.To, hop.From));
            var stepsBack = steps.Where(step => IsStepBack(step, hop)).ToList();
            waysBack = [.. waysBack.SelectMany(_ => stepsBack, (rest, step) => (Crossing[])[step, .. rest])];
        }

        return waysBack.Select(back => new Way(path, back));
    }

    private bool IsAllowedAsMain(Way way) =>
        terms.Path is null || way.Out.Select(hop => _model.Pools[hop.Pool].Name).SequenceEqual(terms.Path.Pools);

    private bool IsWhole(Way way)
    {
        string[] nodes = [terms.Source, .. way.Out.Select(hop => hop.To)];
        var isJoined = way.Out.Select(hop => hop.From).SequenceEqual(nodes[..^1]) && nodes[^1] == terms.Target;
        if (!isJoined || nodes.Distinct().Count() < nodes.Length || !way.Out.All(CanCross))
        {
            return false;
        }

        return way.Back.Length == (terms.IsBidirectional ? way.Out.Length : 0)
            && way.Back.Index().All(step => IsStepBack(step.Item, way.Out[^(step.Index + 1)]));
    }

    private bool IsStepBack(Crossing step, Crossing hop) =>
        step.From == hop.To && step.To == hop.From && CanCross(step) && EndsOf(step).Link == EndsOf(hop).Link;

    private bool CanCross(Crossing hop)
    {
        if (_model.Pools[hop.Pool].Ends is not { } ends)
        {
            return false;
        }

        return (ends.From == hop.From && ends.To == hop.To) || (ends.TwoWay && ends.From == hop.To && ends.To == hop.From);
    }

    private bool Fits(Way way, Func<int, long> roomOf) =>
        way.Hops.CountBy(hop => hop.Pool).All(use => (Int128)use.Value * terms.Bandwidth <= roomOf(use.Key));

    /// <summary>A link is one physical thing, so it is in a risk group if any of its pools is.</summary>
    private HashSet<string> RisksOf(Way way)
    {
        var links = way.Out.Select(hop => EndsOf(hop).Link).ToList();
        var groups = links.SelectMany(link => _poolsByLink[link]).SelectMany(pool => pool.Ends!.RiskGroups);
        return [.. links, .. groups.Select(group => $"group {group}")];
    }

    /// <summary>Sums the price of each step times the units taken from it. Units are sliced, so that all edges are whole.</summary>
    private double AreaUnderCurve(int pool, Int128 freeAfter, Int128 freeBefore)
    {
        var prices = plan.Prices[pool].Prices;
        var lastStep = prices.Length - 1;
        var slices = Math.Max(1, lastStep);
        var slicesPerStep = Int128.Min((Int128)plan.Prices[pool].Step * slices, occupancy.Capacity(pool));
        var area = 0.0;
        for (var step = 0; step <= lastStep; step++)
        {
            var start = Int128.Max(freeAfter * slices, step * slicesPerStep);
            var end = Int128.Min(freeBefore * slices, step == lastStep ? Int128.MaxValue : (step + 1) * slicesPerStep);
            area += prices[step] * (double)Int128.Max(0, end - start);
        }

        return area / slices;
    }

    private PoolEnds EndsOf(Crossing hop) => _model.Pools[hop.Pool].Ends!;

    /// <param name="Price">It is infinite if the way has no room now.</param>
    private sealed record Option(Way Way, double Price, HashSet<string> Risks)
    {
        public bool HasRoom => double.IsFinite(Price);
    }
}
