using System.Diagnostics;
using Admission.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Offers the server ten times the rate that it can sustain, for three minutes. A load on one core cannot be ten times as fast as a
/// server on another, so the server gets only a small share of its core: it runs at low priority beside a busy loop.
/// </summary>
internal sealed class OverloadBenchmark(ServerProcess server) : IDisposable
{
    private const int Connections = 100;
    private const int MaxCallsPerConnection = 250;
    private const int OverloadFactor = 10;
    private const int OverloadSeconds = 180;
    private const int RowSeconds = 20;
    private const string DecidePath = $"{MessageCodec.ServicePath}Decide";

    /// <summary>A plan with one link that is large enough to admit every request.</summary>
    public const string Plan = """
        {"version": 1, "ranking": [{"requestType": "flow", "pattern": "path"}],
         "model": {"version": 1, "pools": {"link": {"capacity": 1e9}},
         "requestTypes": {"flow": {"arrivalRate": 1, "holdingTime": 1, "reward": 1, "patterns": {"path": {"uses": {"link": 1}}}}}}}
        """;

    private static readonly byte[] Request = new DecideRequest { RequestType = "flow", Ttl = new Duration { Seconds = 1 } }.ToByteArray();

    private readonly RawGrpcConnection[] _connections =
        [.. Enumerable.Range(0, Connections).Select(_ => new RawGrpcConnection(server.Grpc))];

    private long _answered;
    private long _refused;
    private long _unsent;

    public static void Run()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["plan.json"], Plan);
        ServerProcess.PinBenchmarkToSecondCore();
        using var server = ServerProcess.StartAdmission(["--plan", scratch["plan.json"], "--data", scratch["data"]], niceness: 10);
        using var benchmark = new OverloadBenchmark(server);

        // Warm up the calls and the HTTP listener while the server still has its whole core.
        benchmark.RunClosedLoop(seconds: 10);
        server.ScrapeMetric("admission_store_up");

        using var busyLoop = ChildProcess.Start("taskset", "--cpu-list", "0", "timeout", "300", "sh", "-c", "while :; do :; done");
        try
        {
            benchmark.Report();
        }
        finally
        {
            busyLoop.Kill(entireProcessTree: true);
        }
    }

    public void Dispose() => Array.ForEach(_connections, connection => connection.Dispose());

    private void Report()
    {
        var sustained = RunClosedLoop(seconds: 10);
        var offered = OverloadFactor * sustained;
        Console.WriteLine($"Sustained: {sustained:N0} calls a second, in {server.ResidentMegabytes:0} MB. Offering {offered:N0}.\n");

        Console.WriteLine("| Seconds | Answered a second | Refused | Held back by flow control | MB | /readyz, s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        for (var seconds = RowSeconds; seconds <= OverloadSeconds; seconds += RowSeconds)
        {
            var clock = Stopwatch.StartNew();
            var probe = server.Http.GetStringAsync("/readyz").ContinueWith(ready => (ready.Result, clock.Elapsed), TaskScheduler.Default);
            RunAtRate(offered, RowSeconds);
            Console.WriteLine(
                $"| {seconds} | {_answered / RowSeconds:N0} | {_refused / RowSeconds:N0} | {_unsent / RowSeconds:N0} "
                + $"| {server.ResidentMegabytes:0} | {probe.Result.Elapsed.TotalSeconds:0.00} |");
        }

        // The first run lets the backlog drain, and the second is measured.
        RunClosedLoop(seconds: 10);
        var recovered = RunClosedLoop(seconds: 10);
        Console.WriteLine($"\nAfterwards: {recovered:N0} calls a second, {_refused} refused, in {server.ResidentMegabytes:0} MB.");
    }

    /// <summary>Keeps a fixed number of calls in flight on one connection, and returns how many were answered per second.</summary>
    private double RunClosedLoop(int seconds)
    {
        _answered = 0;
        _refused = 0;

        var connection = _connections[0];
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalSeconds < seconds)
        {
            while (connection.OpenCalls < UnaryLoad.InFlight)
            {
                connection.Call(DecidePath, Request);
            }

            Pump();
        }

        return (double)_answered / seconds;
    }

    /// <summary>Offers calls at a fixed rate, on each connection in turn. A call whose connection is full counts as unsent.</summary>
    private void RunAtRate(double rate, int seconds)
    {
        _answered = 0;
        _refused = 0;
        _unsent = 0;

        var offered = 0L;
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalSeconds < seconds)
        {
            var scheduled = clock.Elapsed.TotalSeconds * rate;
            while (offered < scheduled)
            {
                CallIfThereIsRoom(_connections[offered % Connections]);
                offered++;
            }

            Pump();
        }
    }

    private void CallIfThereIsRoom(RawGrpcConnection connection)
    {
        if (connection.OpenCalls < MaxCallsPerConnection)
        {
            connection.Call(DecidePath, Request);
        }
        else
        {
            _unsent++;
        }
    }

    private void Pump() => Array.ForEach(_connections, connection => connection.Pump(CountResponse));

    private void CountResponse(int stream, ReadOnlySpan<byte> message, bool failed)
    {
        if (failed)
        {
            _refused++;
        }
        else
        {
            _answered++;
        }
    }
}
