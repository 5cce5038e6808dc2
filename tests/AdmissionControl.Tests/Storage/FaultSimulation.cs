using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace AdmissionControl.Tests.Storage;

/// <summary>The server's own ledger, journal and recovery, with a seed in place of its threads, its clock and its luck.</summary>
internal sealed class FaultSimulation
{
    private static readonly DomainMetrics Metrics = new ServerMetrics().Of("simulated");
    private static readonly DomainLog Log = new(NullLogger.Instance, "simulated");

    private readonly Random _random;
    private readonly IJournalStore _store;
    private readonly TestClock _clock = new();
    private readonly LiveLedger _ledger = new(Metrics);
    private readonly Recovery _recovery;
    private readonly List<(Task Stored, Task Answer, Action Deliver)> _waiting = [];
    private readonly List<LeaseId> _known = [];
    private readonly List<DecideCommand> _asked = [];
    private (Entry Entry, Dictionary<LeaseId, LeaseState> Live)? _sealed;
    private (LoadedPlan Plan, PreparedPlan Prepared, PackedPlan Packed)? _swap;
    private int _step;

    public FaultSimulation(int seed, IJournalStore store)
    {
        (_random, _store) = (new Random(seed), store);
        var options = new ServerOptions
        {
            Time = _clock,
            Limits = new LedgerLimits { GraceMs = 300, RememberEndedMs = 2000, MaxRememberedEnded = _random.Next(1, 20) },
            Journal = new JournalLimits { SmallestCompactedBytes = _random.Next(500), SnapshotStep = _random.Next(1, 4) },
        };
        var swapper = new PlanSwapper(PlanSource.Of(RandomPlan()), _ledger, Metrics, Log);
        _recovery = new Recovery(options, store, swapper, Metrics, Log);
        BeginTerm();
    }

    public Promises Promises { get; } = new();

    public int Crashes { get; private set; }

    public int CrashesInASnapshot { get; private set; }

    public int Writes { get; private set; }

    private Term Term => _ledger.Term!;

    public void Run(int steps)
    {
        for (_step = 1; _step <= steps; _step++)
        {
            Action act = _random.Next(100) switch
            {
                < 30 => Decide,
                < 40 => Release,
                < 48 => Renew,
                < 84 => Write,
                < 89 => Swap,
                < 96 => PassTime,
                < 97 => StepWallClock,
                _ => Crash,
            };
            act();
            Deliver();
            var live = Live();
            Promises.Check(live, Term.Clock.NowMs);
            Assert.True(Term.Serving.Version >= Promises.PlanVersion, "An acknowledged plan is lost.");
            Assert.Equal(
                UseOf(live.Values), Term.Ledger.Pools().Where(pool => pool.Used != 0).ToDictionary(pool => pool.Name, pool => pool.Used));
        }
    }

    private static Dictionary<string, long> UseOf(IEnumerable<LeaseState> leases) =>
        leases.SelectMany(lease => lease.Grant.Uses).AggregateBy(use => use.Pool, 0L, (sum, use) => sum + use.Units).ToDictionary();

    private static IEnumerable<string> Describe(IEnumerable<LeaseState> leases) =>
        leases.Select(lease => $"{lease.Id} {lease.EndMs} {lease.TtlMs} {lease.Grant.Pattern} {string.Concat(lease.Grant.Uses)}");

    private Dictionary<LeaseId, LeaseState> Live() =>
        Enumerable.Range(0, Term.Ledger.Slots).Select(Term.Ledger.LiveLeaseIn).OfType<LeaseState>().ToDictionary(lease => lease.Id);

    private LoadedPlan RandomPlan()
    {
        var plan = Plans.RandomPlan(_random);
        return new LoadedPlan(plan, new SourceFile("plan", PlanFile.Write(plan)));
    }

    private T Recent<T>(List<T> items) => items[^_random.Next(1, Math.Min(items.Count, 8) + 1)];

    private void Call<T>(Func<Term, T> step, Action<T> acknowledged)
    {
        var (answer, isLost) = (_ledger.RunAsync(step).AsTask(), _random.Next(8) == 0);
        _waiting.Add((Term.Journal!.Stored, answer, isLost ? () => _ = answer.Result : () => acknowledged(answer.Result)));
    }

    private void Deliver() => _waiting.RemoveAll(call =>
    {
        if (call.Stored.IsCompleted)
        {
            call.Answer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }

        if (call.Answer.IsCompletedSuccessfully)
        {
            call.Deliver();
        }

        return call.Answer.IsCompleted;
    });

    private void Decide()
    {
        var types = Term.Serving.Loaded.Plan.Model.RequestTypes;
        var request = _random.Next(4) == 0 ? default : RequestChecks.RequestId($"{_step}");
        _asked.Add(_asked.Count > 0 && _random.Next(4) == 0
            ? Recent(_asked)
            : new DecideCommand(types[_random.Next(types.Length)].Name, request, (uint)_random.Next(1, 3000), default));
        var (command, step, nowMs) = (_asked[^1] with { Secret = new LeaseSecret(1, (uint)_step) }, _step, Term.Clock.NowMs);
        Call(
            term =>
            {
                var result = term.Ledger.Decide(command, term.NowMs);
                if (result is { Outcome: DecideOutcome.Decided, Lease: { } lease })
                {
                    var (use, pools) = (UseOf(Live().Values), term.Serving.Loaded.Plan.Model.Pools);
                    Assert.All(lease.Grant.Uses,
                        taken => Assert.InRange(use[taken.Pool], 1, pools.Single(pool => pool.Name == taken.Pool).Capacity));
                }

                return result;
            },
            result =>
            {
                if (result.Lease is { } lease)
                {
                    _known.Add(lease.Id);
                    Promises.Granted(step, nowMs, command.Request, lease);
                }
            });
    }

    private void Release()
    {
        if (_known.Count > 0 && _random.Next(2) == 0)
        {
            var id = Recent(_known);
            Promises.Asked(_step, id, mayEndMs: 0);
            Call(term => term.Ledger.Release(id, term.NowMs), _ => Promises.Ended(id));
        }
        else if (_asked.Count > 0 && Recent(_asked).Request is { IsNone: false } request)
        {
            Promises.Asked(_step, request, mayEndMs: 0);
            Call(term => term.Ledger.Release(request, term.NowMs), _ => { });
        }
    }

    private void Renew()
    {
        if (_known.Count > 0)
        {
            var (id, ttlMs, step) = (Recent(_known), (uint)_random.Next(1, 3000), _step);
            Promises.Asked(step, id, Term.Clock.NowMs + ttlMs);
            Call(term => term.Ledger.Renew(id, ttlMs, term.NowMs), dueMs =>
            {
                if (dueMs is null)
                {
                    Promises.Ended(id);
                }

                Promises.Lasts(step, id, dueMs ?? 0);
            });
        }
    }

    private void Swap()
    {
        if (_swap is not var (plan, prepared, packed))
        {
            plan = RandomPlan();
            _swap = (plan, Term.Ledger.Prepare(plan.Plan), Term.Plans.Pack(plan, "test", default));
            _ledger.Peek(term => term.Plans.WriteNextPart(_swap.Value.Packed));
            return;
        }

        _swap = null;
        Call(term => term.Swap(plan, prepared, packed, file: null), serving => Promises.PlanVersion = serving.Version);
    }

    // Sealing and appending are apart, so that calls come between them as they do beside a real write.
    private void Write()
    {
        if (_sealed is null)
        {
            _sealed = _ledger.Seal(Term) is { } entry ? (entry, Live()) : null;
            return;
        }

        Append();
        Term.Journal!.Confirm();
    }

    // Reads back what a crash at this very write would leave.
    private void Append()
    {
        var (entry, live) = _sealed!.Value;
        _store.Append(entry);
        (_sealed, Writes) = (null, Writes + 1);
        var stored = JournalImage.Read(_store).Leases;
        Assert.Equal(Describe(live.Values), Describe(Enumerable.Range(0, stored.Slots).Where(slot => stored[slot].IsLive).Select(slot =>
            new LeaseState(new(slot, stored[slot].Secret), stored[slot].Grant!, stored[slot].TtlMs, stored[slot].EndMs, false))));
    }

    private void PassTime()
    {
        _clock.Advance(TimeSpan.FromMilliseconds(_random.Next(400)));
        if (_random.Next(2) == 0)
        {
            _ledger.Tick();
        }
    }

    private void StepWallClock() => _clock.WallClockError += TimeSpan.FromHours(_random.Next(2) == 0 ? 1 : -1);

    private void Crash()
    {
        if (_sealed is not null && _random.Next(2) == 0)
        {
            Append();
        }

        (Crashes, CrashesInASnapshot) = (Crashes + 1, CrashesInASnapshot + (Term.Journal!.IsTakingSnapshot ? 1 : 0));
        _ledger.End(Term, "crashed");
        (_sealed, _swap) = (null, null);
        _clock.Advance(TimeSpan.FromMilliseconds(_random.Next(500)));
        BeginTerm();
    }

    private void BeginTerm()
    {
        var term = _recovery.Recover()!;
        _recovery.Resume(term);
        _ledger.Begin(term);
    }
}
