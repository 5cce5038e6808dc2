namespace AdmissionControl.Storage;

/// <summary>One commit of a journal: a batch of changes that is stored whole or not at all.</summary>
/// <param name="Number">The entry's place in the journal. Entries are numbered from 1 with no gaps.</param>
/// <param name="KeepFrom">Once this entry is stored, the entries before that number are no longer needed and may be deleted.</param>
/// <param name="Bytes">The encoded changes, which a store does not interpret.</param>
public readonly record struct Entry(long Number, long KeepFrom, ReadOnlyMemory<byte> Bytes);
