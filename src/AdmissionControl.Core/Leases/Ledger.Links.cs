namespace AdmissionControl.Core;

// Links and nodes that are down, and the leases that this breaks. Whether a lease is broken is worked out when someone asks, and is
// never stored. So setting a link's state touches no lease, and makes no record: a durable caller stores the states itself.
public sealed partial class Ledger
{
    private readonly HashSet<NetworkElement> _downElements = [];

    /// <summary>The links and nodes that are down. Some may have left the model.</summary>
    internal IReadOnlySet<NetworkElement> DownElements => _downElements;

    /// <summary>Closes or opens the pools of a link or a node, in this plan and all later ones. Their overrides are kept.</summary>
    /// <returns>Whether its state changed.</returns>
    internal bool SetLinkState(NetworkElement element, bool isUp)
    {
        var hasChanged = isUp ? _downElements.Remove(element) : _downElements.Add(element);
        UpdatePoolsOf(element);
        if (hasChanged)
        {
            DiscardBrokenCount();
        }

        return hasChanged;
    }

    /// <summary>The positions in the serving model of the pools of a link, or of those that leave or reach a node.</summary>
    internal IEnumerable<int> PoolsOf(NetworkElement element) => _plan.PoolsOf(element);

    /// <summary>Whether a link of a live lease's path or backup is down. An old path that it still holds does not count.</summary>
    internal bool IsBroken(Grant grant)
    {
        if (_downElements.Count == 0)
        {
            return false;
        }

        foreach (var (pool, _) in grant.PoolUses)
        {
            if (_plan.IsDown(pool.Position))
            {
                return true;
            }
        }

        var extra = grant.ExtraPaths;
        return IsAnyDown(grant.Hops) || IsAnyDown(extra.Backup) || IsAnyDown(extra.Return) || IsAnyDown(extra.BackupReturn);
    }

    /// <summary>The names of the links that make a lease broken. There are none if it is not.</summary>
    internal string[] DownLinksOf(Grant grant)
    {
        if (!IsBroken(grant))
        {
            return [];
        }

        return [.. LinksOf(grant).Where(IsDown).Select(ends => ends.Link).Distinct()];
    }

    /// <summary>Whether a lease holds units in a pool of a link, or in one that leaves or reaches a node. An old path counts.</summary>
    internal bool HoldsUnitsAt(Grant grant, NetworkElement element)
    {
        if (LinksOf(grant).Any(element.Touches))
        {
            return true;
        }

        return grant.Old is { } old && HoldsUnitsAt(old, element);
    }

    private void UpdatePoolsOf(NetworkElement element)
    {
        foreach (var position in _plan.PoolsOf(element))
        {
            var pool = _plan.Plan.Model.Pools[position];
            long? capacity = _capacityOverrides.TryGetValue(pool.Name, out var units) ? units : null;
            _plan.SetDown(position, IsDown(pool.Ends!), capacity);
        }
    }

    private bool IsAnyDown(GrantedHop[] hops)
    {
        foreach (var hop in hops)
        {
            var pool = _plan.FindPool(hop.Pool);
            var hasEndsInModel = pool >= 0 && _plan.Plan.Model.Pools[pool].Ends is not null;
            var isDown = hasEndsInModel ? _plan.IsDown(pool) : IsDown(EndsOf(hop));
            if (isDown)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsDown(PoolEnds ends) =>
        _downElements.Contains(NetworkElement.Link(ends.Link))
        || _downElements.Contains(NetworkElement.Node(ends.From))
        || _downElements.Contains(NetworkElement.Node(ends.To));

    /// <summary>The ends of the pools of a grant's present paths or pattern. A link may appear more than once.</summary>
    private IEnumerable<PoolEnds> LinksOf(Grant grant)
    {
        if (grant.Hops.Length == 0)
        {
            return grant.PoolUses.Select(use => FindEndsInModel(use.Pool.Name)).OfType<PoolEnds>();
        }

        return grant.Hops.Concat(grant.ExtraPaths.AllHops).Select(EndsOf);
    }

    /// <summary>The serving model says which link a pool belongs to. If it no longer does, the hop's own names hold.</summary>
    private PoolEnds EndsOf(GrantedHop hop) => FindEndsInModel(hop.Pool) ?? new PoolEnds(hop.From, hop.To, hop.Link);

    private PoolEnds? FindEndsInModel(string poolName)
    {
        var pool = _plan.FindPool(poolName);
        return pool < 0 ? null : _plan.Plan.Model.Pools[pool].Ends;
    }
}
