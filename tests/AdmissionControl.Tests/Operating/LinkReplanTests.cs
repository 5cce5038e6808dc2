using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Operating;

public sealed class LinkReplanTests
{
    [Fact]
    public async Task A_link_that_goes_down_wakes_the_replanner_and_is_used_again_without_it()
    {
        // While "spare" is up there is room for all. Without it, gold needs "main" to itself.
        var model = new Model(
            [RoutedPlans.Arc("a", "b", 10), new Pool("spare", 1000) { Ends = new PoolEnds("a", "b", "spare") }],
            [
                new RequestType("gold", 10, 1, 10, [new Pattern("spare", [new(1, 1)], 1), new Pattern("main", [new(0, 1)], 1)]),
                new RequestType("bulk", 20, 1, 1, [new Pattern("main", [new(0, 1)], 1)]),
            ]);

        // The scheduled round meets a model with no traffic, and so is quick.
        await using var server = await TestServer.StartAsync(RoutedPlans.Of(model.Pools));
        var clock = new PauseNoticingClock();
        using var stop = new CancellationTokenSource();
        string[] args = ["replan", "--every", "1d", "--min-gain", "0.05", "--server", server.Caller.GrpcUrl];
        var replanner = Task.Run(() => CommandRun.OfAsync(clock, stop.Token, args), Eventually.Cancel);
        await Eventually.TrueAsync(() => replanner.IsCompleted || clock.HasPaused);
        Assert.Equal(2, await server.Caller.ApplyAsync(Plans.InFileOrder(model)));

        await server.Caller.SetLinkAsync("spare", up: false);
        await Eventually.TrueAsync(async () => replanner.IsCompleted || (await server.Caller.StatusAsync()).PlanVersion == 3);
        await stop.CancelAsync();
        (await replanner).Succeeded();

        Assert.Equal(1000, (await server.Caller.SetLinkAsync("spare", up: true)).Pools.Single().Capacity);
        var grants = await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => server.Caller.DecideAsync("gold")));
        Assert.All(grants, grant => Assert.Equal((true, 3), (grant.Admitted, grant.PlanVersion)));
    }

    [Fact]
    public void A_pool_that_is_down_keeps_its_prices_for_when_it_comes_back()
    {
        var links = RoutedPlans.Of(RoutedPlans.Arc("a", "b", 10), RoutedPlans.Arc("b", "c", 10), RoutedPlans.Arc("c", "d", 10));
        var old = new PriceCurve(step: 1, [0.9, 0.5, 0]);
        var learned = new PriceCurve(step: 1, [2, 0]);
        var serving = links with { Prices = [old, old, old] };
        var proposal = links with { Prices = [learned, PriceCurve.Zero, learned] };
        var capacities = new Dictionary<string, long> { ["b>c"] = 0, ["c>d"] = 5 };

        Assert.Equal([learned, old, learned], Replanner.KeepPricesOfClosedPools(proposal, serving, capacities).Prices);
        Assert.Same(proposal, Replanner.KeepPricesOfClosedPools(proposal, serving: links, capacities));
    }

    /// <summary>The real clock, which notices when the replanner has finished a round and pauses before it polls the server.</summary>
    private sealed class PauseNoticingClock : TimeProvider
    {
        private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(500);

        public bool HasPaused { get; private set; }

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            HasPaused |= dueTime == PollPeriod && period == Timeout.InfiniteTimeSpan;
            return base.CreateTimer(callback, state, dueTime, period);
        }
    }
}
