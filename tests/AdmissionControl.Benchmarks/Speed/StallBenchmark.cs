namespace AdmissionControl.Benchmarks;

/// <summary>Measures what a plan swap or a snapshot does to tail latency, at half the peak rate.</summary>
internal sealed class StallBenchmark(Bench bench)
{
    private const double TailQuantile = 0.999;
    private const int WarmUpSwaps = 5;

    public void Swaps()
    {
        const int RoundSeconds = 3;
        using var server = bench.Serve(isDurable: false);
        var plan = File.ReadAllBytes(bench.PlanPath);
        for (var warmUp = 0; warmUp < WarmUpSwaps; warmUp++)
        {
            SwapAsync().Wait();
        }

        // The first run warms the server up, and the second finds its peak rate.
        using var load = new UnaryLoad(server.Grpc, bench.CreateWorkload());
        load.Run(seconds: 10);
        var rate = load.Run(seconds: 3) / 2;

        List<double> swappingTails = [];
        List<double> quietTails = [];
        for (var round = 0; round < Race.Rounds; round++)
        {
            List<long> swapping = [];
            for (var second = 0; second < RoundSeconds; second++)
            {
                var swap = SwapAsync();
                load.RunAt(rate, seconds: 1, swapping);
                swap.Result.EnsureSuccessStatusCode();
            }

            // One second goes unmeasured, so that collecting the last swap's garbage does not count against the quiet side.
            load.RunAt(rate, seconds: 1, latencyTicks: []);
            List<long> quiet = [];
            load.RunAt(rate, RoundSeconds, quiet);

            swappingTails.Add(Bench.QuantileMicroseconds(swapping, TailQuantile));
            quietTails.Add(Bench.QuantileMicroseconds(quiet, TailQuantile));
        }

        Bench.ReportRounds("p99.9 with a swap each second; against none", swappingTails, quietTails, "µs");

        Task<HttpResponseMessage> SwapAsync() => server.Http.PostAsync("/v1/plan", new ByteArrayContent(plan));
    }

    public void Snapshots()
    {
        const double SliceSeconds = 0.25;
        using var server = bench.Serve(isDurable: true, isUnlimited: true);
        var work = bench.CreateWorkload(targetLeases: 1_000_000);
        using var churn = new ExchangeLoad(server.Grpc, work);
        churn.RunUntil(() => work.IsFull);

        // The first run warms the server up, and the second finds its peak rate.
        using var load = new UnaryLoad(server.Grpc, work);
        load.Run(seconds: 10);
        churn.AnswerPings();
        var rate = load.Run(seconds: 3) / 2;

        List<long> quiet = [];
        List<long> snapshotting = [];
        for (var round = 0; round < 3; round++)
        {
            // Batches grow the journal quickly, until a snapshot begins.
            while (!IsTakingSnapshot(server))
            {
                churn.Run(seconds: 0.02);
                load.AnswerPings();
            }

            var slices = 0;
            while (IsTakingSnapshot(server))
            {
                load.RunAt(rate, SliceSeconds, snapshotting);
                churn.AnswerPings();
                slices++;
            }

            // The quiet side is measured for as long as the snapshot took, unless the next one begins first.
            for (var slice = 0; slice < slices && !IsTakingSnapshot(server); slice++)
            {
                load.RunAt(rate, SliceSeconds, quiet);
                churn.AnswerPings();
            }
        }

        var snapshottingTail = Bench.QuantileMicroseconds(snapshotting, TailQuantile);
        var quietTail = Bench.QuantileMicroseconds(quiet, TailQuantile);
        Bench.Report("p99.9 during a snapshot of a million leases; against none", snapshottingTail, quietTail, "µs");
    }

    private static bool IsTakingSnapshot(ServerProcess server) =>
        server.ScrapeMetric("admission_journal_snapshot_running{domain=\"default\"}") > 0;
}
