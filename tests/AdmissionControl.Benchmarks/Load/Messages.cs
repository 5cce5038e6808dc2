namespace AdmissionControl.Benchmarks;

/// <summary>Our messages by hand, so that the load costs less than the server that it measures.</summary>
internal static class Messages
{
    public const string Service = "/admission.v1.AdmissionService/";
    public const int LongestRequest = 127;

    /// <summary>Writes the next DecideRequest, with a TTL of an hour, or ReleaseRequest.</summary>
    public static int WriteNext(Workload work, Span<byte> to, out bool isDecide)
    {
        Span<byte> id = stackalloc byte[Workload.IdLength];
        var type = work.Next(id);
        isDecide = type is not null;
        var length = Write(to, 1, type is null ? id : type);
        length += isDecide ? Write(to[length..], 2, id) : 0;
        return length + (isDecide ? Write(to[length..], 3, [0x08, 0x90, 0x1c]) : 0);
    }

    public static void Read(Workload work, ReadOnlySpan<byte> answer, bool isDecide)
    {
        if (!isDecide)
        {
            work.Released(answer is [0x08, 1]);
            return;
        }

        ReadOnlySpan<byte> lease = [];
        while (lease.IsEmpty && !answer.IsEmpty)
        {
            var value = Take(ref answer, out var field);
            lease = field == 2 ? value : [];
        }

        work.Decided(lease.IsEmpty ? null : Guid.Parse(lease));
    }

    /// <returns>The bytes of the next field, or nothing if it is a number.</returns>
    public static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> message, out int field)
    {
        var (at, value) = (1, 0);
        do
        {
            value |= (message[at] & 0x7f) << (7 * (at - 1));
        }
        while (message[at++] >= 0x80);

        (field, var length) = (message[0] >> 3, (message[0] & 7) == 2 ? value : 0);
        var taken = message.Slice(at, length);
        message = message[(at + length)..];
        return taken;
    }

    private static int Write(Span<byte> to, int field, ReadOnlySpan<byte> value)
    {
        (to[0], to[1]) = ((byte)((field << 3) | 2), checked((byte)(sbyte)value.Length));
        value.CopyTo(to[2..]);
        return 2 + value.Length;
    }
}
