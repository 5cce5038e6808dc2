namespace AdmissionControl.Storage;

/// <summary>A durable list of one domain's journal entries. It knows nothing of what they say.</summary>
/// <remarks>Only one thread may use it at a time. Every method throws <see cref="StoreException"/> when it fails.</remarks>
public interface IJournalStore : IDisposable
{
    /// <summary>Where the journal is, for use in messages.</summary>
    string Name { get; }

    /// <summary>Reads the entries that are still needed, in order, and changes nothing.</summary>
    /// <remarks>
    /// The caller must read before the first append, and again after an append that failed, to learn whether that entry was
    /// stored. An entry's bytes are valid only until the next entry is read.
    /// </remarks>
    IEnumerable<Entry> Read();

    /// <summary>
    /// Stores the next entry, and returns once it would survive a power cut. If this throws, the entry is stored either whole or
    /// not at all, and the caller cannot assume which.
    /// </summary>
    void Append(Entry entry);

    /// <summary>Frees a little of the space of entries that are no longer needed. The caller does this when it is idle.</summary>
    /// <returns>Whether there is more to free.</returns>
    bool Tidy();
}
