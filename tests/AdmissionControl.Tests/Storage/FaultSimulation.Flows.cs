using AdmissionControl.Core;
using AdmissionControl.Tests.Routes;

namespace AdmissionControl.Tests.Storage;

// The rest of a flow's life: Modify, links and nodes that go down, capacity overrides, and plans that drop or rename what leases use.
internal sealed partial class FaultSimulation
{
    private const int MinLinks = 4;

    private readonly RandomFlows _flows;

    // Whether the plans are edits of one well-connected graph. Otherwise each is unrelated to the last, and has few disjoint paths.
    private readonly bool _hasMesh;
    private readonly List<ModifyCommand> _sentModifies = [];
    private readonly HashSet<ModifyCommand> _unansweredChanges = [];

    private Model Model => Session.ServingPlan.Model;

    private Plan NewMeshPlan() => _flows.WithRequestType(_flows.Plan(nodeCount: 4, linkCount: _random.Next(6, 9)));

    private Plan EditMeshPlan()
    {
        var (plan, edit) = PlanEdits.Apply(_random, Model);
        if (plan.Model.Graph.Links.Length < MinLinks || Model.Routing.Classes.Length == 1)
        {
            return NewMeshPlan();
        }

        _tally.Count($"a plan that {edit}");
        return _flows.WithRequestType(_flows.WithPrices(plan));
    }

    private RouteTerms RandomTerms()
    {
        if (_hasMesh)
        {
            return _flows.AnyTerms(Model);
        }

        return RoutedPlans.RandomTerms(_random) with { IsBidirectional = OneIn(8), HasBackup = OneIn(8) };
    }

    private void Modify()
    {
        if (NextModifyCommand() is not { } command)
        {
            return;
        }

        var step = _step;
        Call(session => ModifyAndRecord(session.Ledger, command, session.NowMs), result =>
        {
            _unansweredChanges.Remove(command);
            if (result.Lease is { } lease)
            {
                Acknowledged.RecordModifyAnswer(step, lease);
            }
            else
            {
                Acknowledged.RecordEnd(command.Lease);
            }
        });
    }

    /// <summary>Returns a retry of a recent command, or a new one. That is usually for a live lease, and often for a broken one.</summary>
    private ModifyCommand? NextModifyCommand()
    {
        if (_sentModifies.Count > 0 && OneIn(3))
        {
            return OneIn(2) ? _sentModifies[^1] : PickRecent(_sentModifies);
        }

        var known = _live.Values.Where(lease => Acknowledged.Knows(lease.Id)).ToList();
        if (known.Count == 0)
        {
            return null;
        }

        var (id, grant, _, _, _) = _random.Pick([.. known, .. known.Where(lease => Session.Ledger.IsBroken(lease.Grant))]);
        var command = new ModifyCommand(id, Fingerprint: (ulong)_step)
        {
            Reoptimize = OneIn(3),
            KeepOld = OneIn(2),
            ExpectedRevision = OneIn(3) ? grant.Revision : null,
        };
        if (grant.Route is { } terms)
        {
            var limits = OneIn(4) ? _flows.Limits(Model, terms) : RouteLimits.None;
            command = command with { HasBackup = OneIn(8) ? OneIn(2) : null };
            command = command with { Bandwidth = OneIn(2) ? _flows.Bandwidth() : null, Limits = limits, ClearLimits = OneIn(4) };
        }

        _sentModifies.Add(command);
        return command;
    }

    private ModifyResult ModifyAndRecord(Ledger ledger, ModifyCommand command, long nowMs)
    {
        var before = _live.GetValueOrDefault(command.Lease).Grant;
        var result = ledger.Modify(command, nowMs);
        if (result.Lease is not { Grant: var grant } lease)
        {
            return result;
        }

        if (before.Modification?.Fingerprint == command.Fingerprint)
        {
            Assert.NotEqual(ModifyOutcome.WrongRevision, result.Outcome);
            _tally.Count("a Modify repeated after its answer was lost", _unansweredChanges.Contains(command));
        }

        _tally.Count($"Modify: {result.Outcome}");
        if (result.Outcome != ModifyOutcome.Changed)
        {
            Assert.Same(before, grant);
            return result;
        }

        Assert.Equal(before.Revision + 1, grant.Revision);
        Acknowledged.RecordModification(_step, lease);
        _unansweredChanges.Add(command);
        _tally.Count("a broken lease was moved", ledger.IsBroken(before) && !ledger.IsBroken(grant));
        var pools = Model.Pools.Select(pool => pool.Name);
        _tally.Count("a lease on a pool that has left was modified", LeaseView.Of(before).Held.Keys.Except(pools).Any());
        _tally.Count("a lease whose class has left was modified", grant.Route is { } route && Model.Routing.FindClass(route.Class) < 0);
        _tally.Count("a lease whose end has left was modified", grant.Route is { } terms && Model.Graph.FindNode(terms.Source) < 0);
        return result;
    }

    /// <summary>Sets a link or a node down, or sets up one that is down, which may have left the model.</summary>
    private void SetLinkState()
    {
        var down = Session.Ledger.DownElements;
        var graph = Model.Graph;
        var isUp = down.Count > _random.Next(3);
        if (!isUp && graph.IsEmpty)
        {
            return;
        }

        var element = _random.Next(5) switch
        {
            _ when isUp => _random.Pick([.. down.OrderBy(each => each.Name, StringComparer.Ordinal)]),
            0 => NetworkElement.Node(_random.Pick([.. graph.Nodes])),
            _ => NetworkElement.Link(_random.Pick([.. graph.Links])),
        };
        var step = _step;
        var states = Acknowledged.StatesOf(element);
        states.RecordCall(step, $"{isUp}");
        Call(session => session.SetLinkState(element, isUp), _ => states.RecordAnswer(step, $"{isUp}"));
    }

    private void SetCapacity()
    {
        var pool = _random.Pick([.. Model.Pools]).Name;
        long? capacity = OneIn(3) ? null : _random.Next(12);
        var step = _step;
        var states = Acknowledged.StatesOfOverride(pool);
        states.RecordCall(step, $"{capacity}");
        Call(session => session.TrySetCapacity(pool, capacity), _ => states.RecordAnswer(step, $"{capacity}"));
    }

    /// <summary>Counts what a recovery had to bring back.</summary>
    private void CountRecovered()
    {
        var ledger = Session.Ledger;
        _tally.Count("recovered: a link down", ledger.DownElements.Any(element => element.Kind == ElementKind.Link));
        _tally.Count("recovered: a node down", ledger.DownElements.Any(element => element.Kind == ElementKind.Node));
        _tally.Count("recovered: an override of a pool that is down", ledger.Pools().Any(IsDownWithOverride));
        foreach (var lease in _live.Values)
        {
            var grant = lease.Grant;
            _tally.Count("recovered: both paths held", grant is { Route: not null, Old: not null });
            _tally.Count("recovered: both patterns held", grant is { Route: null, Old: not null });
            _tally.Count("recovered: a backup", grant.Route is { HasBackup: true });
            _tally.Count("recovered: a way back", grant.Route is { IsBidirectional: true });
            _tally.Count("recovered: a given path", grant.Route is { Path: not null });
            _tally.Count("recovered: a broken lease", ledger.IsBroken(grant));
            _tally.Count("recovered: a change made without room", grant.Modification is { WasWithoutRoom: true });
            _tally.Count("recovered: a holder, and a start before a renewal", lease.Holder is not null && IsRenewed(lease));
            if (Acknowledged.FindStatesOf(lease.Id) is { } states)
            {
                var state = LeaseView.Of(grant).Description;
                _tally.Count("recovered: a revision that was in doubt", state != states.Acknowledged);
                _tally.Count("recovered: the revision before one that was in doubt", state != states.Latest);
            }
        }

        bool IsDownWithOverride(PoolState pool) => pool.IsDown && ledger.Capacities.ContainsKey(pool.Name);

        static bool IsRenewed(LeaseState lease) => lease.StartMs != lease.EndMs - lease.TtlMs;
    }
}
