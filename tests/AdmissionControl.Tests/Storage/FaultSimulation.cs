using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Plans;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;
using AdmissionControl.Tests.Routes;
using Microsoft.Extensions.Logging.Abstractions;

namespace AdmissionControl.Tests.Storage;

/// <summary>
/// A deterministic simulation of the server's own ledger, journal and recovery. One seed chooses the calls, the timing of writes, the
/// lost answers, the clock steps and the crashes, so a failure can be replayed. After every step the ledger is checked against
/// what callers have been told.
/// </summary>
internal sealed partial class FaultSimulation
{
    private const int MaxTtlMs = 3000;
    private const int RecentItems = 8;

    private static readonly DomainMetrics Metrics = new ServerMetrics().ForDomain("simulated");
    private static readonly DomainLog Log = new(NullLogger.Instance, "simulated");

    private readonly Random _random;
    private readonly IJournalStore _store;
    private readonly Tally _tally;
    private readonly TestClock _clock = new();
    private readonly DurableLedger _ledger = new(Metrics);
    private readonly SessionRecovery _recovery;
    private readonly List<PendingCall> _pendingCalls = [];
    private readonly List<LeaseId> _grantedLeases = [];
    private readonly List<DecideCommand> _sentCommands = [];
    private Dictionary<LeaseId, LeaseState> _live = [];
    private PendingWrite? _pendingWrite;
    private PendingSwap? _pendingSwap;
    private int _step;

    /// <param name="tally">Counts the situations that the run reaches.</param>
    public FaultSimulation(int seed, IJournalStore store, Tally tally)
    {
        _random = new Random(seed);
        _store = store;
        _tally = tally;
        _flows = new RandomFlows(_random) { RiskGroups = OneIn(4) ? 8 : 0 };
        _hasMesh = OneIn(2);

        // The limits are tiny, so that a short run reaches them and takes many snapshots.
        var options = new ServerOptions
        {
            Time = _clock,
            Limits = new LedgerLimits { GraceMs = 300, RememberEndedMs = 2000, MaxRememberedEnded = _random.Next(1, 20) },
            Journal = new JournalLimits { SmallestCompactedBytes = _random.Next(500), SnapshotStep = _random.Next(1, 4) },
        };
        var localPlans = new LocalPlans(PlanSource.OfLoadedPlan(Load(_hasMesh ? NewMeshPlan() : UnrelatedPlan())));
        _recovery = new SessionRecovery(options, store, localPlans, new PlanReporter(Metrics, Log), Metrics, Log);
        OpenSession();
    }

    public AcknowledgedState Acknowledged { get; } = new();

    private LedgerSession Session => _ledger.Session!;

    public void Run(int steps)
    {
        for (_step = 1; _step <= steps; _step++)
        {
            Action action = _random.Next(100) switch
            {
                < 26 => Decide,
                < 31 => Release,
                < 36 => Renew,
                < 52 => Modify,
                < 56 => SetLinkState,
                < 58 => SetCapacity,
                < 86 => Write,
                < 91 => Swap,
                < 96 => PassTime,
                < 97 => StepWallClock,
                _ => Crash,
            };
            action();
            DeliverAnswers();
            CheckInvariants();
        }
    }

    private static LoadedPlan Load(Plan plan) => new(plan, new SourceFile("plan", PlanFile.Write(plan)));

    private static IEnumerable<string> Describe(IEnumerable<LeaseState> leases) => leases.Select(
        lease => $"{lease.Id} {lease.EndMs} {lease.TtlMs} {lease.Holder} {lease.StartMs} {LeaseView.Of(lease.Grant).Description}");

    private static DecideResult DecideAndCheckHolder(LedgerSession session, DecideCommand command)
    {
        var result = session.Ledger.Decide(command, session.NowMs);
        if (result is { Outcome: DecideOutcome.Decided, Lease: { } lease })
        {
            Assert.Equal(command.Holder, lease.Holder);
            Assert.Equal(session.NowMs, lease.StartMs);
        }

        return result;
    }

    private void CheckInvariants()
    {
        var before = _live;
        _live = LiveLeases();
        Acknowledged.Check(_live, Session.Clock.NowMs);
        Acknowledged.CheckSettings(Session.Ledger);
        Assert.True(Session.ServingPlan.Version >= Acknowledged.PlanVersion, "An acknowledged plan is lost.");
        PoolCheck.Run(Session.Ledger, Model, before, _live);
    }

    private Dictionary<LeaseId, LeaseState> LiveLeases()
    {
        var slots = Enumerable.Range(0, Session.Ledger.Slots).Select(Session.Ledger.LiveLeaseIn);
        return slots.OfType<LeaseState>().ToDictionary(lease => lease.Id);
    }

    private Plan UnrelatedPlan() => OneIn(5) ? Plans.RandomPlan(_random) : RoutedPlans.RandomPlan(_random);

    private uint RandomTtlMs() => (uint)_random.Next(1, MaxTtlMs);

    private bool OneIn(int outcomes) => _random.Next(outcomes) == 0;

    private T PickRecent<T>(List<T> items)
    {
        var candidates = Math.Min(items.Count, RecentItems);
        return items[^_random.Next(1, candidates + 1)];
    }

    /// <summary>Runs an operation on the ledger. Its answer comes once the journal has stored it, and is sometimes lost.</summary>
    private void Call<T>(Func<LedgerSession, T> operation, Action<T> onAnswer)
    {
        var answer = _ledger.RunAsync(operation).AsTask();
        var isLost = OneIn(8);
        _pendingCalls.Add(new PendingCall(Session.Journal!.Stored, answer, Deliver));

        void Deliver()
        {
            if (!isLost)
            {
                onAnswer(answer.Result);
            }
        }
    }

    private void DeliverAnswers()
    {
        foreach (var call in _pendingCalls.ToList())
        {
            // The answer completes on another thread once the write has. Waiting for it here keeps the run deterministic.
            if (call.Stored.IsCompleted)
            {
                call.Answer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
            }

            if (call.Answer.IsCompletedSuccessfully)
            {
                call.Deliver();
            }

            if (call.Answer.IsCompleted)
            {
                _pendingCalls.Remove(call);
            }
        }
    }

    private void Decide()
    {
        var command = NextDecideCommand();
        _sentCommands.Add(command);

        var step = _step;
        var nowMs = Session.Clock.NowMs;
        var withSecret = command with { Secret = new LeaseSecret(1, (uint)step) };
        Call(session => DecideAndCheckHolder(session, withSecret), result =>
        {
            // A request id is only ever sent again with the same content.
            Assert.NotEqual(DecideOutcome.RequestIdConflict, result.Outcome);
            if (result.Lease is { } lease)
            {
                _tally.Count("a grant by its ends", command.Route is not null);
                _tally.Count("a Decide repeated after a Modify", lease.Grant.Modification is not null);
                _grantedLeases.Add(lease.Id);
                Acknowledged.RecordGrant(step, nowMs, command.Request, lease);
            }
        });
    }

    /// <summary>Returns a new command of either kind, which usually has a request id, or a retry of a recent one.</summary>
    private DecideCommand NextDecideCommand()
    {
        var hasRequestId = !OneIn(4);
        var isRetry = _sentCommands.Count > 0 && OneIn(4);
        if (isRetry)
        {
            return PickRecent(_sentCommands);
        }

        RequestKey request = default;
        if (hasRequestId)
        {
            request = RequestFields.ParseRequestId($"{_step}");
        }

        var command = new DecideCommand("", request, RandomTtlMs(), Secret: default)
        {
            Label = OneIn(3) ? $"label {_step}" : null,
            Holder = _random.Pick(null, "ann", "bob"),
        };
        if (!OneIn(_hasMesh ? 4 : 2))
        {
            return command with { Route = RandomTerms() };
        }

        var types = Model.RequestTypes;
        return command with { RequestType = types[_random.Next(types.Length)].Name };
    }

    /// <summary>Releases a recent lease, either by its id or by its request id.</summary>
    private void Release()
    {
        if (_grantedLeases.Count > 0 && OneIn(2))
        {
            var id = PickRecent(_grantedLeases);
            Acknowledged.RecordSent(_step, id, mayEndMs: 0);
            Call(session => session.Ledger.Release(id, session.NowMs), _ => Acknowledged.RecordEnd(id));
            return;
        }

        if (_sentCommands.Count == 0)
        {
            return;
        }

        var request = PickRecent(_sentCommands).Request;
        if (!request.IsNone)
        {
            Acknowledged.RecordSent(_step, request, mayEndMs: 0);
            Call(session => session.Ledger.Release(request, session.NowMs), _ => { });
        }
    }

    private void Renew()
    {
        if (_grantedLeases.Count == 0)
        {
            return;
        }

        var id = PickRecent(_grantedLeases);
        var ttlMs = RandomTtlMs();
        var step = _step;
        Acknowledged.RecordSent(step, id, mayEndMs: Session.Clock.NowMs + ttlMs);
        Call(session => session.Ledger.Renew(id, ttlMs, session.NowMs), expiryMs =>
        {
            if (expiryMs is null)
            {
                Acknowledged.RecordEnd(id);
            }

            Acknowledged.RecordExpiry(step, id, expiryMs ?? 0);
        });
    }

    /// <summary>A swap takes two steps, as it does in the server: the first prepares the plan, and the second puts it in service.</summary>
    private void Swap()
    {
        if (_pendingSwap is null)
        {
            PrepareSwap();
            return;
        }

        var swap = _pendingSwap;
        _pendingSwap = null;
        Call(
            session => session.SwapPlan(swap.Plan, swap.Prepared, swap.Compressed, file: null),
            serving => Acknowledged.PlanVersion = serving.Version);
    }

    private void PrepareSwap()
    {
        var plan = Load(_hasMesh ? EditMeshPlan() : UnrelatedPlan());
        var prepared = Session.Ledger.Prepare(plan.Plan);
        var compressed = Session.History.Compress(plan, "test", default);
        _pendingSwap = new PendingSwap(plan, prepared, compressed);
        _ledger.RunWithoutWaiting(session =>
        {
            session.History.WriteNextPart(compressed);
            return compressed;
        });
    }

    /// <summary>Sealing an entry and appending it are separate steps, so that calls come between them as during a real write.</summary>
    private void Write()
    {
        if (_pendingWrite is not null)
        {
            Append(_pendingWrite);
            Session.Journal!.Confirm();
        }
        else if (_ledger.SealEntry(Session) is { } entry)
        {
            _pendingWrite = new PendingWrite(entry, LiveLeases());
        }
    }

    /// <summary>Stores the entry, and checks that a crash right after it would recover the leases that were live at its sealing.</summary>
    private void Append(PendingWrite write)
    {
        _store.Append(write.Entry);
        _pendingWrite = null;
        _tally.Count("a write");

        Assert.Equal(Describe(write.LiveLeases.Values), Describe(ReadStoredLeases()));
    }

    private List<LeaseState> ReadStoredLeases()
    {
        var table = JournalImage.Read(_store).Leases;
        List<LeaseState> leases = [];
        for (var slot = 0; slot < table.Slots; slot++)
        {
            var stored = table[slot];
            if (stored.IsLive)
            {
                leases.Add(stored.ToState(slot));
            }
        }

        return leases;
    }

    private void PassTime()
    {
        _clock.Advance(TimeSpan.FromMilliseconds(_random.Next(400)));
        if (OneIn(2))
        {
            _ledger.Tick();
        }
    }

    private void StepWallClock()
    {
        var hours = OneIn(2) ? 1 : -1;
        _clock.WallClockError += TimeSpan.FromHours(hours);
    }

    private void Crash()
    {
        // A write that is in progress may or may not reach the store. Either way it is never confirmed.
        if (_pendingWrite is not null && OneIn(2))
        {
            Append(_pendingWrite);
            _tally.Count("a failed write that was stored");
        }

        _tally.Count("a failed write that was not stored", _pendingWrite is not null);
        _tally.Count("a crash");
        _tally.Count("a crash in a snapshot", Session.Journal!.IsTakingSnapshot);

        _ledger.FailSession(Session, "crashed");
        _pendingWrite = null;
        _pendingSwap = null;

        _clock.Advance(TimeSpan.FromMilliseconds(_random.Next(500)));
        OpenSession();

        // A crash may undo a release or a shrinking that was not acknowledged. The units that come back are no gain.
        _live = LiveLeases();
        CountRecovered();
    }

    private void OpenSession()
    {
        var session = _recovery.CreateSession(_recovery.ReadStoreAtStart())!;
        _recovery.GrantGraces(session);
        _ledger.OpenSession(session);
    }

    /// <summary>A call whose answer waits for the journal to store its changes.</summary>
    private sealed record PendingCall(Task Stored, Task Answer, Action Deliver);

    /// <summary>An entry that is sealed but not yet appended, with the leases that were live when it was sealed.</summary>
    private sealed record PendingWrite(Entry Entry, Dictionary<LeaseId, LeaseState> LiveLeases);

    /// <summary>A plan that is prepared but not yet in service.</summary>
    private sealed record PendingSwap(LoadedPlan Plan, PreparedPlan Prepared, CompressedPlan Compressed);
}
