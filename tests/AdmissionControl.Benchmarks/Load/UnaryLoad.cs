using System.Diagnostics;
using System.Net;

namespace AdmissionControl.Benchmarks;

/// <summary>Sends each operation of the workload as a unary call of its own, all on one connection.</summary>
internal sealed class UnaryLoad : LoadGenerator
{
    /// <summary>The number of calls in flight when the load runs as fast as it can.</summary>
    public const int InFlight = 128;

    /// <summary>The limit on calls in flight when the load runs at a fixed rate.</summary>
    private const int MaxOpenCalls = 250;

    private const string DecidePath = $"{MessageCodec.ServicePath}Decide";
    private const string ReleasePath = $"{MessageCodec.ServicePath}Release";

    private readonly RawGrpcConnection _connection;
    private readonly RawGrpcConnection.Receiver _receive;
    private readonly bool _isEmpty;
    private readonly Dictionary<int, (bool IsDecide, long ScheduledAt)> _callsByStream = [];
    private List<long>? _latencyTicks;

    /// <param name="isEmpty">Sends only Decide calls with an empty request, for <see cref="EmptyService"/>.</param>
    public UnaryLoad(IPEndPoint server, Workload work, bool isEmpty = false)
        : base(work)
    {
        _connection = new RawGrpcConnection(server);
        _receive = Receive;
        _isEmpty = isEmpty;
    }

    protected override bool IsIdle => _connection.OpenCalls == 0;

    /// <summary>
    /// Sends calls at a fixed rate, and adds the latency of each to a list. Latency counts from when a call was scheduled, not from when
    /// it was sent, so a stall counts against every call that it held back.
    /// </summary>
    public void RunAt(double rate, double seconds, List<long> latencyTicks)
    {
        var start = Stopwatch.GetTimestamp();
        var ticksBetweenCalls = Stopwatch.Frequency / rate;
        var calls = rate * seconds;
        _latencyTicks = latencyTicks;
        latencyTicks.EnsureCapacity(latencyTicks.Count + (int)calls + 1);

        var sent = 0L;
        while (sent < calls)
        {
            var scheduledAt = start + (long)(sent * ticksBetweenCalls);
            while (scheduledAt <= Stopwatch.GetTimestamp() && _connection.OpenCalls < MaxOpenCalls)
            {
                Call(scheduledAt);
                sent++;
                scheduledAt = start + (long)(sent * ticksBetweenCalls);
            }

            Pump();
        }

        Drain();
        _latencyTicks = null;
    }

    public override void Dispose() => _connection.Dispose();

    protected override void Send()
    {
        while (_connection.OpenCalls < InFlight)
        {
            Call(scheduledAt: 0);
        }
    }

    protected override void Pump() => _connection.Pump(_receive);

    private void Call(long scheduledAt)
    {
        Span<byte> request = stackalloc byte[MessageCodec.MaxRequestBytes];
        var isDecide = true;
        var length = 0;
        if (!_isEmpty)
        {
            length = MessageCodec.WriteNextRequest(Work, request, out isDecide);
        }

        var path = isDecide ? DecidePath : ReleasePath;
        var stream = _connection.Call(path, request[..length]);
        _callsByStream[stream] = (isDecide, scheduledAt);
    }

    private void Receive(int stream, ReadOnlySpan<byte> response, bool failed)
    {
        var wasOpen = _callsByStream.Remove(stream, out var call);
        if (!wasOpen || failed)
        {
            throw new InvalidOperationException("A call failed.");
        }

        _latencyTicks?.Add(Stopwatch.GetTimestamp() - call.ScheduledAt);
        MessageCodec.ReadResponse(Work, response, call.IsDecide);
    }
}
