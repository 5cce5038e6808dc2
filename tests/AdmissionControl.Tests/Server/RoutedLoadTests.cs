using System.Collections.Concurrent;
using System.Diagnostics;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server.Api.Operations;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Durability;
using AdmissionControl.Server.Telemetry;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Server;

/// <summary>Requests by their ends in large batches, during swaps, and in traces.</summary>
public sealed class RoutedLoadTests
{
    [Fact]
    public async Task Plans_with_renamed_pools_alternate_under_load_and_every_lease_frees_what_it_took()
    {
        Plan[] plans = [Triangle("even "), Triangle("odd ")];
        await using var server = await TestServer.StartAsync(plans[1]);
        var swaps = 0;
        var admitted = 0;

        var clients = Task.WhenAll(Enumerable.Range(0, 16).Select(client => Task.Run(() => CallAsync(client))));
        while (!clients.IsCompleted)
        {
            await server.Caller.ApplyAsync(plans[swaps % 2]);
            Interlocked.Increment(ref swaps);
            Assert.All((await server.Caller.StatusAsync()).Pools, pool => Assert.InRange(pool.Used, 0, 100));
        }

        await clients;
        Assert.Equal([0, 0, 0], (await server.Caller.StatusAsync()).Pools.Select(pool => pool.Used));

        async Task CallAsync(int client)
        {
            for (var number = 0; Volatile.Read(ref swaps) < 20 || Volatile.Read(ref admitted) < 500; number++)
            {
                var request = Request(9, $"{client}-{number}");
                var lease = await server.Caller.Admission.DecideAsync(request);
                if (lease.Admitted)
                {
                    Interlocked.Increment(ref admitted);
                    Assert.All(lease.Hops, hop => Assert.StartsWith(lease.PlanVersion % 2 == 0 ? "even " : "odd ", hop.Pool));
                    Assert.Equal(lease, await server.Caller.Admission.DecideAsync(request));
                    Assert.True(await server.Caller.ReleaseAsync(lease.LeaseId));
                }
            }
        }
    }

    [Fact]
    public async Task A_hundred_thousand_unknown_nodes_leave_no_series_and_no_count()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var before = await CountSeriesAsync(server);

        using var exchange = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        foreach (var numbers in Enumerable.Range(0, 100_000).Chunk(5000))
        {
            var requests = numbers.Select(number => new DecideRequest { Source = "a", Target = $"x{number}", Bandwidth = 1 });
            await exchange.RequestStream.WriteAsync(ToBatch(requests), Eventually.Cancel);
            Assert.True(await exchange.ResponseStream.MoveNext(Eventually.Cancel));
            Assert.True(exchange.ResponseStream.Current.Outcomes.All(outcome => outcome.Error.Code == (int)StatusCode.NotFound));
        }

        Assert.Equal(before, await CountSeriesAsync(server));
        var counts = await GetDomain(server).DurableLedger.RunAsync(session => session.Ledger.CountsByClass(session.NowMs));
        Assert.All(counts, serviceClass => Assert.Equal(0, serviceClass.Arrivals));
    }

    [Fact]
    public async Task A_batch_of_searches_gives_up_the_lock_and_stops_when_its_caller_has_gone()
    {
        await using var server = await TestServer.StartAsync(Triangle());
        var domain = GetDomain(server);
        using var caller = new CancellationTokenSource();
        LedgerOperation[] operations =
        [
            new DecideOperation(Request(1, "claimable")),
            new DecideOperation(Request(2)),
            new Probe(caller.Cancel),
            new DecideOperation(Request(4, "never run")),
        ];
        var batch = new OperationBatch(operations, caller.Token) { MaxHold = TimeSpan.Zero };

        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () => await batch.RunAsync(domain));

        // The lease that no request id can claim was released.
        Assert.False(batch.IsApplied);
        Assert.Equal(1, (await server.Caller.StatusAsync()).Pools[0].Used);
    }

    [Fact]
    public async Task A_later_batch_of_a_stream_does_not_overtake_one_that_takes_several_turns()
    {
        // Each search crosses the whole chain and finds the last pool too narrow, so this batch takes many turns on any machine.
        var chain = Enumerable.Range(0, 1000).Select(node => Arc($"{node}", $"{node + 1}", node == 999 ? 1 : 2));
        await using var server = await TestServer.StartAsync(Of(chain));
        var tooWide = new DecideRequest { Source = "0", Target = "1000", Bandwidth = 2 };
        var last = new DecideRequest { Source = "0", Target = "1000", Bandwidth = 1, RequestId = "last" };
        var release = new Operation { Release = new ReleaseRequest { RequestId = "last" } };

        using var exchange = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        await exchange.RequestStream.WriteAsync(ToBatch([.. Enumerable.Repeat(tooWide, 2000), last]), Eventually.Cancel);
        await exchange.RequestStream.WriteAsync(new ExchangeRequest { Operations = { release } }, Eventually.Cancel);
        await exchange.RequestStream.CompleteAsync();

        var answers = await exchange.ResponseStream.ReadAllAsync(Eventually.Cancel).ToListAsync(Eventually.Cancel);
        Assert.Equal(2000, answers[0].Outcomes.Count(outcome => outcome.Decide.Reason == Reason.NoPath));
        Assert.Equal(1000, answers[0].Outcomes[^1].Decide.Hops.Count);
        Assert.True(answers[1].Outcomes.Single().Release.Released);
    }

    [Fact]
    public async Task A_span_has_the_ends_the_limits_and_the_path()
    {
        var label = $"{Guid.NewGuid()}";
        ConcurrentQueue<Activity> spans = [];
        var sourceName = Tracing.Source.Name;
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == sourceName,
            Sample = (ref ActivityCreationOptions<ActivityContext> _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Enqueue,
        };
        await using var server = await TestServer.StartAsync(Triangle());
        var request = Request(30);
        request.Label = label;
        request.MaxHops = 2;

        ActivitySource.AddActivityListener(listener);
        await server.Caller.Admission.DecideAsync(request, cancellationToken: Eventually.Cancel);

        var span = spans.Single(candidate => label.Equals(candidate.GetTagItem("admission.label")));
        string[] tags = ["source", "target", "bandwidth", "service_class", "max_hops", "max_latency", "request_type", "reason"];
        Assert.Equal(["a", "c", 30L, "gold", 2, null, null, "admitted"], tags.Select(tag => span.GetTagItem($"admission.{tag}")));
        Assert.Equal(["a>b", "b>c"], (string[])span.GetTagItem("admission.hops")!);
    }

    private static ExchangeRequest ToBatch(IEnumerable<DecideRequest> requests) =>
        new() { Operations = { requests.Select(request => new Operation { Decide = request }) } };

    private static Domain GetDomain(TestServer server) => server.Server.Services.GetRequiredService<DomainRegistry>().All.Single();

    private static async Task<int> CountSeriesAsync(TestServer server)
    {
        var metrics = await server.Caller.GetAsync("/metrics");
        return metrics.Split('\n').Length;
    }

    /// <summary>Runs an action in the middle of a batch.</summary>
    private sealed class Probe(Action action) : MessageOperation
    {
        public override int OutcomeField => Outcome.ErrorFieldNumber;

        public override void Run(LedgerSession session) => action();

        protected override IMessage CreateResponse() => new Error();
    }
}
