using System.Buffers.Binary;
using Google.Protobuf;
using Mvccpb;

namespace AdmissionControl.Storage;

/// <summary>
/// How an entry is laid out in keys. It is the key NUMBER/end: its KeepFrom, a count of parts, and its last bytes. A large one
/// first puts its other bytes in NUMBER/PART, each by a request of its own. Until the end is stored they count for nothing.
/// </summary>
internal static class EtcdEntries
{
    /// <summary>Far below etcd's default limit of 1.5 MiB, so that no one request holds up the others.</summary>
    public const int PartBytes = 256 * 1024;

    public const string End = "end";

    private const int EndHeaderBytes = sizeof(long) + sizeof(int);

    public static int CountParts(Entry entry) => (entry.Bytes.Length - 1) / PartBytes;

    public static ByteString PartOf(Entry entry, int part) =>
        UnsafeByteOperations.UnsafeWrap(entry.Bytes.Slice(part * PartBytes, PartBytes));

    public static ByteString EndOf(Entry entry)
    {
        var parts = CountParts(entry);
        var rest = entry.Bytes[(parts * PartBytes)..];
        var end = new byte[EndHeaderBytes + rest.Length];
        BinaryPrimitives.WriteInt64LittleEndian(end, entry.KeepFrom);
        BinaryPrimitives.WriteInt32LittleEndian(end.AsSpan(sizeof(long)), parts);
        rest.CopyTo(end.AsMemory(EndHeaderBytes));
        return UnsafeByteOperations.UnsafeWrap(end);
    }

    /// <summary>The entry that a key belongs to, and whether it is that entry's end.</summary>
    public static (long Number, bool IsEnd) PlaceOf(KeyValue pair, string storeName)
    {
        if (pair.Key.ToStringUtf8().Split('/') is [.., var number, var part] && long.TryParse(number, provider: null, out var place))
        {
            return (place, part == End);
        }

        throw UnreadableStoreException.Damaged(storeName, "it holds a key that is not ours");
    }

    /// <param name="values">The parts and then the end. An append that failed may have left more parts than the end counts.</param>
    /// <returns>Null if a part is missing.</returns>
    public static Entry? Join(long number, List<ByteString> values)
    {
        var end = values[^1].Span;
        var count = end.Length < EndHeaderBytes ? -1 : BinaryPrimitives.ReadInt32LittleEndian(end[sizeof(long)..]);
        if (count < 0 || count >= values.Count || values.Take(count).Any(part => part.Length != PartBytes))
        {
            return null;
        }

        var bytes = new byte[(count * PartBytes) + end.Length - EndHeaderBytes];
        for (var part = 0; part < count; part++)
        {
            values[part].CopyTo(bytes, part * PartBytes);
        }

        end[EndHeaderBytes..].CopyTo(bytes.AsSpan(count * PartBytes));
        return new Entry(number, BinaryPrimitives.ReadInt64LittleEndian(end), bytes);
    }
}
