using System.Runtime.InteropServices;

namespace AdmissionControl.Core;

/// <summary>What the live leases of a replayed table hold, summed in one pass, for a ledger's first plan to take over.</summary>
internal sealed class StoredLeaseTotals
{
    public StoredLeaseTotals(LeaseTable leases)
    {
        for (var slot = 0; slot < leases.Slots; slot++)
        {
            if (leases[slot].IsLive)
            {
                Add(leases[slot].Grant!);
            }
        }
    }

    /// <summary>The leases of request types, by the grant that they share.</summary>
    public Dictionary<Grant, int> LeasesByGrant { get; } = [];

    /// <summary>The units that are held beyond those of patterns, by pool name.</summary>
    public Dictionary<string, long> NamedUnits { get; } = [];

    public IEnumerable<string> PoolNames => LeasesByGrant.Keys
        .SelectMany(grant => grant.PoolUses, (_, use) => use.Pool.Name)
        .Concat(NamedUnits.Keys);

    public IEnumerable<PatternName> PatternNames => LeasesByGrant.Keys.Select(grant => grant.PatternHandle.Name);

    private void Add(Grant grant)
    {
        if (grant.Route is null)
        {
            ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(LeasesByGrant, grant.Shared, out _);
            count++;
        }

        if (grant.HoldsOnlyAPattern)
        {
            return;
        }

        foreach (var (pool, units) in GrantUnits.HeldBeyondPattern(grant))
        {
            ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(NamedUnits, pool, out _);
            total += units;
        }
    }
}
