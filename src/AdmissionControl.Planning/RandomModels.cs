using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Generates random models like those of the paper's section 5, with 2 to 5 request types and 10 to 20 pools. The paper gives
/// its other parameters in an e-companion, so the other ranges here are our own.
/// </summary>
public static class RandomModels
{
    /// <summary>The offered load in units, as a multiple of the total capacity.</summary>
    private const double TargetLoad = 1.2;

    /// <summary>Generates the model for a seed. A count that is not given is drawn from the paper's range.</summary>
    public static Model Draw(long seed, int? poolCount = null, int? typeCount = null)
    {
        // The order of the draws decides which model a seed gives, so it must not change.
        var random = new SeededRandom(seed, SeedOffsets.ModelGeneration);

        List<Pool> pools = [];
        foreach (var number in Enumerable.Range(1, poolCount ?? DrawInteger(random, 10, 20)))
        {
            var capacity = DrawInteger(random, 5, 20);
            var cost = DrawReal(random, 0.1, 10);
            pools.Add(new Pool($"p{number}", capacity, cost));
        }

        List<RequestType> types = [];
        foreach (var number in Enumerable.Range(1, typeCount ?? DrawInteger(random, 2, 5)))
        {
            types.Add(DrawRequestType(random, $"t{number}", pools));
        }

        var rateFactor = TargetLoad * pools.Sum(pool => pool.Capacity) / types.Sum(OfferedUnits);
        return new Model(pools, types.Select(type => type with { ArrivalRate = RoundToFourDigits(rateFactor * type.ArrivalRate) }));
    }

    private static RequestType DrawRequestType(SeededRandom random, string name, List<Pool> pools)
    {
        var holdingSeconds = DrawReal(random, 0.5, 3);

        var patternCount = DrawInteger(random, 2, 10);
        List<Pattern> patterns = [];
        for (var number = 1; number <= patternCount; number++)
        {
            patterns.Add(new Pattern($"i{number}", [.. DrawUses(random, pools.Count)], holdingSeconds));
        }

        var arrivalRate = DrawReal(random, 1, 10);

        // The reward is a multiple of the mean cost, so that most patterns are profitable and some are not.
        var meanCostRate = patterns.Average(pattern => pattern.Uses.Sum(use => use.Units * pools[use.Pool].Cost));
        var meanCost = holdingSeconds * meanCostRate;
        var reward = RoundToFourDigits(meanCost * DrawReal(random, 1.5, 6));

        return new RequestType(name, arrivalRate, holdingSeconds, reward, [.. patterns]);
    }

    private static List<PoolUnits> DrawUses(SeededRandom random, int poolCount)
    {
        // A pool that is drawn twice is used once.
        var drawCount = DrawInteger(random, 1, 4);
        SortedSet<int> pools = [];
        for (var draw = 0; draw < drawCount; draw++)
        {
            pools.Add(random.Below(poolCount));
        }

        List<PoolUnits> uses = [];
        foreach (var pool in pools)
        {
            uses.Add(new PoolUnits(pool, DrawInteger(random, 1, 3)));
        }

        return uses;
    }

    /// <summary>The mean number of units that a type would hold if it were never blocked and used its patterns equally.</summary>
    private static double OfferedUnits(RequestType type)
    {
        var meanUnits = type.Patterns.Average(pattern => pattern.Uses.Sum(use => use.Units));
        return type.ArrivalRate * type.HoldingSeconds * meanUnits;
    }

    /// <summary>Draws uniformly from <paramref name="min"/> to <paramref name="max"/>, both included.</summary>
    private static int DrawInteger(SeededRandom random, int min, int max) => min + random.Below(max - min + 1);

    private static double DrawReal(SeededRandom random, double min, double max) =>
        RoundToFourDigits(min + (random.Uniform() * (max - min)));

    private static double RoundToFourDigits(double value) => double.Parse($"{value:G4}", provider: null);
}
