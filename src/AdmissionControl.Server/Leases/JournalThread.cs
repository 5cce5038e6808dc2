using System.Diagnostics;
using AdmissionControl.Storage;

namespace AdmissionControl.Server;

/// <summary>
/// Stores the journal's entries, each with every change that came while the last was written, and begins a new term
/// when one has ended. It has a thread of its own because a sync blocks.
/// </summary>
internal sealed class JournalThread(Domain domain, IJournalStore store, Recovery recovery, OutageMonitor outages, TimeSpan longestWrite)
    : IDisposable
{
    private const string StoreDown = "the store cannot be written; the server's log says why";

    // A nearly full disk would take a small entry and fail the next, and readiness would flap.
    private const int TrialBytes = 128 * 1024;

    private static readonly TimeSpan QuietBeforeTidying = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(250);

    private readonly LiveLedger _ledger = domain.Ledger;
    private readonly CancellationTokenSource _stopping = new();
    private Thread? _thread;
    private string? _lastFailure;
    private volatile bool _handsOver;

    public bool IsFailing => _lastFailure is not null;

    public void Start()
    {
        _thread = new Thread(Run) { Name = "journal", IsBackground = true };
        _thread.Start();
    }

    /// <summary>Fails the calls that wait on a write that hangs. The thread recovers if it ever returns.</summary>
    public void CheckForHang()
    {
        if (outages.WriteTime > longestWrite && _ledger.Term is { } term)
        {
            Fail(term, $"{store.Name}: a write has taken over {longestWrite.TotalSeconds} s");
        }
    }

    public void HandOver()
    {
        if (_ledger.Term is not null)
        {
            _handsOver = true;
            _ledger.Changed.Set();
        }
    }

    public void BeginToStop()
    {
        _stopping.Cancel();
        _ledger.Changed.Set();
    }

    /// <returns>False if a write hangs, in which case the thread still uses the store.</returns>
    public bool Stop()
    {
        BeginToStop();
        return _thread?.Join(LongestStop) ?? true;
    }

    public void Dispose() => _stopping.Dispose();

    private void Run()
    {
        for (var term = _ledger.Term ?? Reopen(TimeSpan.Zero); term is not null; term = Reopen(IsFailing ? ShortestPause : TimeSpan.Zero))
        {
            try
            {
                Serve(term);
            }
            catch (StoreException error)
            {
                Fail(term, error.Message);
            }

            // Lets the old leases be collected while the new are read.
            term = null;
            if (domain.Standby is { } standby)
            {
                standby.Resign();
                domain.Log.StoppedLeading();
            }
        }
    }

    private void Serve(Term term)
    {
        while (_ledger.Term == term)
        {
            var entry = _ledger.Seal(term);
            if (entry is not null)
            {
                Append(term, entry.Value);
            }

            if (_stopping.IsCancellationRequested || _handsOver)
            {
                if (_ledger.Close(term, _handsOver ? "the domain is changing leaders" : "the server is stopping") is { } last)
                {
                    Append(term, last);
                }
            }
            else if (entry is null && _ledger.Term == term && !_ledger.Changed.Wait(QuietBeforeTidying) && !Tidy())
            {
                _ledger.Changed.Wait();
            }
        }
    }

    private void Append(Term term, Entry entry)
    {
        var start = Stopwatch.GetTimestamp();
        recovery.Clock.NoteSealed(entry, term.SealedMs);
        outages.BeginWrite();
        try
        {
            store.Append(entry);
        }
        finally
        {
            outages.EndWrite();
        }

        recovery.Clock.NoteStored();
        term.Journal!.Confirm();
        domain.Metrics.CountCommit(Stopwatch.GetElapsedTime(start), term.Journal.Bytes);
    }

    /// <summary>Tidying writes too, and calls wait behind it if it hangs.</summary>
    /// <returns>Whether there is more to tidy.</returns>
    private bool Tidy()
    {
        outages.BeginWrite();
        try
        {
            return store.Tidy();
        }
        finally
        {
            outages.EndWrite();
        }
    }

    /// <returns>Null if the server stops first.</returns>
    private Term? Reopen(TimeSpan pause)
    {
        while (!_stopping.Token.WaitHandle.WaitOne(pause))
        {
            var start = Stopwatch.GetTimestamp();
            try
            {
                var image = domain.Standby is { } standby ? standby.AwaitTurn(_stopping.Token) : ReadStore();
                start = domain.Standby is null ? start : Stopwatch.GetTimestamp();
                return image is null ? null : Begin(recovery.Recover(image) ?? throw new StoreException($"{store.Name} has lost its plan"));
            }
            catch (StoreException error)
            {
                Report(error.Message);
                domain.Standby?.Resign();

                // Pausing for as long as a try took keeps a large store from taking a whole core while the disk is full.
                pause = ShortestPause + (domain.Standby is null ? Stopwatch.GetElapsedTime(start) : TimeSpan.Zero);
            }
        }

        return null;
    }

    private JournalImage ReadStore()
    {
        var image = JournalImage.Read(store);
        recovery.Clock.NoteRead(image);
        return image;
    }

    private Term Begin(Term term)
    {
        if (IsFailing)
        {
            term.Journal!.Set("trial", new byte[TrialBytes]);
            term.Journal.Set("trial", null);
        }

        Append(term, term.Seal());
        recovery.Resume(term);
        recovery.Report(term);
        (_lastFailure, _handsOver) = (null, false);
        _ledger.Begin(term);
        return term;
    }

    private void Fail(Term term, string cause)
    {
        _ledger.End(term, StoreDown);
        domain.Metrics.CountStoreFailure();
        Report(cause);
    }

    private void Report(string cause)
    {
        if (Interlocked.Exchange(ref _lastFailure, cause) != cause)
        {
            domain.Log.StoreFailed(cause);
        }
    }
}
