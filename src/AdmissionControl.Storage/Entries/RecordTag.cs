namespace AdmissionControl.Storage;

/// <summary>
/// The first byte of each record in an entry, which says what fields follow. <see cref="EntryWriter"/> writes them and
/// <see cref="JournalImage"/> reads them. The numbers are stored, so they must never change.
/// </summary>
internal enum RecordTag : byte
{
    /// <summary>A number for a grant, its request type and pattern, and a counted list of pools and units.</summary>
    GrantDefinition = 1,

    /// <summary>A slot, the number of a grant, and the lease's secret, end time, TTL, plan version and stage.</summary>
    Lease = 2,

    /// <summary>The fields of <see cref="Lease"/>, and then the request key.</summary>
    LeaseWithRequest = 3,

    /// <summary>A slot and the new expiry time.</summary>
    Renewed = 4,

    /// <summary>A slot and the end of the grace period.</summary>
    Graced = 5,

    /// <summary>A slot and the time at which its lease was released, expired or was revoked.</summary>
    Ended = 6,

    /// <summary>A slot.</summary>
    Forgotten = 7,

    /// <summary>A key and its value.</summary>
    Value = 8,

    /// <summary>A key. Some keys are <see cref="LeaseNotes"/>.</summary>
    ValueRemoved = 9,

    /// <summary>The entry's <see cref="Stamp"/>.</summary>
    Time = 10,

    // The records below need version 2 of the format.

    /// <summary>A number for the name of a node, link or class, and the name.</summary>
    NameDefinition = 11,

    /// <summary>A number for a hop, its pool, link, from and to, and a counted list of the keys and values of its attributes.</summary>
    HopDefinition = 12,

    /// <summary>The fields of <see cref="GrantDefinition"/>, and then a counted list of the numbers of hops.</summary>
    GrantDefinitionWithHops = 13,

    /// <summary>The grant of the next lease alone, as a series of <see cref="GrantPart"/>s.</summary>
    OwnGrant = 14,
}
