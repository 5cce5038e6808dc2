namespace AdmissionControl.Core;

// The serving plan: swapping it, overriding its capacities, and reading its occupancy and traffic. Nothing here makes a record,
// so a durable caller stores plans and capacities itself.
public sealed partial class Ledger
{
    /// <summary>The version of the serving plan.</summary>
    public int PlanVersion => _plan.Version;

    /// <summary>The decision rule of the serving plan.</summary>
    public DecisionRule Rule => _plan.Rule;

    /// <summary>The capacities that override the model's, by pool name.</summary>
    public IReadOnlyDictionary<string, long> Capacities => _capacityOverrides;

    /// <summary>
    /// Compiles a plan for <see cref="Swap"/>. This is the slow half of a swap, and it changes nothing. The caller may run it
    /// outside its lock, at the same time as any call except <see cref="Swap"/>.
    /// </summary>
    public PreparedPlan Prepare(Plan next) => _plan.PrepareNext(next);

    /// <summary>Starts to serve a prepared plan. Every lease keeps the units that it was granted.</summary>
    /// <exception cref="InvalidOperationException">Another plan was swapped in after this one was prepared.</exception>
    public void Swap(PreparedPlan next, long nowMs)
    {
        next.TakeOverFrom(_plan);
        next.Meter.TakeOver(_plan.Meter, next.Occupancy.Live, next.CostRateOfAllRoutes(), nowMs);
        _routeMeter.Serve(next.Plan.Model, next.HasLostNodes, nowMs);
        _plan = next;

        foreach (var (pool, capacity) in _capacityOverrides)
        {
            _plan.SetCapacity(pool, capacity);
        }

        foreach (var element in _downElements)
        {
            UpdatePoolsOf(element);
        }

        // The new model may put a pool on another link.
        DiscardBrokenCount();
    }

    /// <summary>Overrides a pool's capacity in this plan and all later ones. It makes no record, so the caller must store it.</summary>
    /// <param name="capacity">The new capacity, or null to go back to the model's.</param>
    public void SetCapacity(string pool, long? capacity)
    {
        _capacityOverrides.Remove(pool);
        if (capacity is { } units)
        {
            _capacityOverrides.Add(pool, units);
        }

        _plan.SetCapacity(pool, capacity);
    }

    /// <summary>Lists the model's pools, followed by those that have left the model and are still in use.</summary>
    public PoolState[] Pools() => _plan.GetPoolStates();

    /// <summary>Copies the occupancy of the serving model's pools and patterns, so that it can be read outside the lock.</summary>
    public Occupancy CopyOccupancy()
    {
        var copy = new Occupancy(_plan.Plan.Model);
        _plan.Occupancy.CopyTo(copy);
        return copy;
    }

    /// <summary>The traffic since <see cref="Resume"/>, in the order of the serving model's request types.</summary>
    public TypeTraffic[] Traffic(long nowMs) => _plan.Meter.MeasureTraffic(nowMs);

    /// <summary>The rewards earned and the costs incurred since <see cref="Resume"/>.</summary>
    public (double Rewards, double Costs) Earnings(long nowMs) => (_plan.Meter.Rewards, _plan.Meter.CostsAt(nowMs));
}
