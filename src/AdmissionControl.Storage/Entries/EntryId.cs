using System.Buffers.Binary;

namespace AdmissionControl.Storage;

/// <summary>Names an entry by its content too, because a store that is restored gives an old number to a new entry.</summary>
internal readonly record struct EntryId(long Number, ulong Checksum)
{
    public static EntryId Of(Entry entry)
    {
        var bytes = entry.Bytes.Span;
        if (bytes.Length < EntryFormat.ChecksumBytes)
        {
            return new EntryId(entry.Number, 0);
        }

        return new EntryId(entry.Number, BinaryPrimitives.ReadUInt64LittleEndian(bytes[^EntryFormat.ChecksumBytes..]));
    }
}
