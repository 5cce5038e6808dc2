using System.Diagnostics;

namespace AdmissionControl.Benchmarks;

/// <summary>Measures what very many leases, or a long run, cost in memory, speed and start-up time.</summary>
internal sealed class SizeBenchmark(Bench bench)
{
    public void Memory()
    {
        const int Few = 10_000;
        const int Many = 10_000_000;
        using var server = bench.Serve(isDurable: false, isUnlimited: true);
        using var load = new ExchangeLoad(server.Grpc, bench.CreateWorkload(Few));

        // The first run warms the server up.
        load.Run(seconds: 10);
        var fewRate = load.Run(seconds: 5);
        var fewMegabytes = server.ResidentMegabytes;

        load.Work.TargetLeases = Many;
        load.RunUntil(() => load.Work.IsFull);
        var manyRate = load.Run(seconds: 10);
        Bench.Report("Exchange, time an operation at ten million leases; against ten thousand", 1e9 / manyRate, 1e9 / fewRate, "ns");

        var bytesPerLease = 1e6 * (server.ResidentMegabytes - fewMegabytes) / (Many - Few);
        Console.WriteLine(
            $"| Resident memory a lease, with its request id | {bytesPerLease:0} bytes | {server.ResidentMegabytes:N0} MB in all | | |");
    }

    public void Restart()
    {
        var data = bench.Scratch.NewDirectory();
        using (var server = bench.Serve(isDurable: true, isUnlimited: true, data))
        {
            using var load = new ExchangeLoad(server.Grpc, bench.CreateWorkload(1_000_000));
            load.RunUntil(() => load.Work.IsFull);
            load.Run(seconds: 3);
        }

        var restarts = Enumerable.Range(0, 3).Select(_ => SecondsToReady(data)).ToList();
        var firstStart = SecondsToReady(data: null);
        Bench.Report("Ready after SIGKILL with a million leases; against a first start", Bench.Median(restarts), firstStart, "s");
    }

    /// <summary>Tracks peak memory and disk use for twenty minutes. The load comes in bursts, so the server has idle moments too.</summary>
    public void Soak()
    {
        var data = bench.Scratch.NewDirectory();
        using var server = bench.Serve(isDurable: true, data: data);
        using var load = new ExchangeLoad(server.Grpc, bench.CreateWorkload());
        var plan = File.ReadAllBytes(bench.PlanPath);

        Console.WriteLine("| Minutes | Operations | Resident MB | Disk MB |\n| --- | --- | --- | --- |");
        var clock = Stopwatch.StartNew();
        for (var minutes = 2; minutes <= 20; minutes += 2)
        {
            var residentMegabytes = 0.0;
            var diskMegabytes = 0.0;
            for (var burst = 0; clock.Elapsed.TotalMinutes < minutes; burst++)
            {
                // Plans are applied often enough that their history is full by the first row.
                if (burst % 8 == 0)
                {
                    server.Http.PostAsync("/v1/plan", new ByteArrayContent(plan)).Result.EnsureSuccessStatusCode();
                }

                load.Run(seconds: 0.25);
                Thread.Sleep(750);

                // The value is not needed. The scrape is part of the load.
                server.ScrapeMetric("admission_leader");

                residentMegabytes = Math.Max(residentMegabytes, server.ResidentMegabytes);
                diskMegabytes = Math.Max(diskMegabytes, MegabytesOfFilesIn(data));
            }

            Console.WriteLine($"| {minutes} | {load.Work.Operations:N0} | {residentMegabytes:0} | {diskMegabytes:0} |");
        }
    }

    private static double MegabytesOfFilesIn(string directory) => new DirectoryInfo(directory).GetFiles().Sum(file => file.Length) / 1e6;

    private double SecondsToReady(string? data)
    {
        var clock = Stopwatch.StartNew();
        using var server = bench.Serve(isDurable: true, isUnlimited: true, data);
        server.Http.GetStringAsync("/readyz").Wait();
        return clock.Elapsed.TotalSeconds;
    }
}
