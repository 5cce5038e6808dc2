using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace AdmissionControl.Storage;

/// <summary>
/// Writes the fields of entries, one entry after another. It alternates between two buffers, so that the next entry can be filled while
/// the sealed one is being stored.
/// </summary>
internal sealed class EntryBuffer
{
    // A buffer that one large entry has grown past this size is dropped and not reused.
    private const int MaxReusedBufferBytes = 4 << 20;

    private ArrayBufferWriter<byte> _open = new();
    private ArrayBufferWriter<byte> _sealed = new();

    public EntryBuffer() => WriteNumber(EntryFormat.FirstVersion);

    /// <summary>The size of the open entry so far.</summary>
    public int Length => _open.WrittenCount;

    /// <summary>Starts a record, and raises the open entry's version if a release that reads only that version would not know it.</summary>
    public void WriteTag(RecordTag tag)
    {
        var neededVersion = EntryFormat.VersionOf(tag);
        if (neededVersion > EntryFormat.FirstVersion)
        {
            var written = MemoryMarshal.AsMemory(_open.WrittenMemory).Span;
            written[0] = Math.Max(written[0], neededVersion);
        }

        WriteNumber((byte)tag);
    }

    public void WriteString(string text)
    {
        WriteNumber(Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, _open);
    }

    public void WriteBytes(ReadOnlySpan<byte> bytes)
    {
        WriteNumber(bytes.Length);
        _open.Write(bytes);
    }

    /// <summary>Writes two spans as one array.</summary>
    public void WriteBytes(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second)
    {
        WriteNumber(first.Length + second.Length);
        _open.Write(first);
        _open.Write(second);
    }

    /// <summary>Writes as many bytes as <typeparamref name="T"/> has, so the type of each argument is part of the stored format.</summary>
    public void WriteNumber<T>(T number)
        where T : IBinaryInteger<T>
    {
        var bytesWritten = number.WriteLittleEndian(_open.GetSpan(sizeof(long)));
        _open.Advance(bytesWritten);
    }

    /// <summary>Ends the open entry with its checksum, and starts the next.</summary>
    /// <returns>The entry, whose bytes are valid until the next one is sealed.</returns>
    public Entry Seal(long number, long keepFrom)
    {
        WriteNumber(EntryFormat.ComputeChecksum(number, keepFrom, _open.WrittenSpan));

        (_sealed, _open) = (_open, _sealed);
        if (_open.Capacity > MaxReusedBufferBytes)
        {
            _open = new ArrayBufferWriter<byte>();
        }

        _open.ResetWrittenCount();
        WriteNumber(EntryFormat.FirstVersion);
        return new Entry(number, keepFrom, _sealed.WrittenMemory);
    }
}
