using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace AdmissionControl.Core;

/// <summary>The id by which a holder renews or releases a lease.</summary>
/// <param name="Slot">The lease's place in the <see cref="LeaseTable"/>, which finds it without a search.</param>
/// <param name="Secret">Random bits that keep the id from being guessed, and from being repeated when the slot is reused.</param>
public readonly record struct LeaseId(int Slot, LeaseSecret Secret)
{
    /// <summary>The length of an id as text, in hexadecimal digits.</summary>
    public const int Length = 32;

    // The text encodes Secret.High, Secret.Low and Slot, in that order and big-endian.
    private const int ByteCount = Length / 2;
    private const int SecretLowOffset = sizeof(ulong);
    private const int SlotOffset = SecretLowOffset + sizeof(uint);

    /// <summary>Parses an id. Malformed text does not throw, but gives an id that matches no lease.</summary>
    public static LeaseId Parse(ReadOnlySpan<char> text)
    {
        Span<byte> bytes = stackalloc byte[ByteCount];
        if (text.Length != Length || Convert.FromHexString(text, bytes, out _, out _) != OperationStatus.Done)
        {
            return new LeaseId(Slot: -1, Secret: default);
        }

        var secretHigh = BinaryPrimitives.ReadUInt64BigEndian(bytes);
        var secretLow = BinaryPrimitives.ReadUInt32BigEndian(bytes[SecretLowOffset..]);
        var slot = BinaryPrimitives.ReadInt32BigEndian(bytes[SlotOffset..]);
        return new LeaseId(slot, new LeaseSecret(secretHigh, secretLow));
    }

    /// <summary>Writes the id as <see cref="Length"/> lower-case hexadecimal digits, without allocating.</summary>
    public void Format(Span<byte> ascii)
    {
        Span<byte> bytes = stackalloc byte[ByteCount];
        BinaryPrimitives.WriteUInt64BigEndian(bytes, Secret.High);
        BinaryPrimitives.WriteUInt32BigEndian(bytes[SecretLowOffset..], Secret.Low);
        BinaryPrimitives.WriteInt32BigEndian(bytes[SlotOffset..], Slot);
        Convert.TryToHexStringLower(bytes, ascii, out _);
    }

    public override string ToString()
    {
        Span<byte> ascii = stackalloc byte[Length];
        Format(ascii);
        return Encoding.ASCII.GetString(ascii);
    }
}
