using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// A policy that gives each arrival the pattern of highest value, and blocks it if every value is negative. A pattern's value is its
/// net revenue less the current prices of its pools. An instance is not thread-safe.
/// </summary>
internal sealed class PricePolicy(Model model, PriceTable table)
{
    /// <summary>
    /// The value of each pattern of the last arrival's type, from that type's first pattern on. It is −∞ if the pattern does not fit.
    /// </summary>
    public double[] PatternValues { get; } = new double[model.RequestTypes.Max(type => type.Patterns.Length)];

    /// <summary>
    /// For each <see cref="PoolUse"/> of those patterns, in order, the pattern's value if that one pool were free of charge and had
    /// room. This is the most that the pattern could pay for the pool.
    /// </summary>
    public double[] ValuesWithoutPool { get; } = new double[model.RequestTypes.Max(CountPoolUses)];

    /// <summary>Decides one arrival, as a <see cref="Policy"/>, and updates both arrays of values.</summary>
    public int Choose(int type, Occupancy occupancy, SeededRandom _)
    {
        var firstPattern = model.FirstPatternOf(type);
        var patternCount = model.PatternCountOf(type);

        var best = Policies.Block;
        var bestValue = 0.0;
        var firstSlot = 0;
        for (var offset = 0; offset < patternCount; offset++)
        {
            var pattern = firstPattern + offset;
            var uses = table.PoolUses[pattern];
            var value = Evaluate(pattern, uses, occupancy, ValuesWithoutPool.AsSpan(firstSlot, uses.Length));
            PatternValues[offset] = value;
            firstSlot += uses.Length;

            // A pattern wins a tie with blocking, and loses a tie with an earlier pattern.
            if (value > bestValue || (value == bestValue && best == Policies.Block))
            {
                best = pattern;
                bestValue = value;
            }
        }

        return best;
    }

    private static int CountPoolUses(RequestType type) => type.Patterns.Sum(pattern => pattern.Uses.Length);

    /// <summary>Returns a pattern's value, and fills in its part of <see cref="ValuesWithoutPool"/>.</summary>
    private double Evaluate(int pattern, PoolUse[] uses, Occupancy occupancy, Span<double> valuesWithoutPool)
    {
        if (uses.Length == 0)
        {
            return double.NegativeInfinity;
        }

        // To avoid a second buffer, the span holds each pool's price until the value is known.
        var prices = valuesWithoutPool;
        var value = table.NetRevenueAt(pattern, occupancy);
        var fullPools = 0;
        var lastFullUse = 0;
        for (var use = 0; use < uses.Length; use++)
        {
            var price = table.PriceOf(uses[use], occupancy.Room(uses[use].Pool));
            prices[use] = price;
            if (double.IsFinite(price))
            {
                value -= price;
            }
            else
            {
                fullPools++;
                lastFullUse = use;
            }
        }

        if (fullPools == 0)
        {
            for (var use = 0; use < valuesWithoutPool.Length; use++)
            {
                valuesWithoutPool[use] = value + prices[use];
            }

            return value;
        }

        // A pattern that is stopped by exactly one full pool would still pay for room in that pool.
        valuesWithoutPool.Fill(double.NegativeInfinity);
        if (fullPools == 1)
        {
            valuesWithoutPool[lastFullUse] = value;
        }

        return double.NegativeInfinity;
    }
}
