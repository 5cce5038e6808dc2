using System.Diagnostics;
using Admission.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Benchmarks;

/// <summary>
/// Offers ten times what the server sustains, for three minutes. One core cannot outrun another tenfold, so the server
/// gets a small share of its own: it runs at low priority beside a busy loop.
/// </summary>
internal sealed class OverloadBenchmark(Served server) : IDisposable
{
    private const int Connections = 100;
    private const int CallsOnEach = 250;
    private const int RowSeconds = 20;
    private const string Decide = "/admission.v1.AdmissionService/Decide";

    public const string Plan = """
        {"version": 1, "ranking": [{"requestType": "flow", "pattern": "path"}],
         "model": {"version": 1, "pools": {"link": {"capacity": 1e9}},
         "requestTypes": {"flow": {"arrivalRate": 1, "holdingTime": 1, "reward": 1, "patterns": {"path": {"uses": {"link": 1}}}}}}}
        """;

    private static readonly byte[] Request = new DecideRequest { RequestType = "flow", Ttl = new Duration { Seconds = 1 } }.ToByteArray();

    private readonly Wire[] _wires = [.. Enumerable.Range(0, Connections).Select(_ => new Wire(server.Grpc))];
    private long _answered, _refused, _unsent;

    public static void Run()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["plan.json"], Plan);
        Served.TakeSecondCore();
        using var server = Served.Admission(["--plan", scratch["plan.json"], "--data", scratch["data"]], niceness: 10);
        using var benchmark = new OverloadBenchmark(server);
        benchmark.Sustain(seconds: 10);
        server.Metric("admission_store_up");
        using var rival = ChildProcess.Start("taskset", "--cpu-list", "0", "timeout", "300", "sh", "-c", "while :; do :; done");
        try
        {
            benchmark.Report();
        }
        finally
        {
            rival.Kill(entireProcessTree: true);
        }
    }

    public void Dispose() => Array.ForEach(_wires, wire => wire.Dispose());

    private void Report()
    {
        var sustained = Sustain(seconds: 10);
        Console.WriteLine($"Sustained: {sustained:N0} calls a second, in {server.Megabytes:0} MB. Offering {10 * sustained:N0}.\n");
        Console.WriteLine("| Seconds | Answered a second | Refused | Held back by flow control | MB | /readyz, s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        for (var seconds = RowSeconds; seconds <= 180; seconds += RowSeconds)
        {
            var clock = Stopwatch.StartNew();
            var probe = server.Http.GetStringAsync("/readyz").ContinueWith(ready => (ready.Result, clock.Elapsed), TaskScheduler.Default);
            Offer(10 * sustained, RowSeconds);
            Console.WriteLine(
                $"| {seconds} | {_answered / RowSeconds:N0} | {_refused / RowSeconds:N0} | {_unsent / RowSeconds:N0} "
                + $"| {server.Megabytes:0} | {probe.Result.Elapsed.TotalSeconds:0.00} |");
        }

        Sustain(seconds: 10);
        Console.WriteLine($"\nAfterwards: {Sustain(seconds: 10):N0} calls a second, {_refused} refused, in {server.Megabytes:0} MB.");
    }

    private double Sustain(int seconds)
    {
        (_answered, _refused) = (0, 0);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < seconds; Pump())
        {
            while (_wires[0].Open < 128)
            {
                _wires[0].Call(Decide, Request);
            }
        }

        return (double)_answered / seconds;
    }

    private void Offer(double rate, int seconds)
    {
        (_answered, _refused, _unsent) = (0, 0, 0);
        var offered = 0L;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < seconds; Pump())
        {
            for (var due = clock.Elapsed.TotalSeconds * rate; offered < due; offered++)
            {
                var wire = _wires[offered % Connections];
                _ = wire.Open < CallsOnEach ? wire.Call(Decide, Request) : _unsent++;
            }
        }
    }

    private void Pump() => Array.ForEach(_wires, wire => wire.Pump((_, _, failed) => (failed ? ref _refused : ref _answered)++));
}
