using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// A version of a model that is small enough to simulate in seconds, for planning in place of the original. Most models are small
/// enough already, and are used unchanged.
/// </summary>
/// <remarks>
/// If a model has too many leases, its arrival rates and capacities are scaled down together. Request types that stay far longer than
/// the others are sped up, in a way that keeps their offered load and their revenue per second.
/// </remarks>
internal sealed class ScaledModel
{
    private const double MaxOfferedLeases = 30_000;
    private const double MaxArrivalsPerHoldingTime = 100_000;

    // A pool is never scaled below the capacity for this many of its largest leases.
    private const int MinLeasesPerPool = 4;

    private readonly Model _original;

    public ScaledModel(Model original)
    {
        _original = original;

        var timeScales = TimeScales.From(original);
        Scale = Math.Min(1, MaxOfferedLeases / timeScales.OfferedLeases);
        var holdingSecondsLimit = MaxArrivalsPerHoldingTime / (Scale * timeScales.ArrivalRate);

        if (Scale == 1 && timeScales.MaxHoldingSeconds <= holdingSecondsLimit)
        {
            Model = original;
        }
        else
        {
            Model = new Model(ScalePools(original, Scale), ScaleRequestTypes(original, Scale, holdingSecondsLimit));
        }
    }

    /// <summary>The model to simulate.</summary>
    public Model Model { get; }

    /// <summary>The size of <see cref="Model"/>, as a share of the original's.</summary>
    public double Scale { get; }

    public bool IsOriginal => Model == _original;

    /// <summary>Converts a plan for the original model into one for the scaled model.</summary>
    public Plan FromOriginal(Plan plan) => ConvertPlan(plan, Model, Scale);

    /// <summary>Converts a plan for the scaled model into one for the original model.</summary>
    public Plan ToOriginal(Plan plan) => ConvertPlan(plan, _original, 1 / Scale);

    private static List<Pool> ScalePools(Model model, double scale)
    {
        var leaseSizesByPool = model.Patterns.SelectMany(pattern => pattern.Uses).ToLookup(use => use.Pool, use => (double)use.Units);

        List<Pool> pools = [];
        foreach (var (position, pool) in model.Pools.Index())
        {
            var largestLease = leaseSizesByPool[position].Append(0).Max();
            var capacity = (long)Math.Max(scale * pool.Capacity, MinLeasesPerPool * largestLease);
            pools.Add(pool with { Capacity = Math.Min(pool.Capacity, capacity) });
        }

        return pools;
    }

    private static IEnumerable<RequestType> ScaleRequestTypes(Model model, double scale, double holdingSecondsLimit)
    {
        var scaled = model.WithLoad(scale).WithCongestion(cost => cost.Scale(scale));
        return scaled.RequestTypes.Select(type => SpeedUp(type, holdingSecondsLimit));
    }

    /// <summary>Brings a type's holding times within the limit, with more arrivals and smaller rewards to make up for it.</summary>
    private static RequestType SpeedUp(RequestType type, double holdingSecondsLimit)
    {
        var factor = Math.Max(1, TimeScales.MaxHoldingSecondsOf(type) / holdingSecondsLimit);
        return type with
        {
            ArrivalRate = type.ArrivalRate * factor,
            HoldingSeconds = type.HoldingSeconds / factor,
            Reward = type.Reward / factor,
            Patterns = [.. type.Patterns.Select(pattern => pattern with { HoldingSeconds = pattern.HoldingSeconds / factor })],
        };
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
}
