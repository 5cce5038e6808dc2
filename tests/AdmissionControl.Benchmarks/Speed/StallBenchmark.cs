namespace AdmissionControl.Benchmarks;

/// <summary>What a swap or a snapshot does to the slowest calls, at half the peak rate.</summary>
internal sealed class StallBenchmark(Bench bench)
{
    private const string Snapshotting = "admission_journal_snapshot_running{domain=\"default\"}";

    public void Swaps()
    {
        const int RoundSeconds = 3;
        using var server = bench.Serve(isDurable: false);
        var plan = File.ReadAllBytes(bench.PlanPath);
        Enumerable.Range(0, 5).ToList().ForEach(_ => Swap().Wait());
        using var load = new UnaryLoad(server.Grpc, bench.Workload());
        load.Run(10);
        var rate = load.Run(3) / 2;
        List<double> swappingTails = [];
        List<double> quietTails = [];
        for (var round = 0; round < Race.Rounds; round++)
        {
            List<long> swapping = [];
            for (var second = 0; second < RoundSeconds; second++)
            {
                var swap = Swap();
                load.RunAt(rate, 1, swapping);
                swap.Result.EnsureSuccessStatusCode();
            }

            // One second goes unmeasured, so that collecting the last swap's garbage does not count against the quiet side.
            load.RunAt(rate, 1, []);
            List<long> quiet = [];
            load.RunAt(rate, RoundSeconds, quiet);
            swappingTails.Add(Bench.Microseconds(swapping, 0.999));
            quietTails.Add(Bench.Microseconds(quiet, 0.999));
        }

        Bench.ReportRounds("p99.9 with a swap each second; against none", swappingTails, quietTails, "µs");

        Task<HttpResponseMessage> Swap() => server.Http.PostAsync("/v1/plan", new ByteArrayContent(plan));
    }

    public void Snapshots()
    {
        const double SliceSeconds = 0.25;
        using var server = bench.Serve(isDurable: true, isRoomy: true);
        var work = bench.Workload(held: 1_000_000);
        using var churn = new ExchangeLoad(server.Grpc, work);
        churn.RunUntil(() => work.IsFull);
        using var load = new UnaryLoad(server.Grpc, work);
        load.Run(10);
        churn.AnswerPings();
        var rate = load.Run(3) / 2;
        List<long> quiet = [], snapshotting = [];
        for (var round = 0; round < 3; round++)
        {
            while (server.Metric(Snapshotting) == 0)
            {
                churn.Run(0.02);
                load.AnswerPings();
            }

            var slices = 0;
            for (; server.Metric(Snapshotting) > 0; slices++)
            {
                load.RunAt(rate, SliceSeconds, snapshotting);
                churn.AnswerPings();
            }

            for (; slices > 0 && server.Metric(Snapshotting) == 0; slices--)
            {
                load.RunAt(rate, SliceSeconds, quiet);
                churn.AnswerPings();
            }
        }

        Bench.Report(
            "p99.9 during a snapshot of a million leases; against none",
            Bench.Microseconds(snapshotting, 0.999), Bench.Microseconds(quiet, 0.999), "µs");
    }
}
