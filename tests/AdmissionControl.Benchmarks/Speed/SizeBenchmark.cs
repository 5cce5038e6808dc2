using System.Diagnostics;

namespace AdmissionControl.Benchmarks;

/// <summary>What very many leases, or a long run, cost.</summary>
internal sealed class SizeBenchmark(Bench bench)
{
    public void Memory()
    {
        const int Few = 10_000, Many = 10_000_000;
        using var server = bench.Serve(isDurable: false, isRoomy: true);
        using var load = new ExchangeLoad(server.Grpc, bench.Workload(Few));
        load.Run(10);
        var (fewRate, fewMegabytes) = (load.Run(5), server.Megabytes);
        load.Work.Held = Many;
        load.RunUntil(() => load.Work.IsFull);
        Bench.Report("Exchange, time an operation at ten million leases; against ten thousand", 1e9 / load.Run(10), 1e9 / fewRate, "ns");
        Console.WriteLine(
            $"| Resident memory a lease, with its request id | {1e6 * (server.Megabytes - fewMegabytes) / (Many - Few):0} bytes "
            + $"| {server.Megabytes:N0} MB in all | | |");
    }

    public void Restart()
    {
        var data = bench.Scratch.NewDirectory();
        using (var server = bench.Serve(isDurable: true, isRoomy: true, data))
        {
            using var load = new ExchangeLoad(server.Grpc, bench.Workload(1_000_000));
            load.RunUntil(() => load.Work.IsFull);
            load.Run(3);
        }

        var seconds = Enumerable.Range(0, 3).Select(_ => SecondsToReady(data)).ToList();
        Bench.Report("Ready after SIGKILL with a million leases; against a first start", Bench.Median(seconds), SecondsToReady(null), "s");
    }

    /// <summary>Bursts of load, so that the server also meets quiet moments.</summary>
    public void Soak()
    {
        var data = bench.Scratch.NewDirectory();
        using var server = bench.Serve(isDurable: true, data: data);
        using var load = new ExchangeLoad(server.Grpc, bench.Workload());
        var plan = File.ReadAllBytes(bench.PlanPath);
        Console.WriteLine("| Minutes | Operations | Resident MB | Disk MB |\n| --- | --- | --- | --- |");
        var clock = Stopwatch.StartNew();
        for (var minutes = 2; minutes <= 20; minutes += 2)
        {
            var (megabytes, disk) = (0.0, 0.0);
            for (var burst = 0; clock.Elapsed.TotalMinutes < minutes; burst++)
            {
                // Often enough that the history of plans is full by the first row.
                if (burst % 8 == 0)
                {
                    server.Http.PostAsync("/v1/plan", new ByteArrayContent(plan)).Result.EnsureSuccessStatusCode();
                }

                load.Run(0.25);
                Thread.Sleep(750);
                server.Metric("admission_leader");
                megabytes = Math.Max(megabytes, server.Megabytes);
                disk = Math.Max(disk, new DirectoryInfo(data).GetFiles().Sum(file => file.Length) / 1e6);
            }

            Console.WriteLine($"| {minutes} | {load.Work.Operations:N0} | {megabytes:0} | {disk:0} |");
        }
    }

    private double SecondsToReady(string? data)
    {
        var clock = Stopwatch.StartNew();
        using var server = bench.Serve(isDurable: true, isRoomy: true, data);
        server.Http.GetStringAsync("/readyz").Wait();
        return clock.Elapsed.TotalSeconds;
    }
}
