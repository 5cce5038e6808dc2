using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// A version of a model that is small enough to simulate in seconds, for planning in place of the original. Most models are small
/// enough already, and are used unchanged.
/// </summary>
/// <remarks>
/// If a model's demands have too many leases, they get <see cref="CoarseSizes"/>. If its request types have, its traffic and capacities are
/// scaled down together. Request types and classes that stay far longer than the others are sped up, in a way that keeps their offered
/// load and their revenue per second.
/// </remarks>
internal sealed class ScaledModel
{
    private const double MaxOfferedLeases = 30_000;
    private const double MaxArrivalsPerHoldingTime = 100_000;

    // A search takes longer in a larger graph, so the demands' leases are also limited by their number times that of the arcs.
    private const double MaxLeasesTimesArcs = 3e7;
    private const double MinRoutedLeases = 5_000;

    // A pool is never scaled below the capacity for this many of its largest leases.
    private const int MinLeasesPerPool = 4;

    // A curve keeps its step if that is within this share of the right one, since the step is a common factor of the sizes.
    private const double StepTolerance = 0.1;

    private readonly Model _original;

    // The mean size of a request by its ends in the original, as a share of that in the scaled model.
    private readonly double _sizeRatio;

    public ScaledModel(Model original)
    {
        _original = original;

        var maxRoutedLeases = Math.Clamp(MaxLeasesTimesArcs / Math.Max(1, original.Graph.Arcs.Length), MinRoutedLeases, MaxOfferedLeases);
        var coarse = CoarseSizes.Limit(original, maxRoutedLeases);
        _sizeRatio = CoarseSizes.MeanSize(original) / CoarseSizes.MeanSize(coarse);

        var timeScales = TimeScales.From(coarse);
        Scale = Math.Min(1, MaxOfferedLeases / timeScales.OfferedLeases);
        var holdingSecondsLimit = MaxArrivalsPerHoldingTime / (Scale * timeScales.ArrivalRate);
        if (Scale == 1 && timeScales.MaxHoldingSeconds <= holdingSecondsLimit)
        {
            Model = coarse;
        }
        else
        {
            Model = ScaleTraffic(coarse, Scale, holdingSecondsLimit).WithPools(ScalePools(coarse, Scale));
        }
    }

    /// <summary>The model to simulate.</summary>
    public Model Model { get; }

    /// <summary>The size of <see cref="Model"/>, as a share of the original's.</summary>
    public double Scale { get; }

    /// <summary>How many leases of the mean size a pool of <see cref="Model"/> holds, as a share of what the original's does.</summary>
    public double LeaseScale => Scale * _sizeRatio;

    public bool IsOriginal => Model == _original;

    /// <summary>Divides a type's holding times by a factor, with more arrivals and smaller rewards to make up for it.</summary>
    public static RequestType SpeedUp(RequestType type, double factor) => type with
    {
        ArrivalRate = type.ArrivalRate * factor,
        HoldingSeconds = type.HoldingSeconds / factor,
        Reward = type.Reward / factor,
        Patterns = [.. type.Patterns.Select(pattern => pattern with { HoldingSeconds = pattern.HoldingSeconds / factor })],
    };

    /// <summary>Converts a plan for the original model into one for the scaled model.</summary>
    public Plan FromOriginal(Plan plan) => ConvertPlan(plan, Model, Scale) with { Prices = StretchCurves(plan.Prices, exponent: -1) };

    /// <summary>Converts a plan for the scaled model into one for the original model.</summary>
    public Plan ToOriginal(Plan plan) => ConvertPlan(plan, _original, 1 / Scale) with { Prices = CurvesToOriginal(plan.Prices) };

    /// <summary>Converts the price curves of the scaled model's pools into those of the original's.</summary>
    public ImmutableArray<PriceCurve> CurvesToOriginal(ImmutableArray<PriceCurve> curves) => StretchCurves(curves, exponent: 1);

    private static List<Pool> ScalePools(Model model, double scale)
    {
        var leaseSizesByPool = model.Patterns.SelectMany(pattern => pattern.Uses).ToLookup(use => use.Pool, use => (double)use.Units);

        var largestRouted = model.Routing.Classes.SelectMany(serviceClass => serviceClass.Sizes).Select(size => size.Units).Append(0).Max();
        List<Pool> pools = [];
        foreach (var (position, pool) in model.Pools.Index())
        {
            var largestLease = leaseSizesByPool[position].Append(pool.Ends is null ? 0 : largestRouted).Max();
            var capacity = (long)Math.Max(scale * pool.Capacity, MinLeasesPerPool * largestLease);
            pools.Add(pool with { Capacity = Math.Min(pool.Capacity, capacity) });
        }

        return pools;
    }

    private static Model ScaleTraffic(Model model, double scale, double holdingSecondsLimit)
    {
        var scaled = model.WithLoad(scale).WithCongestion(cost => cost.Scale(scale));
        var types = scaled.RequestTypes.Select(
            type => SpeedUp(type, Math.Max(1, TimeScales.MaxHoldingSecondsOf(type) / holdingSecondsLimit)));

        // A class's demands and value do not depend on its holding time, so they stay as they are.
        var classes = scaled.Routing.Classes.Select(
            serviceClass => serviceClass with { HoldingSeconds = Math.Min(serviceClass.HoldingSeconds, holdingSecondsLimit) });
        return new Model(scaled.Pools, types, scaled.Routing with { Classes = [.. classes] });
    }

    private static Plan ConvertPlan(Plan plan, Model target, double factor)
    {
        if (plan.Model == target)
        {
            return plan;
        }

        var ranking = plan.Ranking.Select(entry => entry with
        {
            MinState = ScaleMinState(entry.MinState, factor),
            MaxState = ScaleMaxState(entry.MaxState, factor),
            Headroom = [.. entry.Headroom.Select(headroom => ScaleHeadroom(headroom, plan.Model, target))],
        });
        return plan with { Model = target, Ranking = [.. ranking] };
    }

    private static long ScaleMinState(long minState, double factor) => (long)Math.Ceiling(factor * minState);

    /// <summary>Ends a range just before the next would start, so that adjacent ranges of states stay adjacent.</summary>
    private static long ScaleMaxState(long maxState, double factor)
    {
        if (maxState == long.MaxValue)
        {
            return long.MaxValue;
        }

        return ScaleMinState(maxState + 1, factor) - 1;
    }

    /// <summary>Keeps headroom at the same share of its pool.</summary>
    private static PoolUnits ScaleHeadroom(PoolUnits headroom, Model source, Model target)
    {
        var sourceCapacity = Math.Max(1, source.Pools[headroom.Pool].Capacity);
        var units = (Int128)headroom.Units * target.Pools[headroom.Pool].Capacity / sourceCapacity;
        return headroom with { Units = long.CreateSaturating(units) };
    }

    /// <summary>
    /// A price depends on how likely chance is to fill the pool. So a curve is stretched like the standard deviation of the pool's use,
    /// which is the square root of its capacity times the mean size.
    /// </summary>
    /// <param name="exponent">1 to convert to the original model, or -1 to convert from it.</param>
    private ImmutableArray<PriceCurve> StretchCurves(ImmutableArray<PriceCurve> curves, int exponent)
    {
        var stretched = curves.ToBuilder();
        foreach (var (pool, curve) in curves.Index())
        {
            var capacityRatio = Math.Max(1.0, _original.Pools[pool].Capacity) / Math.Max(1, Model.Pools[pool].Capacity);
            var factor = Math.Pow(Math.Sqrt(capacityRatio * _sizeRatio), exponent);
            if (Math.Abs(Math.Log(factor)) > StepTolerance && curve != PriceCurve.Zero)
            {
                var step = long.CreateSaturating(Math.Round(factor * curve.Step));
                stretched[pool] = new PriceCurve(Math.Max(1, step), curve.Prices);
            }
        }

        return stretched.ToImmutable();
    }
}
