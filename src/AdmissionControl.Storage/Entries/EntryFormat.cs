using System.Buffers.Binary;
using System.IO.Hashing;

namespace AdmissionControl.Storage;

/// <summary>
/// The layout of an entry's bytes: a version byte, records that each start with a <see cref="RecordTag"/>, and a checksum. Numbers
/// are little-endian. Strings, which are UTF-8, and byte arrays follow their 32-bit length.
/// </summary>
internal static class EntryFormat
{
    /// <summary>The version of an entry that holds no newer record, so that every release can read it.</summary>
    public const byte FirstVersion = 1;

    /// <summary>The version that added hops, labels, requests by their ends and modified leases.</summary>
    public const byte RoutingVersion = 2;

    /// <summary>The newest version that this release reads.</summary>
    public const byte Version = RoutingVersion;

    /// <summary>What a lease's record has for the number of its grant if that is the <see cref="RecordTag.OwnGrant"/> before it.</summary>
    public const int OwnGrantNumber = -1;

    public const int ChecksumBytes = sizeof(ulong);

    /// <summary>The size of a <see cref="RecordTag.LeaseWithRequest"/> record.</summary>
    public const int MaxLeaseBytes = 54;

    /// <summary>The version that added a record. An entry has the highest version of its records.</summary>
    public static byte VersionOf(RecordTag tag) => tag <= RecordTag.Time ? FirstVersion : RoutingVersion;

    /// <summary>The checksum also covers the entry's two numbers, which a store keeps outside its bytes.</summary>
    public static ulong ComputeChecksum(long number, long keepFrom, ReadOnlySpan<byte> content) =>
        XxHash3.HashToUInt64(content, seed: (number << 32) ^ keepFrom);

    public static bool HasValidChecksum(Entry entry)
    {
        var bytes = entry.Bytes.Span;
        if (bytes.Length <= ChecksumBytes)
        {
            return false;
        }

        var stored = BinaryPrimitives.ReadUInt64LittleEndian(bytes[^ChecksumBytes..]);
        return stored == ComputeChecksum(entry.Number, entry.KeepFrom, bytes[..^ChecksumBytes]);
    }
}
