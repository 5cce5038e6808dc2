using System.Buffers.Binary;
using Google.Protobuf;
using Mvccpb;

namespace AdmissionControl.Storage;

/// <summary>Splits a journal entry into etcd values, and joins them again.</summary>
/// <remarks>
/// Every entry has the key NUMBER/end, which holds its KeepFrom, a count of parts, and its last bytes. A large entry first puts its
/// other bytes in the keys NUMBER/PART, each in a request of its own. The parts are ignored until the end is stored, so an entry
/// appears whole or not at all.
/// </remarks>
internal static class EtcdEntryLayout
{
    /// <summary>The size of a part. It is far below etcd's default limit of 1.5 MiB, so that no request holds up the others.</summary>
    public const int PartBytes = 256 * 1024;

    /// <summary>The last segment of an entry's end key. It sorts after the digits of the part keys.</summary>
    public const string EndName = "end";

    private const int PartCountOffset = sizeof(long);
    private const int EndHeaderBytes = PartCountOffset + sizeof(int);

    /// <summary>The number of parts before the end. It is zero for an entry of up to <see cref="PartBytes"/>.</summary>
    public static int CountParts(Entry entry) => (entry.Bytes.Length - 1) / PartBytes;

    public static ByteString EncodePart(Entry entry, int part) =>
        UnsafeByteOperations.UnsafeWrap(entry.Bytes.Slice(part * PartBytes, PartBytes));

    public static ByteString EncodeEnd(Entry entry)
    {
        var partCount = CountParts(entry);
        var lastBytes = entry.Bytes[(partCount * PartBytes)..];

        var end = new byte[EndHeaderBytes + lastBytes.Length];
        BinaryPrimitives.WriteInt64LittleEndian(end, entry.KeepFrom);
        BinaryPrimitives.WriteInt32LittleEndian(end.AsSpan(PartCountOffset), partCount);
        lastBytes.CopyTo(end.AsMemory(EndHeaderBytes));
        return UnsafeByteOperations.UnsafeWrap(end);
    }

    /// <returns>The number of the entry that a key belongs to, and whether the key is that entry's end.</returns>
    public static (long Number, bool IsEnd) ParseKey(KeyValue stored, string storeName)
    {
        var segments = stored.Key.ToStringUtf8().Split('/');
        if (segments is [.., var numberText, var name] && long.TryParse(numberText, provider: null, out var number))
        {
            return (number, name == EndName);
        }

        throw UnreadableStoreException.Damaged(storeName, "it holds a key that is not ours");
    }

    /// <param name="values">The parts and then the end. An append that failed may have left more parts than the end counts.</param>
    /// <returns>The entry, or null if the end is malformed or a part is missing.</returns>
    public static Entry? Decode(long number, List<ByteString> values)
    {
        var end = values[^1].Span;
        if (end.Length < EndHeaderBytes)
        {
            return null;
        }

        var keepFrom = BinaryPrimitives.ReadInt64LittleEndian(end);
        var partCount = BinaryPrimitives.ReadInt32LittleEndian(end[PartCountOffset..]);
        if (partCount < 0 || partCount >= values.Count)
        {
            return null;
        }

        if (values.Take(partCount).Any(part => part.Length != PartBytes))
        {
            return null;
        }

        var lastBytes = end[EndHeaderBytes..];
        var bytes = new byte[(partCount * PartBytes) + lastBytes.Length];
        for (var part = 0; part < partCount; part++)
        {
            values[part].CopyTo(bytes, part * PartBytes);
        }

        lastBytes.CopyTo(bytes.AsSpan(partCount * PartBytes));
        return new Entry(number, keepFrom, bytes);
    }
}
