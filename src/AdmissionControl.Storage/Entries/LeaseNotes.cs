namespace AdmissionControl.Storage;

/// <summary>How a lease's holder and start time are stored: as notes that come before its record.</summary>
/// <remarks>
/// <para>
/// Every lease has a start, and with credentials a holder. A new kind of record for those would raise the version of every entry, and
/// a replica of release 0.1.0 could not follow during a rolling upgrade. So a note has the form of a
/// <see cref="RecordTag.ValueRemoved"/> record, for a key that no value ever has. That release reads it, and nothing happens.
/// </para>
/// <para>A lease with no holder note before it in its entry was written by that release, and its start is not known.</para>
/// </remarks>
internal static class LeaseNotes
{
    /// <summary>Followed by the holder of the entry's next leases, or by nothing if they have none.</summary>
    public static ReadOnlySpan<byte> HolderPrefix => "#holder="u8;

    /// <summary>
    /// Followed by the start of the next lease, in decimal. It is left out if that is the lease's end less its TTL, as for a new grant.
    /// </summary>
    public static ReadOnlySpan<byte> StartPrefix => "#start="u8;
}
