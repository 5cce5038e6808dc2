using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Storage;

/// <summary>A store in memory, for the simulation's millions of commits. It drops each entry as early as a store may.</summary>
internal sealed class ListStore : IJournalStore
{
    private readonly List<Entry> _entries = [];

    public string Name => "list";

    public IEnumerable<Entry> Read() => _entries;

    public void Append(Entry entry)
    {
        _entries.Add(entry with { Bytes = entry.Bytes.ToArray() });
        _entries.RemoveAll(old => old.Number < entry.KeepFrom);
    }

    public bool Tidy() => false;

    public void Dispose()
    {
    }
}
