using AdmissionControl.Storage;

namespace AdmissionControl.Tests;

/// <summary>
/// Wraps a real store, so that a test can make its appends hang, or fail before or after they take effect. It also serves as the
/// storage of a server that has a single domain.
/// </summary>
internal sealed class FaultyStore(IJournalStore inner) : IJournalStore, IStorage
{
    public string Name => inner.Name;

    /// <summary>While this is set, every append fails and stores nothing.</summary>
    public bool FailsBefore { get; set; }

    /// <summary>Makes the next append store its entry and then fail.</summary>
    public bool FailsOnceAfter { get; set; }

    /// <summary>Appends hang while this is reset.</summary>
    public ManualResetEventSlim AppendGate { get; } = new(initialState: true);

    /// <summary>Tidying hangs while this is reset.</summary>
    public ManualResetEventSlim TidyGate { get; } = new(initialState: true);

    /// <summary>Whether a call is waiting at one of the two gates.</summary>
    public bool IsHanging { get; private set; }

    /// <summary>How many entries have been stored.</summary>
    public int Appends { get; private set; }

    /// <summary>How many appends have failed because of <see cref="FailsBefore"/>.</summary>
    public int Failures { get; private set; }

    public IEnumerable<string> Domains => [];

    public IJournalStore Open(string domain) => this;

    public IEnumerable<Entry> Read() => inner.Read();

    public void Append(Entry entry)
    {
        WaitAt(AppendGate);
        if (FailsBefore)
        {
            Failures++;
            throw new StoreException("the disk is full");
        }

        inner.Append(entry);
        Appends++;
        if (FailsOnceAfter)
        {
            FailsOnceAfter = false;
            throw new StoreException("the sync failed");
        }
    }

    public bool Tidy()
    {
        WaitAt(TidyGate);
        return inner.Tidy();
    }

    public void Dispose() => inner.Dispose();

    private void WaitAt(ManualResetEventSlim gate)
    {
        IsHanging = !gate.IsSet;
        gate.Wait(Eventually.Timeout);
        IsHanging = false;
    }
}
