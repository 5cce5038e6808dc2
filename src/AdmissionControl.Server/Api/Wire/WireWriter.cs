using System.Numerics;
using System.Text;

namespace AdmissionControl.Server.Api.Wire;

/// <summary>
/// Writes protobuf fields into a buffer that has been measured for them. It handles only field numbers below 16, whose tags are one byte.
/// </summary>
internal ref struct WireWriter(Span<byte> buffer)
{
    private const int WireTypeBits = 3;
    private const int VarintWireType = 0;
    private const int LengthDelimitedWireType = 2;

    // Each byte of a varint holds seven bits of the number, and a high bit that says that more follow.
    private const int BitsPerVarintByte = 7;
    private const int MoreBytesFollow = 0x80;

    private Span<byte> _remaining = buffer;

    /// <summary>The size of a varint field: its tag, its first byte, and one more byte for each further seven bits.</summary>
    public static int SizeOfNumber(long value) => 2 + (BitOperations.Log2((ulong)value) / BitsPerVarintByte);

    /// <summary>The size of a string or message field: its tag, its length and its content.</summary>
    public static int SizeOfBytes(int length) => SizeOfNumber(length) + length;

    public void WriteNumber(int field, long value) => WriteTagAndVarint((field << WireTypeBits) | VarintWireType, (ulong)value);

    /// <summary>Starts a string or message field. The caller must write that many bytes next.</summary>
    public void WriteLength(int field, int length) => WriteTagAndVarint((field << WireTypeBits) | LengthDelimitedWireType, (ulong)length);

    public void WriteString(int field, string text)
    {
        var length = Encoding.UTF8.GetByteCount(text);
        WriteLength(field, length);
        Encoding.UTF8.GetBytes(text, Take(length));
    }

    /// <summary>Writes whole fields that are already encoded.</summary>
    public void WriteEncoded(ReadOnlySpan<byte> fields) => fields.CopyTo(Take(fields.Length));

    /// <summary>Moves past the next bytes of the buffer, and gives them to the caller to fill.</summary>
    public Span<byte> Take(int length)
    {
        var taken = _remaining[..length];
        _remaining = _remaining[length..];
        return taken;
    }

    private void WriteTagAndVarint(int tag, ulong value)
    {
        _remaining[0] = (byte)tag;

        var position = 1;
        while (value >= MoreBytesFollow)
        {
            _remaining[position] = (byte)(value | MoreBytesFollow);
            value >>= BitsPerVarintByte;
            position++;
        }

        _remaining[position] = (byte)value;
        _remaining = _remaining[(position + 1)..];
    }
}
