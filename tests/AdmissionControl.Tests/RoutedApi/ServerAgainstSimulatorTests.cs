using Admission.V1;
using AdmissionControl.Cli;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.RoutedApi;

public sealed class ServerAgainstSimulatorTests
{
    private const int Arrivals = 60_000;
    private const int OperationsPerBatch = 4000;

    // The server's arrivals are not the simulator's, so the shares differ by chance.
    private const double Tolerance = 0.006;

    [Fact]
    public async Task A_server_driven_over_gRPC_refuses_the_shares_that_the_simulator_says()
    {
        var plan = Fjords.Priced(Fjords.Links + Fjords.Classes + Fjords.Demands + Fjords.Types);
        var simulator = new Simulator(plan.Model, new SimulationOptions { Arrivals = 40_000 });
        var simulated = simulator.Run(plan, Job.Quiet);
        await using var server = await TestServer.StartAsync(plan);

        var served = await PlayAsync(server, new OfferedTraffic(plan.Model, plan.Model, seed: 1));

        Assert.Equal(simulated.Refused.Mean, served.Refused, Tolerance);
        Assert.Equal(simulated.Blocking.Mean, served.Blocking, Tolerance);

        // A server that ignored the prices would not pass.
        var withoutPrices = simulator.Run(plan with { Prices = [] }, Job.Quiet);
        Assert.NotEqual(withoutPrices.Refused.Mean, served.Refused, 2 * Tolerance);
    }

    /// <summary>Sends the arrivals and departures in the order of their times, on one stream, so that no clock matters.</summary>
    private static async Task<DriveReport> PlayAsync(TestServer server, OfferedTraffic traffic)
    {
        var report = new DriveReport();
        using var call = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        foreach (var batch in ListEvents(traffic).Chunk(OperationsPerBatch))
        {
            var request = new ExchangeRequest { Operations = { batch.Select(played => played.Operation) } };
            await call.RequestStream.WriteAsync(request, Eventually.Cancel);
            Assert.True(await call.ResponseStream.MoveNext(Eventually.Cancel));
            foreach (var (played, outcome) in batch.Zip(call.ResponseStream.Current.Outcomes))
            {
                Assert.Null(outcome.Error);
                if (outcome.Decide is { } decision)
                {
                    report.RecordDecision(decision, played.Reward);
                }
            }
        }

        Assert.Equal(Arrivals, report.Requests);
        return report;
    }

    /// <summary>Every request is released by its id, which does nothing if it was blocked. So no event waits for an answer.</summary>
    private static IEnumerable<(Operation Operation, double Reward)> ListEvents(OfferedTraffic traffic)
    {
        PriorityQueue<string, double> departures = new();
        for (var number = 0; number < Arrivals; number++)
        {
            var offered = traffic.Take();
            while (departures.TryPeek(out _, out var seconds) && seconds <= offered.Seconds)
            {
                yield return (new Operation { Release = new() { RequestId = departures.Dequeue() } }, Reward: 0);
            }

            // In this model, how long a lease is held does not depend on what it was granted.
            var duration = offered.Assess(new DecideResponse()).DurationSeconds;
            offered.Message.RequestId = $"{number}";
            departures.Enqueue(offered.Message.RequestId, offered.Seconds + duration);
            yield return (new Operation { Decide = offered.Message }, offered.Reward);
        }
    }
}
