using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Prices that rise exponentially as a pool fills, and are the same for every pool at the same share of its capacity.</summary>
/// <param name="FullPrice">The price of a unit in a full pool, as a multiple of the lowest value of any class.</param>
/// <param name="Range">The price in a full pool divided by that in an empty one.</param>
internal readonly record struct ExponentialPrices(double FullPrice, double Range)
{
    private const int MaxSteps = 100;

    /// <summary>The prices for a pool of whose traffic nothing is known.</summary>
    public static ExponentialPrices Steering { get; } = new(FullPrice: 0.25, Range: 100);

    /// <summary>The price of a unit when this share of a pool is free, as a multiple of the lowest value of any class.</summary>
    public double At(double freeShare) => FullPrice * Math.Pow(Range, -freeShare);

    /// <param name="lowestValue">The lowest value of any class.</param>
    public ImmutableArray<PriceCurve> ToCurves(Model model, double lowestValue)
    {
        var prices = this;
        return [.. model.Pools.Select((_, pool) => prices.ToCurve(model, pool, lowestValue))];
    }

    /// <summary>Creates one pool's curve. One with no capacity gets the largest pool's, which shrinks to fit any other.</summary>
    public PriceCurve ToCurve(Model model, int pool, double lowestValue)
    {
        var capacity = model.Pools[pool].Capacity;
        if (capacity == 0)
        {
            capacity = Math.Max(1, model.Pools.Max(other => other.Capacity));
        }

        var step = ((capacity - 1) / MaxSteps) + 1;
        var stepCount = (int)(capacity / step);
        var prices = new double[stepCount + 1];
        for (var position = 0; position < prices.Length; position++)
        {
            var freeShare = Math.Min(1, (position + 0.5) / stepCount);
            prices[position] = lowestValue * At(freeShare);
        }

        return new PriceCurve(step, prices);
    }
}
