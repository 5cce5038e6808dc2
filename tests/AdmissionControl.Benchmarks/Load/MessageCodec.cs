using Admission.V1;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Writes and reads the API's protobuf messages by hand and without allocating, so that the load uses less CPU than the server that it
/// measures. It handles only tags of one byte, and writes only lengths of one byte.
/// </summary>
internal static class MessageCodec
{
    public const string ServicePath = "/admission.v1.AdmissionService/";

    /// <summary>The longest request whose length fits in one byte.</summary>
    public const int MaxRequestBytes = 127;

    /// <summary>The size of the tag and the length that precede a field's value.</summary>
    public const int FieldHeaderBytes = 2;

    // A tag is a field's number, followed by three bits for its wire type.
    private const int WireTypeBits = 3;
    private const int WireTypeMask = 7;
    private const int LengthDelimited = 2;

    /// <summary>A Duration of 3,600 seconds, which is <see cref="Workload.TtlSeconds"/>.</summary>
    private static ReadOnlySpan<byte> EncodedTtl => [0x08, 0x90, 0x1c];

    /// <summary>Writes the workload's next operation as a DecideRequest or a ReleaseRequest.</summary>
    /// <returns>The number of bytes written.</returns>
    public static int WriteNextRequest(Workload work, Span<byte> destination, out bool isDecide)
    {
        Span<byte> id = stackalloc byte[Workload.IdLength];
        var requestType = work.NextAsText(id);
        isDecide = requestType is not null;
        if (!isDecide)
        {
            return WriteField(destination, ReleaseRequest.LeaseIdFieldNumber, id);
        }

        var length = WriteField(destination, DecideRequest.RequestTypeFieldNumber, requestType);
        length += WriteField(destination[length..], DecideRequest.RequestIdFieldNumber, id);
        length += WriteField(destination[length..], DecideRequest.TtlFieldNumber, EncodedTtl);
        return length;
    }

    /// <summary>Reads a DecideResponse or a ReleaseResponse, and reports its outcome to the workload.</summary>
    public static void ReadResponse(Workload work, ReadOnlySpan<byte> response, bool isDecide)
    {
        if (!isDecide)
        {
            // These two bytes say that the first field, "released", is true.
            work.RecordRelease(response is [0x08, 1]);
            return;
        }

        while (!response.IsEmpty)
        {
            var value = ReadField(ref response, out var field);
            if (field == DecideResponse.LeaseIdFieldNumber && !value.IsEmpty)
            {
                work.RecordDecision(Guid.Parse(value));
                return;
            }
        }

        work.RecordDecision(lease: null);
    }

    /// <summary>Reads the first field of a message, and moves the message past it.</summary>
    /// <returns>The bytes of the field's value, or nothing if it is a number.</returns>
    public static ReadOnlySpan<byte> ReadField(scoped ref ReadOnlySpan<byte> message, out int field)
    {
        var tag = message[0];
        field = tag >> WireTypeBits;

        // A varint follows the tag. It is either the value itself or the value's length.
        var position = 1;
        var varint = 0;
        byte next;
        do
        {
            next = message[position];
            varint |= (next & 0x7f) << (7 * (position - 1));
            position++;
        }
        while (next >= 0x80);

        var length = (tag & WireTypeMask) == LengthDelimited ? varint : 0;
        var value = message.Slice(position, length);
        message = message[(position + length)..];
        return value;
    }

    /// <summary>The tag of a field that holds text, bytes or a message.</summary>
    public static byte TagOf(int field) => (byte)((field << WireTypeBits) | LengthDelimited);

    private static int WriteField(Span<byte> destination, int field, ReadOnlySpan<byte> value)
    {
        // The cast to sbyte throws for a length that needs a second byte.
        destination[0] = TagOf(field);
        destination[1] = checked((byte)(sbyte)value.Length);
        value.CopyTo(destination[FieldHeaderBytes..]);
        return FieldHeaderBytes + value.Length;
    }
}
