using System.Diagnostics;
using System.Net;

namespace AdmissionControl.Benchmarks;

/// <param name="isEmpty">For the empty service: every message is empty.</param>
internal sealed class UnaryLoad(IPEndPoint server, Workload work, bool isEmpty = false) : Load(work)
{
    public const int InFlight = 128;

    private const int MostOpen = 250;

    private readonly Wire _wire = new(server);
    private readonly Dictionary<int, (bool IsDecide, long Due)> _open = [];
    private List<long>? _latencies;

    protected override bool IsIdle => _wire.Open == 0;

    /// <summary>Each call's time counts from when it was due, so a stall counts against every call that it held back.</summary>
    public void RunAt(double rate, double seconds, List<long> latencyTicks)
    {
        var (start, gap) = (Stopwatch.GetTimestamp(), Stopwatch.Frequency / rate);
        _latencies = latencyTicks;
        latencyTicks.EnsureCapacity(latencyTicks.Count + (int)(rate * seconds) + 1);
        for (var sent = 0L; sent < rate * seconds; Pump())
        {
            while (start + (long)(sent * gap) is var due && due <= Stopwatch.GetTimestamp() && _wire.Open < MostOpen)
            {
                Call(due);
                sent++;
            }
        }

        Drain();
        _latencies = null;
    }

    public override void Dispose() => _wire.Dispose();

    protected override void Send()
    {
        while (_wire.Open < InFlight)
        {
            Call(0);
        }
    }

    protected override void Pump() => _wire.Pump(Receiver ??= Receive);

    private Wire.Receiver? Receiver { get; set; }

    private void Call(long due)
    {
        Span<byte> request = stackalloc byte[Messages.LongestRequest];
        var isDecide = true;
        var length = isEmpty ? 0 : Messages.WriteNext(Work, request, out isDecide);
        _open[_wire.Call(isDecide ? $"{Messages.Service}Decide" : $"{Messages.Service}Release", request[..length])] = (isDecide, due);
    }

    private void Receive(int stream, ReadOnlySpan<byte> answer, bool failed)
    {
        _ = _open.Remove(stream, out var call) && !failed ? 0 : throw new InvalidOperationException("A call failed.");
        _latencies?.Add(Stopwatch.GetTimestamp() - call.Due);
        Messages.Read(Work, answer, call.IsDecide);
    }
}
