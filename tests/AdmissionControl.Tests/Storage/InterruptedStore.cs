using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Storage;

/// <summary>A real store whose first reading is held up after one entry, while something else happens to the store.</summary>
internal sealed class InterruptedStore(IJournalStore real, Func<Task> meanwhile) : IJournalStore
{
    public string Name => real.Name;

    public bool WasInterrupted { get; private set; }

    public IEnumerable<Entry> Read()
    {
        foreach (var entry in real.Read())
        {
            yield return entry;
            if (!WasInterrupted)
            {
                WasInterrupted = true;
                meanwhile().GetAwaiter().GetResult();
            }
        }
    }

    public void Append(Entry entry) => real.Append(entry);

    public bool Tidy() => real.Tidy();

    public void Dispose() => real.Dispose();
}
