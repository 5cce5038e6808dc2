using AdmissionControl.Core;
using AdmissionControl.Tests.Routes;

namespace AdmissionControl.Tests.Core;

/// <summary>
/// Gives a ledger random commands, and keeps its own account of the capacities, the links that are down and what each lease holds. Every
/// answer to a Modify is checked against that account and the contract.
/// </summary>
internal sealed class ModifyModel
{
    private const int MaxLeases = 7;

    private readonly Random _random;
    private readonly Tally _tally;
    private readonly RandomFlows _flows;
    private readonly Plan _firstPlan;
    private readonly LedgerDriver _driver;
    private readonly List<ModelLease> _leases = [];
    private readonly Dictionary<string, long> _overrides = [];
    private readonly HashSet<NetworkElement> _down = [];
    private Plan _plan;
    private ulong _calls;
    private double _highestCostRate;

    public ModifyModel(Random random, Tally tally)
    {
        _random = random;
        _tally = tally;
        _flows = new RandomFlows(random)
        {
            IsHuge = random.Next(6) == 0,
            RiskGroups = random.Pick(0, 0, 0, 8),
            HasUnevenLatencies = random.Next(6) == 0,
            HasSteepPrices = random.Next(3) == 0,
        };
        _firstPlan = _flows.Plan(nodeCount: 4, linkCount: random.Next(5, 8));
        _firstPlan = random.Next(2) == 0 ? _flows.WithRequestType(_firstPlan) : _firstPlan;
        _plan = _firstPlan;
        _driver = new LedgerDriver(_plan);
    }

    private Ledger Ledger => _driver.Ledger;

    private Model Model => _plan.Model;

    public void Run(int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            Action action = _random.Next(100) switch
            {
                _ when _leases.Count < 2 => Decide,
                < 15 => _leases.Count < MaxLeases ? Decide : Release,
                < 19 => Release,
                < 32 => SetLinkState,
                < 37 => SetCapacity,
                < 40 => Swap,
                _ => Modify,
            };
            action();
            CheckPools();
            CheckBrokenCount(slotsToCount: step % 4);
            CheckMetersOverOneSecond();
        }

        while (_leases.Count > 0)
        {
            Release();
        }

        // The last look is under the first plan, so that a pool or a cost that had been dropped is seen again.
        CheckMetersOverOneSecond();
        _plan = _firstPlan;
        _driver.Swap(_plan);
        CheckPools();
        CheckMetersOverOneSecond();
    }

    /// <summary>Each limit that is given replaces the lease's own, and is kept.</summary>
    private static RouteTerms Wanted(RouteTerms terms, ModifyCommand command)
    {
        var limits = command.ClearLimits ? RouteLimits.None : terms.Limits;
        var given = command.Limits;
        limits = given.MaxHops is null ? limits : limits with { MaxHops = given.MaxHops };
        limits = given.MaxLatencyNs is null ? limits : limits with { MaxLatencyNs = given.MaxLatencyNs };
        limits = given.AvoidLinks.IsEmpty ? limits : limits with { AvoidLinks = given.AvoidLinks };
        limits = given.AvoidNodes.IsEmpty ? limits : limits with { AvoidNodes = given.AvoidNodes };
        var hasBackup = command.HasBackup ?? terms.HasBackup;
        return terms with { Bandwidth = command.Bandwidth ?? terms.Bandwidth, HasBackup = hasBackup, Limits = limits };
    }

    private void Decide()
    {
        _calls++;
        var requestId = $"{_calls}";
        var label = _random.Pick(null, "label");
        var terms = Model.RequestTypes.IsEmpty || _random.Next(3) > 0 ? _flows.AnyTerms(Model) : null;
        var oracle = terms is null ? null : new FlowOracle(_plan, OccupancyWithout(null), terms);
        var result = Send();

        Assert.Equal(DecideOutcome.Decided, result.Outcome);
        if (result.Lease is { } lease)
        {
            oracle?.AssertIsValid(Way.Of(Model, lease.Grant));
            _leases.Add(new ModelLease(lease, HeldUnits.NeededBy(lease.Grant), Send));
        }

        DecideResult Send() => terms is null ? _driver.Decide("typed", requestId, label) : _driver.Route(terms, requestId, label);
    }

    private void Release()
    {
        var lease = _leases[_random.Next(_leases.Count)];
        _leases.Remove(lease);
        Assert.True(Ledger.Release(lease.State.Id, _driver.NowMs));
        Assert.Equal(ModifyOutcome.Ended, Ledger.Modify(new ModifyCommand(lease.State.Id, Fingerprint: 0), _driver.NowMs).Outcome);
    }

    private void SetLinkState()
    {
        var isUp = _down.Count > _random.Next(3);
        var graph = _firstPlan.Model.Graph;
        var element = NetworkElement.Link(_random.Pick([.. graph.Links]));
        element = _random.Next(6) == 0 ? NetworkElement.Node(_random.Pick([.. graph.Nodes])) : element;
        element = isUp ? _random.Pick([.. _down]) : element;

        var isChange = isUp ? _down.Remove(element) : _down.Add(element);
        Assert.Equal(isChange, Ledger.SetLinkState(element, isUp));
    }

    private void SetCapacity()
    {
        var pool = _random.Pick([.. Model.Pools]).Name;
        var capacity = _random.Pick<long?>(null, 1, _flows.Capacity());
        Ledger.SetCapacity(pool, capacity);
        _overrides.Remove(pool);
        if (capacity is { } units)
        {
            _overrides.Add(pool, units);
        }
    }

    /// <summary>Changes the prices and the risk groups, and may rename a pool that no pattern uses, which strands its leases.</summary>
    private void Swap()
    {
        var model = _firstPlan.Model;
        var inPatterns = model.Patterns.SelectMany(pattern => pattern.Uses, (_, use) => use.Pool).ToHashSet();
        var pools = model.Pools.Select((pool, position) => _random.Next(8) switch
        {
            0 when !inPatterns.Contains(position) => pool with { Name = $"renamed-{pool.Name}" },
            1 when pool.Ends is { } ends && _flows.RiskGroups > 0 => pool with { Ends = ends with { RiskGroups = ["new"] } },
            _ => pool,
        });
        _plan = _flows.WithPrices(_firstPlan with { Model = model.WithPools(pools) });
        _driver.Swap(_plan);
    }

    private void Modify()
    {
        var broken = _leases.FindAll(lease => IsBroken(lease.State.Grant));
        var lease = _random.Pick([.. _leases, .. broken]);
        var command = RandomCommand(lease);
        var answer = ModifyAndCheck(lease, command);

        var repeat = Send(lease, command);
        Assert.Equal(answer.Outcome == ModifyOutcome.Changed ? ModifyOutcome.Unchanged : answer.Outcome, repeat.Outcome);
        Assert.Equal(answer.Reason, repeat.Reason);

        var repeatedDecide = lease.RepeatDecide();
        Assert.Equal(DecideOutcome.Repeated, repeatedDecide.Outcome);
        Assert.Equal(lease.State, repeatedDecide.Lease);
    }

    private ModifyCommand RandomCommand(ModelLease lease)
    {
        _calls++;
        var grant = lease.State.Grant;
        var command = new ModifyCommand(lease.State.Id, Fingerprint: _calls)
        {
            Reoptimize = _random.Next(3) == 0,
            KeepOld = _random.Next(3) == 0,
            ExpectedRevision = _random.Next(4) == 0 ? grant.Revision + _random.Pick(0, 0, 0, 1) : null,
        };
        if (grant.Route is not { } terms)
        {
            return command with { Bandwidth = _random.Next(10) == 0 ? 1 : null };
        }

        var more = terms.Bandwidth + Math.Min(_random.Next(1, 6), long.MaxValue - terms.Bandwidth);
        return command with
        {
            Bandwidth = _random.Pick<long?>(null, null, more, _flows.Bandwidth()),
            Limits = _random.Next(6) == 0 ? _flows.Limits(Model, terms) : RouteLimits.None,
            ClearLimits = _random.Next(5) == 0,
            HasBackup = _random.Next(8) == 0 ? !terms.HasBackup : null,
        };
    }

    private ModifyResult ModifyAndCheck(ModelLease lease, ModifyCommand command)
    {
        var before = lease.State;
        var others = OccupancyWithout(lease);
        var rewardsBefore = Ledger.Earnings(_driver.NowMs).Rewards;
        var result = Send(lease, command);
        _tally.Count($"{result.Outcome}");

        var reward = 0.0;
        if (command.ExpectedRevision > before.Grant.Revision)
        {
            Assert.Equal(ModifyOutcome.WrongRevision, result.Outcome);
        }
        else if (before.Grant.Route is { } terms)
        {
            var wanted = Wanted(terms, command);
            var oracle = new RouteModifyOracle(_plan, others, before.Grant, wanted, _tally);
            var addsNoLimit = wanted.Limits == terms.Limits || wanted.Limits == RouteLimits.None;
            var shrinks = oracle.OnlyGivesBack && (addsNoLimit || oracle.ArePresentPathsWithinLimits());
            oracle.Check(result, command.Reoptimize, needsNoRoom: shrinks || (wanted == terms && OnlyEndsAMove(before.Grant, command)));
            reward = result.Outcome == ModifyOutcome.Changed ? oracle.RewardOfGrowth : 0;
        }
        else
        {
            CheckPattern(before.Grant, command, others, result);
        }

        FlowOracle.AssertClose(rewardsBefore + reward, Ledger.Earnings(_driver.NowMs).Rewards);
        if (result.Outcome is ModifyOutcome.Changed or ModifyOutcome.Unchanged)
        {
            Accept(lease, command, result);
        }

        return result;
    }

    private bool OnlyEndsAMove(Grant grant, ModifyCommand command) => grant.Old is not null && !command.KeepOld && !IsBroken(grant);

    /// <summary>A change makes one record. Any other answer makes none, and leaves the lease exactly as it was.</summary>
    private ModifyResult Send(ModelLease lease, ModifyCommand command)
    {
        Ledger.ClearRecords();
        var result = Ledger.Modify(command, _driver.NowMs);
        var isChange = result.Outcome == ModifyOutcome.Changed;
        Assert.Equal(isChange ? 1 : 0, Ledger.Records.Length);
        Assert.Equal(result.Lease, Ledger.FindLiveLease(lease.State.Id, _driver.NowMs));
        Assert.True(isChange || result.Lease == lease.State, "The lease changed, and the answer does not say so.");
        return result;
    }

    private void CheckPattern(Grant present, ModifyCommand command, Occupancy others, ModifyResult result)
    {
        if (command.Bandwidth is not null)
        {
            Assert.Equal(ModifyOutcome.HasNoTerms, result.Outcome);
            return;
        }

        var withRoom = Model.Patterns.Where(pattern => pattern.Uses.All(use => others.Room(use.Pool) >= use.Units));
        var names = withRoom.Select(pattern => pattern.Name).ToList();
        var stays = names.Contains(present.Pattern) && !command.Reoptimize;
        var expected = stays || names.Count == 0 ? present.Pattern : names[0];
        var isRefused = names.Count == 0 && !OnlyEndsAMove(present, command);
        Assert.Equal(expected, result.Lease!.Value.Grant.Pattern);
        Assert.Equal(isRefused ? DecisionReason.Full : DecisionReason.Admitted, result.Reason);
        Assert.Equal(isRefused, result.Outcome == ModifyOutcome.Refused);
        _tally.Count("typed: refused", isRefused);
        _tally.Count("typed: moved", expected != present.Pattern);
        _tally.Count("typed: both patterns held", expected != present.Pattern && command.KeepOld);
    }

    /// <summary>Works out what the lease holds after a success, and checks all that a Modify must leave alone.</summary>
    private void Accept(ModelLease lease, ModifyCommand command, ModifyResult result)
    {
        var before = lease.State.Grant;
        var after = result.Lease!.Value.Grant;
        var needed = HeldUnits.NeededBy(after);
        var hasSamePaths = before.Pattern == after.Pattern
            && before.Hops.Concat(before.ExtraPaths.AllHops).SequenceEqual(after.Hops.Concat(after.ExtraPaths.AllHops));
        var isSame = hasSamePaths && before.Route == after.Route;

        // A lease that stays on its paths in the middle of a move goes on holding the path before them.
        var neededBefore = HeldUnits.NeededBy(hasSamePaths ? before.Old ?? before : before);
        var isChange = !isSame || (before.Old is not null && !command.KeepOld);
        Assert.Equal(isChange, result.Outcome == ModifyOutcome.Changed);
        Assert.Equal(before.Revision + (isChange ? 1 : 0), after.Revision);
        Assert.Equal(before.Label, after.Label);
        Assert.Equal(lease.State with { Grant = after }, result.Lease);

        lease.State = result.Lease.Value;
        if (isChange)
        {
            lease.Held = command.KeepOld ? HeldUnits.Larger(needed, neededBefore) : needed;
            _tally.Count("a pool on both paths", after.Old is not null && needed.Keys.Any(neededBefore.ContainsKey));
            _tally.Count("the end of a make-before-break", isSame);
            _tally.Count("a change near 2^63", needed.Values.Max() > int.MaxValue);
        }
    }

    private bool IsDown(string link, string from, string to) =>
        _down.Contains(NetworkElement.Link(link)) || _down.Contains(NetworkElement.Node(from)) || _down.Contains(NetworkElement.Node(to));

    private bool IsDown(Pool pool) => pool.Ends is { } ends && IsDown(ends.Link, ends.From, ends.To);

    private bool IsBroken(Grant grant)
    {
        if (grant.Route is null)
        {
            var needed = HeldUnits.NeededBy(grant);
            return Model.Pools.Any(pool => needed.ContainsKey(pool.Name) && IsDown(pool));
        }

        return grant.Hops.Concat(grant.ExtraPaths.Backup).Any(hop => IsDown(hop.Link, hop.From, hop.To));
    }

    private long CapacityOf(Pool pool) => IsDown(pool) ? 0 : _overrides.GetValueOrDefault(pool.Name, pool.Capacity);

    private Dictionary<string, long> UsedWithout(ModelLease? excluded) =>
        HeldUnits.Sum(_leases.Where(lease => lease != excluded).Select(lease => lease.Held));

    private Occupancy OccupancyWithout(ModelLease? excluded)
    {
        var used = UsedWithout(excluded);
        var occupancy = new Occupancy(Model);
        foreach (var (position, pool) in Model.Pools.Index())
        {
            occupancy.SetCapacity(position, CapacityOf(pool));
            occupancy.Free[position] -= used.GetValueOrDefault(pool.Name);
        }

        return occupancy;
    }

    private void CheckPools()
    {
        var pools = Ledger.Pools();
        HeldUnits.AssertEqual(UsedWithout(null), pools.Where(pool => pool.Used != 0).Select(pool => (pool.Name, pool.Used)));
        Assert.True(Model.Pools.Select(CapacityOf).SequenceEqual(pools[..Model.Pools.Length].Select(pool => pool.Capacity)));
        foreach (var lease in _leases)
        {
            HeldUnits.AssertEqual(lease.Held, lease.State.Grant.Uses);
            Assert.True(IsBroken(lease.State.Grant) == Ledger.IsBroken(lease.State.Grant), "A lease is wrongly broken, or wrongly not.");
        }
    }

    /// <summary>So few slots are counted at a time that most counts have commands in their midst.</summary>
    private void CheckBrokenCount(int slotsToCount)
    {
        Ledger.CountBrokenLeases(slotsToCount);
        var broken = _leases.Count(lease => IsBroken(lease.State.Grant));
        _tally.Count("broken leases: a count is under way", Ledger.BrokenLeases is null);
        _tally.Count("broken leases: several were counted", Ledger.BrokenLeases > 1);
        if (Ledger.BrokenLeases is not null || _down.Count == 0)
        {
            Assert.Equal(broken, Ledger.BrokenLeases);
        }
    }

    /// <summary>The meters must run at the rates of the live leases, which are zero once there are none.</summary>
    private void CheckMetersOverOneSecond()
    {
        var used = UsedWithout(null);
        var costRate = Model.Pools.Sum(pool => pool.Cost * used.GetValueOrDefault(pool.Name));
        var before = ReadMeters();
        _driver.NowMs += 1000;
        var after = ReadMeters();

        // The rate is a running sum of doubles, so it keeps the rounding of the largest that it has been.
        _highestCostRate = Math.Max(_highestCostRate, costRate);
        Assert.Equal(costRate, after.Costs - before.Costs, tolerance: 1e-12 * (1 + _highestCostRate + after.Costs));
        var bandwidth = _leases.Sum(lease => (double)(lease.State.Grant.Route?.Bandwidth ?? 0));
        Assert.Equal(bandwidth, after.UnitSeconds - before.UnitSeconds, tolerance: _leases.Count == 0 ? 0 : 1e-12 * after.UnitSeconds);
        Assert.Equal(_leases.Count(lease => lease.State.Grant.Route is null), after.LeaseSeconds - before.LeaseSeconds, tolerance: 1e-9);
    }

    private (double Costs, double UnitSeconds, double LeaseSeconds) ReadMeters()
    {
        var nowMs = _driver.NowMs;
        var unitSeconds = Ledger.CountsByClass(nowMs).Sum(counts => counts.UnitSeconds);
        return (Ledger.Earnings(nowMs).Costs, unitSeconds, Ledger.Traffic(nowMs).Sum(type => type.LeaseSeconds));
    }

    private sealed class ModelLease(LeaseState state, Dictionary<string, long> held, Func<DecideResult> repeatDecide)
    {
        /// <summary>As the last answer gave it.</summary>
        public LeaseState State { get; set; } = state;

        public Dictionary<string, long> Held { get; set; } = held;

        public Func<DecideResult> RepeatDecide => repeatDecide;
    }
}
