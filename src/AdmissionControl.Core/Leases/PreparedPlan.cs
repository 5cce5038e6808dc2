namespace AdmissionControl.Core;

/// <summary>A plan that is compiled and matched by name to the previous one, ready for <see cref="Ledger.Swap"/>.</summary>
/// <remarks>
/// The model's pools and patterns have the same positions here as in the model. After them come those that have left the model
/// but may still have leases. These drain: no lease is cut short, and none is added.
/// </remarks>
public sealed partial class PreparedPlan
{
    private readonly PositionHandle<string>[] _pools;
    private readonly PositionHandle<PatternName>[] _patterns;
    private readonly Dictionary<string, int> _requestTypesByName;
    private readonly Dictionary<string, int> _poolsByName;

    // The plan that this one must replace. It is cleared by the swap, so that old plans can be collected.
    private PreparedPlan? _previous;

    private PreparedPlan(
        Plan plan,
        int version,
        IEnumerable<PositionHandle<string>> previousPools,
        IEnumerable<PositionHandle<PatternName>> previousPatterns,
        PreparedPlan? previous)
    {
        var model = plan.Model;
        Plan = plan;
        Version = version;
        Rule = new DecisionRule(plan);
        _requestTypesByName = model.RequestTypes.Index().ToDictionary(type => type.Item.Name, type => type.Index);
        Meter = new TrafficMeter(model, previous?.Meter);
        Router = model.Graph.IsEmpty ? null : new Router(plan);
        FlowRouter = Router is null ? null : new FlowRouter(model, Router);
        Hops = new PlanHops(model, previous?.Hops);
        _hasCosts = model.Pools.Any(pool => pool.Cost > 0);
        _previous = previous;

        var poolNames = model.Pools.Select(pool => pool.Name);
        var patternNames = model.RequestTypes
            .SelectMany(type => type.Patterns, (type, pattern) => new PatternName(type.Name, pattern.Name));
        _pools = MatchByName(poolNames, previousPools);
        _patterns = MatchByName(patternNames, previousPatterns);
        _poolsByName = _pools.Index().ToDictionary(pool => pool.Item.Name, pool => pool.Index);
        _routedUnits = new long[_pools.Length];
        _isDown = new bool[model.Pools.Length];

        Occupancy = new Occupancy(model, _pools.Length, _patterns.Length);
        Grants = [.. model.Patterns.Select(CreateGrant)];
    }

    public Plan Plan { get; }

    /// <summary>The plan's version, which starts at 1 and goes up by one with each swap.</summary>
    public int Version { get; }

    internal DecisionRule Rule { get; }

    internal Occupancy Occupancy { get; }

    /// <summary>The grant that a new lease of each of the model's patterns gets.</summary>
    internal Grant[] Grants { get; }

    internal TrafficMeter Meter { get; }

    /// <summary>
    /// Creates a ledger's first plan, and counts the table's live leases into its occupancy. The grants of patterns were read
    /// from a store and have only names, so each is replaced in the table by an equal grant with this plan's handles.
    /// </summary>
    internal static PreparedPlan CreateFirst(Plan plan, int version, LeaseTable leases)
    {
        var stored = new StoredLeaseTotals(leases);
        var first = new PreparedPlan(plan, version, CreateHandles(stored.PoolNames), CreateHandles(stored.PatternNames), previous: null);
        first.TakeOverFrom(serving: null);
        foreach (var (pool, units) in stored.NamedUnits)
        {
            first.AddRoutedUnits(first._poolsByName[pool], units);
        }

        var replacements = first.AdoptStoredGrants(stored.LeasesByGrant);
        for (var slot = 0; slot < leases.Slots; slot++)
        {
            ref var lease = ref leases.GetRef(slot);
            if (lease is { IsLive: true, Grant: { Route: null } grant })
            {
                lease.Grant = replacements[grant.Shared].ForLease(grant.Label, grant.Modification);
            }
        }

        return first;
    }

    /// <summary>Prepares the plan that will replace this one. It changes nothing here, so decisions may go on meanwhile.</summary>
    internal PreparedPlan PrepareNext(Plan plan)
    {
        var next = new PreparedPlan(plan, checked(Version + 1), PoolsThatMayBeInUse(), PatternsThatMayBeInUse(), previous: this)
        {
            HasLostNodes = Plan.Model.Graph.Nodes.Any(node => plan.Model.Graph.FindNode(node) < 0),
        };

        for (var pattern = 0; pattern < next.Grants.Length; pattern++)
        {
            next.Grants[pattern] = ReuseIfEqual(next.Grants[pattern]);
        }

        return next;
    }

    internal bool TryFindRequestType(string name, out int requestType) => _requestTypesByName.TryGetValue(name, out requestType);

    /// <summary>Sets the capacity of a pool. A name that is not in the model is ignored.</summary>
    /// <param name="capacity">The new capacity, or null for the model's own.</param>
    internal void SetCapacity(string name, long? capacity)
    {
        var pool = FindPool(name);
        if (pool >= 0)
        {
            SetCapacity(pool, capacity);
        }
    }

    /// <summary>
    /// Carries the occupancy over from the serving plan, and points every handle at its position in this plan. It copies a number or
    /// two for each pool and pattern, however many leases there are.
    /// </summary>
    /// <param name="serving">Null for a ledger's first plan. No handle has a position then, so nothing is carried over.</param>
    internal void TakeOverFrom(PreparedPlan? serving)
    {
        if (serving != _previous)
        {
            throw new InvalidOperationException("Another plan took over after this one was prepared.");
        }

        _previous = null;

        for (var pool = 0; pool < _pools.Length; pool++)
        {
            var oldPosition = _pools[pool].Position;
            if (oldPosition >= 0)
            {
                Occupancy.Free[pool] -= serving!.Occupancy.Used(oldPosition);
                _routedUnits[pool] = serving._routedUnits[oldPosition];
            }

            _pools[pool].Position = pool;
        }

        for (var pattern = 0; pattern < _patterns.Length; pattern++)
        {
            var oldPosition = _patterns[pattern].Position;
            if (oldPosition >= 0)
            {
                Occupancy.Live[pattern] = serving!.Occupancy.Live[oldPosition];
            }

            _patterns[pattern].Position = pattern;
        }
    }

    /// <summary>Adds leases to the occupancy, or removes them if the count is negative. An earlier plan may have granted them.</summary>
    internal void AddLeases(Grant grant, int count)
    {
        AddNamedUnits(grant, count);
        if (grant.Route is not null)
        {
            return;
        }

        Occupancy.Live[grant.PatternHandle.Position] += count;
        foreach (var (pool, units) in grant.PoolUses)
        {
            Occupancy.Free[pool.Position] -= count * units;
        }
    }

    internal PoolState[] GetPoolStates() => [.. PoolsThatMayBeInUse().Select(GetPoolState)];

    private static IEnumerable<PositionHandle<TName>> CreateHandles<TName>(IEnumerable<TName> names) =>
        names.Distinct().Select(name => new PositionHandle<TName>(name));

    /// <returns>
    /// A handle for each name, in order, reusing the previous handle of that name if there is one. The previous handles that
    /// matched no name follow.
    /// </returns>
    private static PositionHandle<TName>[] MatchByName<TName>(IEnumerable<TName> names, IEnumerable<PositionHandle<TName>> previous)
        where TName : notnull
    {
        var previousInOrder = previous.ToList();
        var unmatched = previousInOrder.ToDictionary(handle => handle.Name);

        List<PositionHandle<TName>> handles = [];
        foreach (var name in names)
        {
            if (!unmatched.Remove(name, out var handle))
            {
                handle = new PositionHandle<TName>(name);
            }

            handles.Add(handle);
        }

        handles.AddRange(previousInOrder.Where(handle => unmatched.ContainsKey(handle.Name)));
        return [.. handles];
    }

    private Grant CreateGrant(Pattern pattern, int position)
    {
        var poolUses = pattern.Uses.Select(use => (_pools[use.Pool], use.Units));
        return new Grant(_patterns[position], [.. poolUses]) { Hops = Hops.OfPattern(pattern) };
    }

    private bool IsInModel(int pool) => pool < Plan.Model.Pools.Length;

    private PoolState GetPoolState(PositionHandle<string> pool) =>
        new(pool.Name, Occupancy.Capacity(pool.Position), Occupancy.Used(pool.Position)) { IsDown = IsDown(pool.Position) };

    /// <summary>Adds the leases of stored grants to the occupancy.</summary>
    /// <returns>For each stored grant, an equal grant with this plan's handles.</returns>
    private Dictionary<Grant, Grant> AdoptStoredGrants(Dictionary<Grant, int> leaseCounts)
    {
        var patternsByName = _patterns.ToDictionary(pattern => pattern.Name);

        Dictionary<Grant, Grant> replacements = [];
        foreach (var (stored, leaseCount) in leaseCounts)
        {
            var pattern = patternsByName[stored.PatternHandle.Name];
            var poolUses = stored.PoolUses.Select(use => (_pools[_poolsByName[use.Pool.Name]], use.Units));
            var replacement = ReuseIfEqual(new Grant(pattern, [.. poolUses]) { Hops = stored.Hops });

            replacements[stored] = replacement;
            AddLeases(replacement, leaseCount);
        }

        return replacements;
    }

    /// <summary>
    /// Returns this plan's grant of the same pattern if it has the same units and hops, and otherwise the given grant. Sharing keeps
    /// the number of grants from growing with the number of swaps.
    /// </summary>
    private Grant ReuseIfEqual(Grant grant)
    {
        var existing = Grants.ElementAtOrDefault(grant.PatternHandle.Position);
        if (existing is not null && existing.PoolUses.SequenceEqual(grant.PoolUses) && existing.Hops.SequenceEqual(grant.Hops))
        {
            return existing;
        }

        return grant;
    }

    // These two may run while decisions go on. That is safe because a pool or pattern that has left the model can only lose
    // leases, so a zero seen here stays zero.
    private IEnumerable<PositionHandle<string>> PoolsThatMayBeInUse() =>
        _pools.Where((_, pool) => IsInModel(pool) || Occupancy.Used(pool) > 0);

    private IEnumerable<PositionHandle<PatternName>> PatternsThatMayBeInUse() =>
        _patterns.Where((_, pattern) => pattern < Plan.Model.Patterns.Length || Occupancy.Live[pattern] > 0);
}
