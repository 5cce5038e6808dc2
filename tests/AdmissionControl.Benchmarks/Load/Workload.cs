using System.Buffers.Binary;
using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Benchmarks;

/// <summary>The model's mix of requests, each with an id of its own. Once so many leases are held, it releases one at random.</summary>
internal sealed class Workload
{
    public const int IdLength = 32;
    public const int TtlSeconds = 3600;

    private readonly byte[][] _typeNames;
    private readonly int[] _arrivals;
    private readonly Random _random = new(1);
    private readonly byte[] _requestId = Guid.NewGuid().ToByteArray();
    private readonly List<Guid> _leases = [];
    private int _pending;
    private long _admitted;

    public Workload(Model model, int held)
    {
        var traffic = new Traffic(model, new SeededRandom(1));
        _typeNames = [.. model.RequestTypes.Select(type => Encoding.UTF8.GetBytes(type.Name))];
        _arrivals = [.. Enumerable.Range(0, 1 << 16).Select(_ => traffic.Next().RequestType)];
        Held = held;
    }

    public int Held { get; set; }

    public bool IsFull => _leases.Count + _pending >= Held;

    /// <summary>Decisions and releases that were answered.</summary>
    public long Operations { get; private set; }

    public long Decisions { get; private set; }

    public double AdmittedShare => (double)_admitted / Math.Max(1, Decisions);

    /// <summary>Few enough for nine in ten requests to be admitted.</summary>
    public static int UsualHeld(Model model) => (int)(0.55 * model.RequestTypes.Sum(type => type.ArrivalRate * type.HoldingSeconds));

    public Operation Next()
    {
        if (_leases.Count > 0 && _leases.Count + _pending > Held)
        {
            var chosen = _random.Next(_leases.Count);
            var lease = _leases[chosen];
            _leases[chosen] = _leases[^1];
            _leases.RemoveAt(_leases.Count - 1);
            return new Operation(RequestType: null, lease);
        }

        // The number makes the id unique within the run, and the random half that follows it makes it unique between runs.
        var number = Decisions + _pending;
        _pending++;
        BinaryPrimitives.WriteInt64BigEndian(_requestId, number);
        return new Operation(_arrivals[number % _arrivals.Length], new Guid(_requestId, bigEndian: true));
    }

    /// <summary>The next operation as text, which is how our server takes it.</summary>
    /// <param name="id">Gets the lease to release, or the id of the request.</param>
    /// <returns>The request type to decide, or null for a release.</returns>
    public byte[]? Next(Span<byte> id)
    {
        var operation = Next();
        operation.Id.TryFormat(id, out _, "N");
        return operation.RequestType is { } type ? _typeNames[type] : null;
    }

    /// <param name="lease">Null for a block.</param>
    public void Decided(Guid? lease)
    {
        Operations++;
        Decisions++;
        _pending--;
        if (lease is { } granted)
        {
            _leases.Add(granted);
            _admitted++;
        }
    }

    public void Released(bool released)
    {
        if (!released)
        {
            throw new InvalidOperationException("A lease was lost.");
        }

        Operations++;
    }
}
