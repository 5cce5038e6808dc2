using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Storage;

/// <summary>Wraps a real store, and pauses its first read after one entry to run an action that changes the store.</summary>
internal sealed class InterruptedStore(IJournalStore inner, Func<Task> interruption) : IJournalStore
{
    public string Name => inner.Name;

    public bool WasInterrupted { get; private set; }

    public IEnumerable<Entry> Read()
    {
        foreach (var entry in inner.Read())
        {
            yield return entry;
            if (!WasInterrupted)
            {
                WasInterrupted = true;
                interruption().GetAwaiter().GetResult();
            }
        }
    }

    public void Append(Entry entry) => inner.Append(entry);

    public bool Tidy() => inner.Tidy();

    public void Dispose() => inner.Dispose();
}
