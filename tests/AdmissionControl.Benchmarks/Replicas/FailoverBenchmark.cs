using System.Diagnostics;
using AdmissionControl.Client;

namespace AdmissionControl.Benchmarks;

/// <summary>How long a client waits when the leader is killed or stopped.</summary>
internal sealed class FailoverBenchmark(Bench bench)
{
    private const int Rounds = 5;

    public async Task RunAsync()
    {
        using var replicas = new ReplicaSet(bench.PlanPath);
        using var client = new AdmissionClient(replicas.Urls);
        foreach (var signal in new[] { "KILL", "TERM" })
        {
            List<double> gaps = [];
            for (var round = 0; round < Rounds; round++)
            {
                await LongestGapAsync(client, seconds: 3);
                var leader = replicas.Leader();
                var gap = LongestGapAsync(client, seconds: signal == "KILL" ? 5 : 2);
                ChildProcess.Start("sh", "-c", $"kill -{signal} {replicas[leader].Process.Id}").WaitForExit();
                gaps.Add(await gap);
                replicas.Restart(leader);
            }

            Console.WriteLine(
                $"Longest wait of a client after SIG{signal} of the leader: median {Bench.Median(gaps):0.00} s, worst {gaps.Max():0.00} s");
        }
    }

    private async Task<double> LongestGapAsync(AdmissionClient client, double seconds)
    {
        var longest = 0.0;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < seconds;)
        {
            var start = clock.Elapsed;
            await ((await client.DecideAsync(bench.Plan.Model.RequestTypes[0].Name)).Lease?.ReleaseAsync() ?? Task.CompletedTask);
            longest = Math.Max(longest, (clock.Elapsed - start).TotalSeconds);
        }

        return longest;
    }
}
