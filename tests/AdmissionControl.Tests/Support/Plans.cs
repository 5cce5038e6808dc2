using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests;

/// <summary>Creates small models and plans, either fixed or random.</summary>
internal static class Plans
{
    /// <summary>Wraps text as a file that the readers accept.</summary>
    public static SourceFile Text(string text, string name = "file") => new(name, Encoding.UTF8.GetBytes(text));

    /// <summary>Creates a plan that ranks every pattern in the order of the model.</summary>
    public static Plan InFileOrder(Model model) =>
        new(model, [.. model.Patterns.Select((_, pattern) => new RankingEntry(model.TypeOf(pattern), pattern))]);

    /// <summary>Creates a plan with one request type, "flow", whose one pattern, "path", takes the same units from every pool.</summary>
    public static Plan Path(long units, params (string Name, long Capacity)[] pools)
    {
        var path = new Pattern("path", [.. pools.Select((_, pool) => new PoolUnits(pool, units))], HoldingSeconds: 1);
        var flow = new RequestType("flow", ArrivalRate: 1, HoldingSeconds: 1, Reward: 1, [path]);
        var model = new Model(pools.Select(pool => new Pool(pool.Name, pool.Capacity)), [flow]);
        return InFileOrder(model);
    }

    /// <summary>Creates a plan with one pool, "link", of which each "flow" takes one unit.</summary>
    public static Plan Link(long capacity) => Path(1, ("link", capacity));

    /// <summary>Creates a random model. Its names come from a small set, so two random models share some and differ in others.</summary>
    public static Model RandomModel(Random random)
    {
        List<Pool> pools = [];
        foreach (var name in RandomNames(random, "pool", maxCount: 5))
        {
            pools.Add(new Pool(name, Capacity: random.Next(12), Cost: random.Next(3) * 0.05));
        }

        List<RequestType> types = [];
        foreach (var name in RandomNames(random, "type", maxCount: 4))
        {
            types.Add(RandomRequestType(random, name, pools.Count));
        }

        return new Model(pools, types);
    }

    /// <summary>
    /// Creates a random model with any ranking that the format allows: repeats, gaps, blocks anywhere, headroom and state ranges.
    /// </summary>
    public static Plan RandomPlan(Random random)
    {
        var model = RandomModel(random);
        var reserveProbability = random.Next(3) / 2.0;
        var entries = random.Next(1, 3 * model.Patterns.Length);
        return new Plan(model, [.. Enumerable.Range(0, entries).Select(_ => RandomEntry(random, model, reserveProbability))]);
    }

    private static RequestType RandomRequestType(Random random, string name, int poolCount)
    {
        var arrivalRate = random.Next(1, 6);
        var reward = random.Next(1, 9);
        var patterns = RandomNames(random, "pattern", maxCount: 3).Select(pattern => RandomPattern(random, pattern, poolCount));
        return new RequestType(name, arrivalRate, HoldingSeconds: 1, reward, [.. patterns]);
    }

    private static Pattern RandomPattern(Random random, string name, int poolCount)
    {
        var pools = RandomSubset(random, poolCount).Take(3);
        var uses = pools.Select(pool => new PoolUnits(pool, random.Next(1, 4))).ToList();
        return new Pattern(name, [.. uses], HoldingSeconds: random.Next(1, 4) / 2.0);
    }

    private static RankingEntry RandomEntry(Random random, Model model, double reserveProbability)
    {
        var pattern = random.Next(model.Patterns.Length);
        var minState = 0;
        if (random.Next(5) == 0)
        {
            minState = random.Next(3);
        }

        var isBlock = random.Next(10) == 0;
        if (isBlock)
        {
            return new RankingEntry(model.TypeOf(pattern), null);
        }

        var reserves = random.NextDouble() < reserveProbability;
        List<PoolUnits> headroom = [];
        foreach (var use in model.Patterns[pattern].Uses)
        {
            if (random.Next(4) == 0)
            {
                headroom.Add(use with { Units = random.Next(4) });
            }
        }

        var maxState = long.MaxValue;
        if (random.Next(4) == 0)
        {
            maxState = minState + random.Next(3);
        }

        return new RankingEntry(model.TypeOf(pattern), pattern)
        {
            Reserves = reserves,
            Headroom = [.. headroom],
            MinState = minState,
            MaxState = maxState,
        };
    }

    private static IEnumerable<string> RandomNames(Random random, string prefix, int maxCount) =>
        RandomSubset(random, maxCount).Select(number => prefix + number);

    /// <summary>Picks at least one of the numbers below <paramref name="count"/>, in random order.</summary>
    private static int[] RandomSubset(Random random, int count)
    {
        var all = Enumerable.Range(0, count).ToArray();
        random.Shuffle(all);
        return all[..random.Next(1, count + 1)];
    }
}
