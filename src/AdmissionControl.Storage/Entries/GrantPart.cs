namespace AdmissionControl.Storage;

/// <summary>
/// The first byte of each part of a <see cref="RecordTag.OwnGrant"/>, which says what fields follow. A grant has only the parts that it
/// needs, so a new thing to keep with a lease is a new part. The numbers are stored, so they must never change.
/// </summary>
internal enum GrantPart : byte
{
    /// <summary>No fields. It is the last part.</summary>
    End = 0,

    /// <summary>The number of the grant that the leases of a pattern share. A grant has either this part or <see cref="Route"/>.</summary>
    Pattern = 1,

    /// <summary>The numbers of the source, target and class names, the bandwidth, and a byte that is 1 if no class was named.</summary>
    Route = 2,

    /// <summary>A counted list of the numbers of hops, from source to target.</summary>
    Path = 3,

    /// <summary>A string.</summary>
    Label = 4,

    /// <summary>A 32-bit number.</summary>
    MaxHops = 5,

    /// <summary>A 64-bit number of nanoseconds.</summary>
    MaxLatency = 6,

    /// <summary>A counted list of the numbers of names.</summary>
    AvoidLinks = 7,

    /// <summary>A counted list of the numbers of names.</summary>
    AvoidNodes = 8,

    /// <summary>No fields. The request is bidirectional.</summary>
    Bidirectional = 9,

    /// <summary>No fields. The request has a backup.</summary>
    Backup = 10,

    /// <summary>A counted list of the numbers of the names of the pools that the request gave.</summary>
    GivenPath = 11,

    /// <summary>Three counted lists of the numbers of hops: the backup, the way back, and the backup's way back.</summary>
    ExtraPaths = 12,

    /// <summary>The 64-bit revision, and the 64-bit fingerprint of the call that made it.</summary>
    Modification = 13,

    /// <summary>The parts of the terms that the lease was first granted on, up to their own <see cref="End"/>.</summary>
    FirstTerms = 14,

    /// <summary>The parts of the grant that the lease had before and still holds, up to their own <see cref="End"/>.</summary>
    Old = 15,

    /// <summary>No fields. The call that made the <see cref="Modification"/> only gave units back, where nothing had room.</summary>
    WithoutRoom = 16,
}
