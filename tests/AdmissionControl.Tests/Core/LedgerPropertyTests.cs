using AdmissionControl.Core;

namespace AdmissionControl.Tests.Core;

/// <summary>
/// Seeded runs of both kinds of request, with swaps, overrides and restarts. After each step the ledger's running totals must equal
/// those worked out afresh from the leases that its answers gave.
/// </summary>
public sealed class LedgerPropertyTests
{
    [Fact]
    public void Use_earnings_and_held_time_are_always_those_of_the_leases()
    {
        var routedGrants = 0;
        for (var seed = 1; seed <= 150; seed++)
        {
            var run = new Run(new Random(seed));
            var error = Record.Exception(() => run.TakeSteps(150));
            Assert.True(error is null, $"Seed {seed} failed: {error}");
            routedGrants += run.RoutedGrants;
        }

        Assert.True(routedGrants > 500, $"Only {routedGrants} requests by their ends were admitted.");
    }

    private sealed class Run
    {
        private const double Tolerance = 1e-6;

        private readonly Random _random;
        private readonly List<LeaseState> _live = [];

        // It gets every record, as a journal would.
        private readonly LeaseTable _replayed = new();
        private Plan _plan;
        private LedgerDriver _driver;
        private double _rewards;
        private double _costs;

        public Run(Random random)
        {
            _random = random;
            _plan = CreatePlan();
            _driver = new LedgerDriver(_plan);
        }

        public int RoutedGrants { get; private set; }

        private Ledger Ledger => _driver.Ledger;

        public void TakeSteps(int count)
        {
            for (var step = 0; step < count; step++)
            {
                Action action = _random.Next(100) switch
                {
                    < 45 => Route,
                    < 60 => DecideType,
                    < 75 => Release,
                    < 88 => PassTime,
                    < 94 => Swap,
                    < 98 => Override,
                    _ => Restart,
                };
                action();
                foreach (var record in Ledger.Records)
                {
                    _replayed.Apply(record);
                }

                Ledger.ClearRecords();
                CheckTotals();
            }
        }

        private static void AssertIsPathFor(RouteTerms terms, GrantedHop[] hops)
        {
            List<string> nodes = [terms.Source, .. hops.Select(hop => hop.To)];
            Assert.Equal(nodes[..^1], hops.Select(hop => hop.From));
            Assert.Equal(terms.Target, nodes[^1]);
            Assert.Distinct(nodes);
            Assert.InRange(hops.Length, 1, terms.Limits.MaxHops ?? int.MaxValue);
            Assert.Empty(nodes.Intersect(terms.Limits.AvoidNodes));
            Assert.Empty(hops.Select(hop => hop.Link).Intersect(terms.Limits.AvoidLinks));
        }

        /// <summary>Typed leases are charged by the pattern of their name in the serving model, so their pools cost nothing here.</summary>
        private Plan CreatePlan()
        {
            var plan = RoutedPlans.RandomPlan(_random);
            var pools = plan.Model.Pools.Select(pool => pool.Name.StartsWith('p') ? pool with { Cost = 0 } : pool);
            return plan with { Model = plan.Model.WithPools(pools) };
        }

        private void Route()
        {
            var terms = RoutedPlans.RandomTerms(_random);
            _driver.TtlMs = (uint)_random.Next(1, 5000);
            if (_driver.Route(terms, label: "routed").Lease is not { } lease)
            {
                return;
            }

            RoutedGrants++;
            AssertIsPathFor(terms, lease.Grant.Hops);
            var serviceClass = _plan.Model.Routing.Classes.First(known => terms.Class == "" || terms.Class == known.Name);
            Assert.Equal(terms with { Class = serviceClass.Name, IsClassImplied = terms.Class == "" }, lease.Grant.Route);
            Hold(lease, reward: serviceClass.Value * terms.Bandwidth * serviceClass.HoldingSeconds);
        }

        private void DecideType()
        {
            var type = _plan.Model.RequestTypes[_random.Next(_plan.Model.RequestTypes.Length)];
            if (_driver.Decide(type.Name, label: _random.Next(2) == 0 ? "typed" : null).Lease is { } lease)
            {
                Hold(lease, type.Reward);
            }
        }

        private void Hold(LeaseState lease, double reward)
        {
            _live.Add(lease);
            _rewards += reward;
            var takenPools = Ledger.Pools().IntersectBy(lease.Grant.Uses.Select(use => use.Pool), pool => pool.Name);
            Assert.All(takenPools, pool => Assert.InRange(pool.Used, 1, pool.Capacity));
        }

        private void Release()
        {
            if (_live.Count > 0)
            {
                var lease = _live[_random.Next(_live.Count)];
                Assert.True(Ledger.Release(lease.Id, _driver.NowMs));
                _live.Remove(lease);
            }
        }

        private void PassTime()
        {
            var before = Ledger.CountsByClass(_driver.NowMs);
            var routed = _live.Select(lease => lease.Grant).Where(grant => grant.Route is not null).ToList();
            var costsByPool = _plan.Model.Pools.ToDictionary(pool => pool.Name, pool => pool.Cost);
            _costs += routed.SelectMany(grant => grant.Uses).Sum(use => use.Units * costsByPool.GetValueOrDefault(use.Pool));

            _driver.NowMs += 1000;
            Ledger.Sweep(_driver.NowMs);
            _live.RemoveAll(lease => lease.EndMs <= _driver.NowMs);

            foreach (var (earlier, later) in before.Zip(Ledger.CountsByClass(_driver.NowMs)))
            {
                var heldUnits = routed.Where(grant => grant.Route!.Class == later.Name).Sum(grant => grant.Route!.Bandwidth);
                Assert.Equal(heldUnits, later.UnitSeconds - earlier.UnitSeconds, Tolerance);
            }
        }

        private void Swap()
        {
            _plan = CreatePlan();
            _driver.Swap(_plan);
        }

        private void Override() => Ledger.SetCapacity($"extra{_random.Next(4)}", _random.Next(2) == 0 ? _random.Next(9) : null);

        private void Restart()
        {
            var leases = new LeaseTable();
            for (var slot = 0; slot < _replayed.Slots; slot++)
            {
                if (_replayed[slot].IsLive)
                {
                    leases.Apply(new LedgerRecord(RecordKind.Granted, slot, Lease: _replayed[slot]));
                }
            }

            _driver = new LedgerDriver(_plan, leases: leases) { NowMs = _driver.NowMs };
            Ledger.Resume(_driver.NowMs);
            _rewards = 0;
            _costs = 0;
        }

        private void CheckTotals()
        {
            var expectedUse = _live.SelectMany(lease => lease.Grant.Uses).AggregateBy(use => use.Pool, 0L, (sum, use) => sum + use.Units);
            var use = Ledger.Pools().Where(pool => pool.Used != 0).ToDictionary(pool => pool.Name, pool => pool.Used);
            Assert.Equal(expectedUse.ToDictionary(), use);
            Assert.Equal(_live.Count, Ledger.LiveLeases);

            var (rewards, costs) = Ledger.Earnings(_driver.NowMs);
            Assert.Equal(_rewards, rewards, Tolerance);
            Assert.Equal(_costs, costs, Tolerance);
        }
    }
}
