using System.Buffers.Binary;
using System.Text;

namespace AdmissionControl.Storage;

/// <summary>Reads the fields of an entry in order. Reading past the end throws <see cref="ArgumentOutOfRangeException"/>.</summary>
internal ref struct EntryReader(ReadOnlySpan<byte> content)
{
    private ReadOnlySpan<byte> _remaining = content;

    public readonly bool IsAtEnd => _remaining.IsEmpty;

    public byte ReadByte() => Take(1)[0];

    public int ReadInt32() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));

    public long ReadInt64() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));

    /// <summary>Reads the length of a list. Each item takes at least a byte, so a damaged one cannot cause a huge allocation.</summary>
    public int ReadCount()
    {
        var count = ReadInt32();
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)_remaining.Length);
        return count;
    }

    /// <summary>Reads a length and then that many bytes.</summary>
    public ReadOnlySpan<byte> ReadBytes() => Take(ReadInt32());

    public string ReadString() => Encoding.UTF8.GetString(ReadBytes());

    private ReadOnlySpan<byte> Take(int count)
    {
        var taken = _remaining[..count];
        _remaining = _remaining[count..];
        return taken;
    }
}
