using System.Buffers.Binary;
using System.Text;
using System.Text.Json;

namespace AdmissionControl.Benchmarks;

/// <summary>Calls the functions of the Redis peer, in their packed formats, over one connection.</summary>
internal sealed class RedisClient(RedisPeer peer) : IDisposable
{
    // An operation is two bytes for its type and sixteen for its id. The type is 0 for a release, or else the request type plus 1.
    private const int OperationBytes = 18;
    private const int OutcomeBytes = 3;
    private const int ReleaseType = 0;

    private static readonly byte[] Ttl = Encoding.ASCII.GetBytes($"{Workload.TtlSeconds}");

    public RedisConnection Connection { get; } = new(peer.Address);

    /// <summary>Queues one call. It goes out with the connection's next flush.</summary>
    public void WriteBatch(ReadOnlySpan<Operation> operations)
    {
        Span<byte> batch = stackalloc byte[operations.Length * OperationBytes];
        for (var index = 0; index < operations.Length; index++)
        {
            var packed = batch[(index * OperationBytes)..];
            var type = operations[index].RequestType + 1 ?? ReleaseType;
            BinaryPrimitives.WriteUInt16LittleEndian(packed, (ushort)type);
            operations[index].Id.TryWriteBytes(packed[sizeof(ushort)..]);
        }

        BeginCall("exchange"u8, argumentCount: 2);
        Connection.WriteArgument(batch);
        Connection.WriteArgument(Ttl);
    }

    /// <summary>Waits for the answer to the oldest call, which must have as many operations as there are places in the spans.</summary>
    /// <param name="operations">Gets the operations as the answer names them.</param>
    /// <param name="paths">Gets the position in the <see cref="PathTable"/> of each path granted or released, or 0.</param>
    public void ReadBatch(Span<Operation> operations, Span<int> paths)
    {
        if (peer.Script == RedisScript.Unary)
        {
            var answer = Connection.ReadValue();
            UnpackOperations(answer, operations);
            UnpackPaths(answer[OperationBytes..], paths);
            return;
        }

        if (Connection.ReadArrayLength() != 2)
        {
            throw new InvalidDataException("The Redis peer's answer does not have two parts.");
        }

        UnpackOperations(Connection.ReadValue(), operations);
        UnpackPaths(Connection.ReadValue(), paths);
    }

    public void TakeSnapshot() => Connection.Ask("FCALL", "snapshot", "0");

    public long[] FreeUnits() => JsonSerializer.Deserialize<long[]>(Connection.Ask("FCALL", "free_units", "0"))!;

    public DateTimeOffset ExpiryOf(Guid lease)
    {
        BeginCall("expiry"u8, argumentCount: 1);
        Connection.WriteArgument(lease.ToByteArray());
        Connection.Flush();
        return DateTimeOffset.FromUnixTimeSeconds(long.Parse(Connection.ReadValue(), provider: null));
    }

    public void Dispose() => Connection.Dispose();

    private static void UnpackOperations(ReadOnlySpan<byte> batch, Span<Operation> operations)
    {
        for (var index = 0; index < operations.Length; index++)
        {
            var packed = batch.Slice(index * OperationBytes, OperationBytes);
            int type = BinaryPrimitives.ReadUInt16LittleEndian(packed);
            int? requestType = type == ReleaseType ? null : type - 1;
            operations[index] = new Operation(requestType, new Guid(packed[sizeof(ushort)..]));
        }
    }

    private static void UnpackPaths(ReadOnlySpan<byte> outcomes, Span<int> paths)
    {
        for (var index = 0; index < paths.Length; index++)
        {
            var packed = outcomes.Slice(index * OutcomeBytes, OutcomeBytes);
            paths[index] = packed[0] | (packed[1] << 8) | (packed[2] << 16);
        }
    }

    private void BeginCall(ReadOnlySpan<byte> function, int argumentCount)
    {
        // The arguments follow three words: FCALL, the function's name, and the number of keys.
        Connection.BeginCommand(3 + argumentCount);
        Connection.WriteArgument("FCALL"u8);
        Connection.WriteArgument(function);
        Connection.WriteArgument("0"u8);
    }
}
