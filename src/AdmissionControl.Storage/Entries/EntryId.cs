using System.Buffers.Binary;

namespace AdmissionControl.Storage;

/// <summary>
/// Identifies an entry by its number and its content. The number alone is not enough, because a store that was restored from a
/// backup gives old numbers to new entries.
/// </summary>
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
