using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Planning;

public sealed class PriceCurvePlanningTests
{
    // The exact optimum of examples/one-link.yaml, whose traffic the one-link models here share. Admitting all that fits earns 33.5.
    private const double OneLinkOptimum = 39.282274;

    private const string GoldType = "gold: {arrivalRate: 12, holdingTime: 1, reward: 3, patterns: {only: {uses: {link: 1}}}}";
    private const string BulkType = "bulk: {arrivalRate: 18, holdingTime: 1, reward: 1, patterns: {only: {uses: {link: 1}}}}";
    private const string GoldDemand = "{from: a, to: b, traffic: 12, class: gold}";
    private const string BulkDemand = "{from: a, to: b, traffic: 18, class: bulk}";

    private static readonly Lazy<Plan> MeshPlan = new(() => Tune(Mesh(unitsPerUnit: 1)));

    [Theory]
    [InlineData("", $"{GoldDemand}, {BulkDemand}")]
    [InlineData(GoldType, BulkDemand)]
    [InlineData(BulkType, GoldDemand)]
    public void One_link_earns_its_optimum_whichever_kind_of_request_is_the_valuable_one(string types, string demands)
    {
        var plan = Tune(OneLink(types, demands));

        var revenue = new Simulator(plan.Model, new SimulationOptions { Replications = 4 }).Run(plan, Job.Quiet).Revenue;
        Assert.Equal(44, plan.Bound!.Value, 1e-6);
        Assert.InRange(revenue.Mean, 0.99 * OneLinkOptimum, OneLinkOptimum + (2 * revenue.HalfWidth));
    }

    [Fact]
    public void Requests_by_their_ends_leave_room_for_request_types_although_they_have_no_forecast()
    {
        var plan = Tune(OneLink($"{GoldType}, {BulkType}", demands: ""));

        Assert.InRange(CountAdmitted(plan, bandwidth: 1, serviceClass: 1), 12, 18);
        Assert.Equal(20, CountAdmitted(plan, bandwidth: 1, serviceClass: 0));
    }

    [Fact]
    public void The_same_seed_gives_the_same_plan_and_another_gives_another()
    {
        var model = OneLink(types: "", $"{GoldDemand}, {BulkDemand}");

        var first = PlanFile.Write(Tune(model, seed: 5));
        Assert.Equal(first, PlanFile.Write(Tune(model, seed: 5)));
        Assert.NotEqual(first, PlanFile.Write(Tune(model, seed: 6)));
    }

    [Fact]
    public void A_mesh_with_odd_sizes_and_holding_times_refuses_far_less_than_CSPF()
    {
        Assert.InRange(RefusedOverCspf(MeshPlan.Value, MeshPlan.Value.Model), 0, 0.8);
    }

    [Fact]
    public void Capacities_in_bits_per_second_plan_as_well_as_small_ones()
    {
        var plan = Tune(Mesh(unitsPerUnit: 1_000_000_007));

        Assert.InRange(RefusedOverCspf(plan, plan.Model), 0, 0.8);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(4)]
    public void A_curve_still_serves_a_pool_that_has_another_capacity(decimal scale)
    {
        var resized = MeshPlan.Value.Model.Scale(scale).WithLoad(1.1);

        Assert.InRange(RefusedOverCspf(MeshPlan.Value, resized), 0, 0.95);
    }

    [Fact]
    public void A_pool_that_was_down_when_it_was_planned_is_used_once_it_is_back()
    {
        var model = OneLink(types: "", $"{GoldDemand}, {BulkDemand}");
        var plan = Tune(model.WithCapacities(new Dictionary<string, long> { ["link"] = 0 }));

        Assert.Equal(20, CountAdmitted(plan with { Model = model }, bandwidth: 1, serviceClass: 1));
    }

    [Fact]
    public void Millions_of_small_leases_are_planned_without_wasting_the_link()
    {
        // Gold needs 60% of the link, and bulk could fill the rest twice over.
        var plan = Tune(OneLink(types: "", $"{GoldDemand}, {BulkDemand}").Scale(1_000_000));

        Assert.InRange(CountAdmitted(plan, bandwidth: 1000, serviceClass: 1), 19_900, 19_999);
        Assert.Equal(20_000, CountAdmitted(plan, bandwidth: 1000, serviceClass: 0));
    }

    [Fact]
    public void Links_alone_spread_the_load_and_refuse_nothing_that_fits()
    {
        var plan = Tune(Read("""
            version: 2
            pools:
              upper: {from: a, to: b, capacity: 10, link: upper}
              lower: {from: a, to: b, capacity: 10, link: lower}
            classes: {worthless: {value: 1e-9}}
            """));
        var router = new Router(plan);
        var occupancy = new Occupancy(plan.Model);

        for (var admitted = 0; admitted < 20; admitted++)
        {
            Assert.True(router.Decide(new RouteRequest(Source: 0, Target: 1, Bandwidth: 1, Class: 0), occupancy).Admitted);
            occupancy.Free[plan.Model.Graph.Arcs[router.Path[0]].Pool]--;
            Assert.InRange(occupancy.Used(0) - occupancy.Used(1), -1, 1);
        }
    }

    /// <param name="maxRatio">The most that may be refused, as a multiple of what CSPF refuses.</param>
    [Theory]
    [InlineData("abilene-flat", 1.0)]
    [InlineData("polska-flat", 0.64)]
    [InlineData("nobel-us-tiered", 0.336)]
    public void Public_networks_refuse_less_than_CSPF(string name, double maxRatio)
    {
        var plan = Tune(Read(File.ReadAllText(Repository.Dataset($"models/graphs/{name}.yaml"))));

        Assert.InRange(RefusedOverCspf(plan, plan.Model, arrivals: 1_500_000), 0, maxRatio);
    }

    private static Model Read(string yaml) => ModelFile.Read(Plans.Text(yaml)).Valid();

    private static Plan Tune(Model model, long seed = 1) => new Planner(model, seed).Plan(Methods.Tuned, Job.Quiet).Plan;

    private static Model OneLink(string types, string demands) => Read($$"""
        version: 2
        pools:
          link: {from: a, to: b, capacity: 20}
        classes:
          gold: {value: 3, holdingTime: 1, sizes: {1: 1} }
          bulk: {value: 1, holdingTime: 1, sizes: {1: 1} }
        requestTypes: { {{types}} }
        demands: [{{demands}}]
        """);

    /// <summary>Five nodes that are all linked, near their capacity. A detour there takes the room of two direct flows.</summary>
    private static Model Mesh(long unitsPerUnit)
    {
        string[] nodes = ["a", "b", "c", "d", "e"];
        var pairs = nodes.SelectMany(from => nodes.Where(to => to != from), (from, to) => (From: from, To: to)).ToList();
        var pools = pairs.Select(pair => RoutedPlans.Arc(pair.From, pair.To, 1000 * unitsPerUnit));
        var brief = new RouteClass("brief", [new(7 * unitsPerUnit, 0.5), new(23 * unitsPerUnit, 0.5)]) { HoldingSeconds = 10 };
        var lasting = new RouteClass("lasting", [new((41 * unitsPerUnit) + 2, 1)]) { HoldingSeconds = 70 };
        var demands = pairs.Select(pair => new RouteDemand(pair.From, pair.To, Traffic: 860.0 * unitsPerUnit));
        return new Model(pools, requestTypes: [], new Routing { Classes = [brief, lasting], Demands = [.. demands] });
    }

    private static double RefusedOverCspf(Plan plan, Model real, long arrivals = 400_000)
    {
        var simulator = new Simulator(real, new SimulationOptions { Replications = 2, Arrivals = arrivals / 2 });
        var ours = simulator.Run(plan with { Model = real }, Job.Quiet);
        var cspf = simulator.Run(RouteBaselines.CspfStrategy(real), Job.Quiet);
        return ours.Refused.Mean / cspf.Refused.Mean;
    }

    /// <summary>Counts the requests of one class that an idle link admits before its first block.</summary>
    private static int CountAdmitted(Plan plan, long bandwidth, int serviceClass)
    {
        var router = new Router(plan);
        var occupancy = new Occupancy(plan.Model);
        var admitted = 0;
        while (router.Decide(new RouteRequest(Source: 0, Target: 1, bandwidth, serviceClass), occupancy).Admitted)
        {
            occupancy.Free[0] -= bandwidth;
            admitted++;
        }

        return admitted;
    }
}
