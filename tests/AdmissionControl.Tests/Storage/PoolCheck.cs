using AdmissionControl.Core;

namespace AdmissionControl.Tests.Storage;

/// <summary>Checks a ledger's pools against its leases, its overrides and the links that are down.</summary>
internal static class PoolCheck
{
    /// <param name="before">The live leases before the last step. Any units that one has gained since must have had room.</param>
    public static void Run(Ledger ledger, Model model, Dictionary<LeaseId, LeaseState> before, Dictionary<LeaseId, LeaseState> live)
    {
        var pools = ledger.Pools();
        var used = HeldUnits.Sum(live.Values.Select(lease => LeaseView.Of(lease.Grant).Held));
        HeldUnits.AssertEqual(used, pools.Where(pool => pool.Used != 0).Select(pool => (pool.Name, pool.Used)));

        // A pool that has left the model has no capacity, and so can gain no units.
        Dictionary<string, long> capacities = [];
        HashSet<string> downPools = [];
        foreach (var pool in model.Pools)
        {
            if (IsDown(ledger, pool))
            {
                downPools.Add(pool.Name);
            }
            else
            {
                capacities[pool.Name] = ledger.Capacities.GetValueOrDefault(pool.Name, pool.Capacity);
            }
        }

        foreach (var pool in pools)
        {
            Assert.True(pool.Capacity == capacities.GetValueOrDefault(pool.Name), "A pool has the wrong capacity.");
            Assert.True(pool.IsDown == downPools.Contains(pool.Name), "A pool is wrongly down, or wrongly up.");
        }

        foreach (var lease in live.Values)
        {
            var view = LeaseView.Of(lease.Grant);
            var heldBefore = before.TryGetValue(lease.Id, out var earlier) ? LeaseView.Of(earlier.Grant).Held : [];
            foreach (var (pool, units) in view.Held)
            {
                var hasGained = units > heldBefore.GetValueOrDefault(pool);
                Assert.False(hasGained && used[pool] > capacities.GetValueOrDefault(pool), "A lease gained units that had no room.");
            }

            if (view.Needed.Keys.Any(downPools.Contains))
            {
                Assert.True(ledger.IsBroken(lease.Grant), "A lease is on a pool that is down, but is not broken.");
            }
            else if (ledger.DownElements.Count == 0)
            {
                Assert.False(ledger.IsBroken(lease.Grant), "A lease is broken, but nothing is down.");
            }
        }
    }

    private static bool IsDown(Ledger ledger, Pool pool) =>
        pool.Ends is { } ends && ledger.DownElements.Overlaps(
            [NetworkElement.Link(ends.Link), NetworkElement.Node(ends.From), NetworkElement.Node(ends.To)]);
}
