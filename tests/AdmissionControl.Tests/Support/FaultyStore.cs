using AdmissionControl.Storage;

namespace AdmissionControl.Tests;

/// <summary>
/// A real store whose appends can be made to fail, before or after they take effect, or to hang. It is its own one domain.
/// </summary>
internal sealed class FaultyStore(IJournalStore real) : IJournalStore, IStorage
{
    public string Name => real.Name;

    public bool FailsBefore { get; set; }

    public bool FailsOnceAfter { get; set; }

    /// <summary>Appends hang while this is reset.</summary>
    public ManualResetEventSlim Moving { get; } = new(true);

    /// <summary>Tidying hangs while this is reset.</summary>
    public ManualResetEventSlim Tidying { get; } = new(true);

    public bool IsHanging { get; private set; }

    public int Appends { get; private set; }

    public int Failures { get; private set; }

    public IEnumerable<string> Domains => [];

    public IJournalStore Open(string domain) => this;

    public IEnumerable<Entry> Read() => real.Read();

    public void Append(Entry entry)
    {
        HangUntil(Moving);
        if (FailsBefore)
        {
            Failures++;
            throw new StoreException("the disk is full");
        }

        real.Append(entry);
        Appends++;
        if (FailsOnceAfter)
        {
            FailsOnceAfter = false;
            throw new StoreException("the sync failed");
        }
    }

    public bool Tidy()
    {
        HangUntil(Tidying);
        return real.Tidy();
    }

    public void Dispose() => real.Dispose();

    private void HangUntil(ManualResetEventSlim signal)
    {
        IsHanging = !signal.IsSet;
        signal.Wait(Eventually.Patience);
        IsHanging = false;
    }
}
