using System.Diagnostics;
using AdmissionControl.Client;

namespace AdmissionControl.Benchmarks;

/// <summary>Measures how long a client waits when the leader is killed or stopped.</summary>
internal sealed class FailoverBenchmark(Bench bench)
{
    private const int Rounds = 5;

    public async Task RunAsync()
    {
        using var replicas = new ReplicaSet(bench.PlanPath);
        using var client = new AdmissionClient(replicas.Urls);
        foreach (var signal in new[] { "KILL", "TERM" })
        {
            var measuredSeconds = signal == "KILL" ? 5 : 2;
            List<double> gaps = [];
            for (var round = 0; round < Rounds; round++)
            {
                // This run is not measured. It lets the client and the replicas settle after the last restart.
                await LongestGapAsync(client, seconds: 3);

                var leader = replicas.FindLeader();
                var gap = LongestGapAsync(client, measuredSeconds);
                ChildProcess.Start("sh", "-c", $"kill -{signal} {replicas[leader].Process.Id}").WaitForExit();
                gaps.Add(await gap);
                replicas.Restart(leader);
            }

            Console.WriteLine(
                $"Longest wait of a client after SIG{signal} of the leader: median {Bench.Median(gaps):0.00} s, worst {gaps.Max():0.00} s");
        }
    }

    /// <summary>Takes and releases leases one after another, and returns the seconds that the slowest such pair took.</summary>
    private async Task<double> LongestGapAsync(AdmissionClient client, double seconds)
    {
        var requestType = bench.Plan.Model.RequestTypes[0].Name;
        var longest = 0.0;
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalSeconds < seconds)
        {
            var start = clock.Elapsed;
            var decision = await client.DecideAsync(requestType);
            if (decision.Lease is { } lease)
            {
                await lease.ReleaseAsync();
            }

            longest = Math.Max(longest, (clock.Elapsed - start).TotalSeconds);
        }

        return longest;
    }
}
