using System.Buffers.Binary;
using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Generates the model's mix of requests, each with an id of its own, and counts their outcomes. Whenever it holds more leases than
/// its target, it releases one at random.
/// </summary>
internal sealed class Workload
{
    /// <summary>The length of a request id or a lease id in hexadecimal.</summary>
    public const int IdLength = 32;

    public const int TtlSeconds = 3600;

    // Request types are drawn beforehand and reused in a cycle, so that drawing them costs nothing during a run.
    private const int ArrivalCycleLength = 1 << 16;

    private readonly byte[][] _typeNames;
    private readonly int[] _arrivals;
    private readonly Random _random = new(1);
    private readonly byte[] _requestId = Guid.NewGuid().ToByteArray();
    private readonly List<Guid> _leases = [];
    private int _pendingDecisions;
    private long _admitted;

    public Workload(Model model, int targetLeases)
    {
        var traffic = new Traffic(model, new SeededRandom(1));
        _typeNames = [.. model.RequestTypes.Select(type => Encoding.UTF8.GetBytes(type.Name))];
        _arrivals = [.. Enumerable.Range(0, ArrivalCycleLength).Select(_ => traffic.Next().RequestType)];
        TargetLeases = targetLeases;
    }

    /// <summary>How many leases to hold, counting the decisions that are in flight.</summary>
    public int TargetLeases { get; set; }

    public bool IsFull => _leases.Count + _pendingDecisions >= TargetLeases;

    /// <summary>Decisions and releases that were answered.</summary>
    public long Operations { get; private set; }

    public long Decisions { get; private set; }

    public double AdmittedShare => (double)_admitted / Math.Max(1, Decisions);

    /// <summary>Returns a target that is low enough for nine in ten requests to be admitted.</summary>
    public static int DefaultTargetLeases(Model model)
    {
        var offeredLoad = model.RequestTypes.Sum(type => type.ArrivalRate * type.HoldingSeconds);
        return (int)(0.55 * offeredLoad);
    }

    public Operation Next()
    {
        if (_leases.Count > 0 && _leases.Count + _pendingDecisions > TargetLeases)
        {
            var chosen = _random.Next(_leases.Count);
            var lease = _leases[chosen];
            _leases[chosen] = _leases[^1];
            _leases.RemoveAt(_leases.Count - 1);
            return new Operation(RequestType: null, lease);
        }

        // The number makes the id unique within the run, and the random half that follows it makes it unique between runs.
        var number = Decisions + _pendingDecisions;
        _pendingDecisions++;
        BinaryPrimitives.WriteInt64BigEndian(_requestId, number);
        return new Operation(_arrivals[number % _arrivals.Length], new Guid(_requestId, bigEndian: true));
    }

    /// <summary>The next operation as text, which is how our server takes it.</summary>
    /// <param name="id">Gets the lease to release, or the id of the request.</param>
    /// <returns>The request type to decide, or null for a release.</returns>
    public byte[]? NextAsText(Span<byte> id)
    {
        var operation = Next();
        operation.Id.TryFormat(id, out _, "N");
        if (operation.RequestType is { } type)
        {
            return _typeNames[type];
        }

        return null;
    }

    /// <summary>Records the answer to a decision.</summary>
    /// <param name="lease">Null for a block.</param>
    public void RecordDecision(Guid? lease)
    {
        Operations++;
        Decisions++;
        _pendingDecisions--;
        if (lease is { } granted)
        {
            _leases.Add(granted);
            _admitted++;
        }
    }

    /// <summary>Records the answer to a release. Only live leases are released, so it throws if the server did not have one.</summary>
    public void RecordRelease(bool released)
    {
        if (!released)
        {
            throw new InvalidOperationException("A lease was lost.");
        }

        Operations++;
    }
}
