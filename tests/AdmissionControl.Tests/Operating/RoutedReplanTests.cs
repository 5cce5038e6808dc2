using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Tests.Operating;

public sealed class RoutedReplanTests
{
    private static readonly Model LinksAlone = ModelFile.Read(Plans.Text("""
        version: 2
        pools:
          a>b: {from: a, to: b, capacity: 100}
          b>c: {from: b, to: c, capacity: 1000}
        classes: {gold: {value: 5}, bulk: {value: 1}}
        """)).Valid();

    [Fact]
    public async Task A_server_started_from_the_links_alone_learns_its_traffic_and_then_keeps_room_for_gold()
    {
        await using var server = await TestServer.StartAsync(new Planner(LinksAlone).Plan(Methods.Tuned, Job.Quiet).Plan);
        Assert.False((bool)(await ReplanAsync()).Json["applied"]!);

        // Gold offers 10 × 3 × 2 = 60 units from a to b, and bulk 10 × 7 × 1 = 70 from a to c.
        for (var tick = 0; tick < 300; tick++)
        {
            await DecideAsync("gold", target: "b", bandwidth: 3, seconds: 2);
            await DecideAsync("bulk", target: "c", bandwidth: 7, seconds: 1);
            server.Clock.AdvanceSeconds(0.1);
        }

        Assert.Equal(2, (int)(await ReplanAsync()).Json["planVersion"]!);
        var routing = PlanFile.Read(Plans.Text(await server.Caller.GetAsync("/v1/plan"))).Valid().Model.Routing;
        Assert.Equal([3, 7], routing.Classes.Select(serviceClass => serviceClass.Sizes.Single().Units));
        Assert.Equal(["a b gold", "a c bulk"], routing.Demands.Select(demand => $"{demand.From} {demand.To} {demand.Class}"));
        Assert.Equal(2, routing.Classes[0].HoldingSeconds, 0.2);
        Assert.Equal(1, routing.Classes[1].HoldingSeconds, 0.1);
        Assert.Equal(60, routing.Demands[0].Traffic, 6.0);
        Assert.Equal(70, routing.Demands[1].Traffic, 7.0);
        Assert.False((bool)(await ReplanAsync()).Json["applied"]!);

        server.Clock.AdvanceSeconds(10);
        Assert.True((await DecideAsync("gold", target: "b", bandwidth: 93, seconds: 1)).Admitted);
        Assert.Equal(Reason.KeptForOthers, (await DecideAsync("bulk", target: "c", bandwidth: 7, seconds: 1)).Reason);

        Task<CommandRun> ReplanAsync() => CommandRun.OfAsync("replan", "--json", "--server", server.Caller.GrpcUrl);

        async Task<DecideResponse> DecideAsync(string serviceClass, string target, long bandwidth, double seconds)
        {
            var request = new DecideRequest { Source = "a", Target = target, Bandwidth = bandwidth, ServiceClass = serviceClass };
            request.Ttl = Duration.FromTimeSpan(TimeSpan.FromSeconds(seconds));
            return await server.Caller.Admission.DecideAsync(request, cancellationToken: Eventually.Cancel);
        }
    }

    [Fact]
    public void A_demand_with_thin_data_follows_the_forecast_and_the_rest()
    {
        var serviceClass = new RouteClass("gold", [new SizeShare(10, 1)]) { HoldingSeconds = 1 };
        RouteDemand[] demands = [new("a", "b", Traffic: 1000), new("b", "c", Traffic: 0.1)];
        var model = LinksAlone.WithRouting(new Routing { Classes = [serviceClass], Demands = [.. demands] });

        var estimate = DemandEstimate.Of(model, Observe(("a", "b"), pairArrivals: 20_000, allArrivals: 20_000)).Routing.Demands;

        Assert.Equal(2000, estimate[0].Traffic, 10.0);
        Assert.Equal(0.2, estimate[1].Traffic, 0.01);
    }

    [Fact]
    public void Traffic_whose_pair_the_server_could_not_count_is_not_lost()
    {
        var estimate = DemandEstimate.Of(LinksAlone, Observe(("a", "c"), pairArrivals: 5_000, allArrivals: 20_000));

        Assert.Equal(2000, estimate.Routing.Demands.Single().Traffic, 20.0);
    }

    [Fact]
    public void The_old_plan_of_links_alone_refuses_nothing_in_a_contest()
    {
        // Under these prices a plan with a forecast would refuse everything.
        var old = new Plan(LinksAlone, Ranking: []) { Prices = [new PriceCurve(step: 1, [100]), PriceCurve.Zero] };
        var forecast = LinksAlone.WithRouting(LinksAlone.Routing with { Demands = [new RouteDemand("a", "b", Traffic: 10, "bulk")] });

        var contest = PlanContest.Of(old, old with { Model = forecast }, new Dictionary<string, long>(), seed: 1, Job.Quiet);

        Assert.Equal(0, contest.New.Mean);
        Assert.InRange(contest.Old.Mean, 5, 10);
    }

    /// <summary>100 seconds of gold requests of 10 units, each held for one second.</summary>
    private static Dictionary<string, ObservedClass> Observe((string, string) pair, long pairArrivals, long allArrivals)
    {
        var all = new ObservedRequests(allArrivals, Units: 10 * allArrivals);
        var ofPair = new ObservedRequests(pairArrivals, Units: 10 * pairArrivals);
        var gold = new ObservedClass(Seconds: 100, allArrivals, all.Units, all.Units, new() { [10] = all }, new() { [pair] = ofPair });
        return new() { ["gold"] = gold };
    }
}
