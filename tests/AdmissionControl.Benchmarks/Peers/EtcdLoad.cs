using System.Buffers.Binary;
using AdmissionControl.Core;
using Etcdserverpb;
using Google.Protobuf;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// The etcd peer: one writer that decides by first-fit in its own memory, and keeps a key for each lease, with its path and expiry
/// time. A batch is one transaction: a put for each grant and a delete for each release, on the condition that it is still the writer.
/// </summary>
/// <remarks>
/// Units are taken before the put is sent, and freed only after the delete is acknowledged. So the stored leases stay within every
/// capacity in whatever order the transactions commit, and many can be in flight with no contention. Occupancy is not stored, since
/// a new writer could add up the leases.
/// The peer is the load generator itself, so it does not have to serve clients or keep standbys. Nor does it end leases that expire,
/// order a repeated request id against its release, or compact etcd's history.
/// </remarks>
internal sealed class EtcdLoad : LoadGenerator
{
    // A writer that took over would create this key first. etcd tests for a missing key without reading from its database.
    private static readonly Compare IsStillWriter = new()
    {
        Key = ByteString.CopyFromUtf8("writer/2"),
        Target = Compare.Types.CompareTarget.Create,
        CreateRevision = 0,
    };

    private readonly EtcdPeer _etcd;
    private readonly RawGrpcConnection _connection;
    private readonly RawGrpcConnection.Receiver _receive;
    private readonly FirstFit _firstFit;
    private readonly int _batchSize;
    private readonly int _transactionsInFlight;
    private readonly Dictionary<int, List<Operation>> _writesByStream = [];

    public EtcdLoad(EtcdPeer etcd, Model model, Workload work, int batchSize, int transactionsInFlight)
        : base(work)
    {
        _etcd = etcd;
        _connection = new RawGrpcConnection(etcd.Leader, sleepsWhenIdle: true);
        _receive = Receive;
        _firstFit = new FirstFit(model);
        _batchSize = batchSize;
        _transactionsInFlight = transactionsInFlight;
    }

    protected override bool IsIdle => _writesByStream.Count == 0;

    private static ReadOnlySpan<byte> LeasePrefix => "l/"u8;

    /// <summary>Checks, while nothing is in flight, that etcd holds exactly the leases that were granted and not released.</summary>
    public void RequireLeasesStored()
    {
        var end = LeasePrefix.ToArray();
        end[^1]++;
        var range = new RangeRequest { Key = ByteString.CopyFrom(LeasePrefix), RangeEnd = ByteString.CopyFrom(end), KeysOnly = true };
        var stored = _etcd.Keys.Range(range).Kvs.Select(pair => LeaseOf(pair.Key)).ToList();

        if (stored.Count != _firstFit.LeaseCount || !stored.All(_firstFit.Holds))
        {
            throw new InvalidOperationException("The leases in etcd are not those that the peer granted.");
        }
    }

    public override void Dispose() => _connection.Dispose();

    protected override void Send()
    {
        if (_writesByStream.Count == _transactionsInFlight)
        {
            return;
        }

        // Small transactions go out together, to share a system call. A large one goes out as soon as it is ready.
        var room = _transactionsInFlight - _writesByStream.Count;
        var maxTogether = Math.Max(1, ExchangeLoad.BatchSize / _batchSize);
        var count = Math.Min(room, maxTogether);
        for (var transaction = 0; transaction < count; transaction++)
        {
            SendTransaction();
        }
    }

    protected override void Pump() => _connection.Pump(_receive);

    private void SendTransaction()
    {
        var transaction = new TxnRequest { Compare = { IsStillWriter } };
        var expiry = DateTimeOffset.UtcNow.AddSeconds(Workload.TtlSeconds);
        List<Operation> writes = [];
        for (var index = 0; index < _batchSize; index++)
        {
            var operation = Work.Next();
            if (operation.RequestType is not { } type)
            {
                transaction.Success.Add(new RequestOp { RequestDeleteRange = new DeleteRangeRequest { Key = KeyOf(operation.Id) } });
                writes.Add(operation);
            }
            else if (_firstFit.Decide(type, operation.Id) is { } pattern)
            {
                transaction.Success.Add(Put(operation.Id, pattern, expiry));
                writes.Add(operation);
            }
            else
            {
                Work.RecordDecision(lease: null);
            }
        }

        if (writes.Count > 0)
        {
            var stream = _connection.Call("/etcdserverpb.KV/Txn", transaction.ToByteArray());
            _writesByStream[stream] = writes;
        }
    }

    private void Receive(int stream, ReadOnlySpan<byte> message, bool failed)
    {
        var response = TxnResponse.Parser.ParseFrom(message);
        if (failed || !response.Succeeded)
        {
            throw new InvalidOperationException("etcd refused a transaction.");
        }

        var writes = _writesByStream[stream];
        _writesByStream.Remove(stream);
        foreach (var (operation, result) in writes.Zip(response.Responses))
        {
            if (operation.RequestType is null)
            {
                _firstFit.Release(operation.Id);
                Work.RecordRelease(result.ResponseDeleteRange.Deleted == 1);
            }
            else
            {
                Work.RecordDecision(operation.Id);
            }
        }
    }

    private static RequestOp Put(Guid lease, int pattern, DateTimeOffset expiry)
    {
        Span<byte> record = stackalloc byte[sizeof(int) + sizeof(long)];
        BinaryPrimitives.WriteInt32LittleEndian(record, pattern);
        BinaryPrimitives.WriteInt64LittleEndian(record[sizeof(int)..], expiry.ToUnixTimeMilliseconds());
        return new RequestOp { RequestPut = new PutRequest { Key = KeyOf(lease), Value = ByteString.CopyFrom(record) } };
    }

    // Big-endian ids ascend, so new keys go to the end of etcd's index.
    private static ByteString KeyOf(Guid lease)
    {
        byte[] key = [.. LeasePrefix, .. lease.ToByteArray(bigEndian: true)];
        return UnsafeByteOperations.UnsafeWrap(key);
    }

    private static Guid LeaseOf(ByteString key) => new(key.Span[LeasePrefix.Length..], bigEndian: true);
}
