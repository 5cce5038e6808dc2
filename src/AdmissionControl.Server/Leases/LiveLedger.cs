using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Server;

/// <summary>The one writer: it runs one step at a time on the current term, and answers once the step's outcome is stored.</summary>
/// <param name="shared">The store, if other replicas may take it over.</param>
internal sealed class LiveLedger(DomainMetrics metrics, OutageMonitor? outages = null, EtcdStore? shared = null)
{
    // Bounds memory when the store is slower than the calls.
    private const int MostWaitingBytes = 16 << 20;

    private const long ShortestQuietMs = 1000;

    private readonly Lock _writer = new();
    private volatile Term? _term;
    private volatile string _whyDown = "this server does not lead the domain";

    /// <summary>Set while the journal may have an entry to seal.</summary>
    public ManualResetEventSlim Changed { get; } = new(false, spinCount: 0);

    /// <summary>Null while the store is down. Outside a step, only its plan and clock may be read.</summary>
    public Term? Term => _term;

    /// <summary>The store would refuse a deposed leader's writes. This keeps it from answering what needs no write, too.</summary>
    public bool IsOpen => _term is not null && shared?.IsSurelyLeading is not false;

    public Refusal Unavailable() => new(StatusCode.Unavailable, _term is null ? _whyDown : "etcd cannot be reached", []);

    /// <param name="only">If given, the step fails unless that term is still the current one.</param>
    /// <exception cref="Refusal">The store is down or behind. The step may or may not have taken effect.</exception>
    public ValueTask<T> RunAsync<T>(Func<Term, T> step, Term? only = null)
    {
        T answer;
        Task<bool>? stored;
        lock (_writer)
        {
            var term = _term is { } current && (only ?? current) == current && IsOpen ? current : throw Unavailable();
            if (term.Journal?.WaitingBytes > MostWaitingBytes)
            {
                outages?.NoteStoreBehind();
                throw new Refusal(StatusCode.ResourceExhausted, "the store is behind; try again shortly", []);
            }

            answer = Run(term, step);
            stored = term.Journal?.Stored;
        }

        return stored is null or { IsCompleted: true, Result: true } ? new(answer) : AfterAsync(stored, answer);
    }

    /// <summary>Runs a step whose outcome nobody is told as a promise. While the store is down it gives the default.</summary>
    public T? Peek<T>(Func<Term, T> step)
    {
        lock (_writer)
        {
            if (IsOpen)
            {
                return Run(_term!, step);
            }

            // The term may outlast the outage, if etcd still has our session when it is back.
            _term?.Ledger.BeginOutage();
            return default;
        }
    }

    /// <summary>Ends every lease that is due, and lets other calls in between batches.</summary>
    public void Sweep()
    {
        while (Peek(static term => term.Ledger.Sweep(term.NowMs)))
        {
            Thread.Yield();
        }
    }

    public void Tick()
    {
        Sweep();
        outages?.Report();
        lock (_writer)
        {
            // A restart works out how long it was down from the last entry's wall time.
            if (_term is { } term && (term.Clock.FollowWallClock() || IsStoredTimeStale(term)))
            {
                Touch(term);
            }
        }
    }

    /// <summary>Stores the ledger's time now, for the replica that takes over: it counts on from the last entry that it reads.</summary>
    public void StoreTimeForStandbys()
    {
        lock (_writer)
        {
            if (shared is not null && IsOpen && _term!.Ledger.LiveLeases > 0)
            {
                Touch(_term);
            }
        }
    }

    public void Begin(Term term)
    {
        lock (_writer)
        {
            _term = term;
        }
    }

    /// <summary>Fails every call that waits on the term's journal, and every new one until the next term begins.</summary>
    public void End(Term term, string why)
    {
        lock (_writer)
        {
            (_whyDown, _term) = (why, _term == term ? null : _term);
            term.Journal?.Fail();
            Changed.Set();
        }
    }

    /// <returns>Null if there is nothing to store, or the term has ended.</returns>
    public Entry? Seal(Term term)
    {
        lock (_writer)
        {
            if (_term == term && term.Journal!.HasEntryToSeal)
            {
                return term.Seal();
            }

            Changed.Reset();
            return null;
        }
    }

    /// <summary>Refuses new calls, and gives the entry that those still waiting need.</summary>
    public Entry? Close(Term term, string why)
    {
        lock (_writer)
        {
            var last = Seal(term);
            (_whyDown, _term) = (why, null);
            return last;
        }
    }

    private void Touch(Term term)
    {
        term.Journal?.Touch();
        Changed.Set();
    }

    // If this replica dies as another starts, that one loses the time since the last entry, and leases last so much longer.
    // That is held to a tenth of the time that the first of them has left.
    private bool IsStoredTimeStale(Term term)
    {
        if (shared is null || !IsOpen || term.Ledger.NextDueMs is not { } dueMs)
        {
            return false;
        }

        var nowMs = term.Clock.NowMs;
        return nowMs - term.SealedMs >= Math.Max(ShortestQuietMs, (dueMs - nowMs) / 10);
    }

    private T Run<T>(Term term, Func<Term, T> step)
    {
        try
        {
            var nowMs = term.Clock.NowMs;
            outages?.BeforeStep(term, nowMs);
            term.NowMs = nowMs;
            return step(term);
        }
        finally
        {
            metrics.Count(term.Ledger.Records);
            term.Journal?.Record(term.Ledger.Records);
            term.Ledger.ClearRecords();
            if (term.Journal is { HasEntryToSeal: true } && !Changed.IsSet)
            {
                Changed.Set();
            }
        }
    }

    private async ValueTask<T> AfterAsync<T>(Task<bool> stored, T answer) => await stored ? answer : throw Unavailable();
}
