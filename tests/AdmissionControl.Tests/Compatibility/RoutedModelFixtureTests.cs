using System.Text.Json.Nodes;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>Opens the hand-written model and plan of version 2. They hold the same model, with every key that the version added.</summary>
public sealed class RoutedModelFixtureTests
{
    [Fact]
    public void A_model_of_version_2_is_read_whole()
    {
        var read = ModelFile.Read(Open("model.yaml"));

        Assert.Empty(read.Faults);
        JsonAssert.Includes(ReadPlanAsJson()["model"], ToJson(Plans.InFileOrder(read.Valid()))["model"], "model");
    }

    [Fact]
    public void A_plan_of_version_2_is_read_whole()
    {
        var read = PlanFile.Read(Open("plan.json"));

        Assert.Empty(read.Faults);
        JsonAssert.Includes(ReadPlanAsJson(), ToJson(read.Valid()), "plan");
    }

    /// <summary>Each price is worked out by hand, as units times the price of each, times the class's holding time.</summary>
    [Theory]
    [InlineData("oslo", "tromsø", 800, "gold", "Admitted", "inland", 800 * 0.0625 * 60)]
    [InlineData("oslo", "tromsø", 900, "gold", "Admitted", "oslo>bergen coast", 900 * 0.125 * 60)]
    [InlineData("tromsø", "oslo", 1500, "gold", "Admitted", "coast bergen>oslo", ((1500 * 0.125) + (500 * 0.5)) * 60)]
    [InlineData("tromsø", "oslo", 2500, "gold", "KeptForOthers", "coast bergen>oslo", ((2500 * 0.125) + (500 * 24.5)) * 60)]
    [InlineData("tromsø", "oslo", 2500, "bulk", "Admitted", "coast bergen>oslo", ((2500 * 0.125) + (500 * 24.5)) * 300)]
    [InlineData("tromsø", "oslo", 2501, "bulk", "NoPath", "", 0)]
    public void A_plan_of_version_2_decides_by_its_curves(
        string source, string target, long bandwidth, string className, string reason, string pools, double price)
    {
        var plan = PlanFile.Read(Open("plan.json")).Valid();
        var model = plan.Model;
        var router = new Router(plan);
        var graph = model.Graph;
        var request = new RouteRequest(graph.FindNode(source), graph.FindNode(target), bandwidth, model.Routing.FindClass(className));

        var decision = router.Decide(request, new Occupancy(model));

        Assert.Equal(reason, decision.Reason.ToString());
        Assert.Equal(pools, string.Join(' ', router.Path.ToArray().Select(arc => model.Pools[graph.Arcs[arc].Pool].Name)));
        Assert.Equal(price, decision.Price, 1e-6);
    }

    [Theory]
    [MemberData(nameof(ReleaseFixtures.Versions), MemberType = typeof(ReleaseFixtures))]
    public void What_a_release_wrote_as_version_1_is_written_again_byte_for_byte(string version)
    {
        foreach (var name in new[] { "imported.first-fit.json", "full.tuned.json", "full.fixed-point.json" })
        {
            var file = SourceFile.Open(ReleaseFixtures.PathOf(version, name)).Valid();
            Assert.Equal(file.Bytes.ToArray(), PlanFile.Write(PlanFile.Read(file).Valid()));
        }

        foreach (var name in new[] { "imported.yaml", "generated.yaml" })
        {
            var text = File.ReadAllText(ReleaseFixtures.PathOf(version, name));
            var header = text.Split('\n').TakeWhile(line => line.StartsWith('#')).Select(line => line[2..]);
            Assert.Equal(Plans.Text(text).Bytes.ToArray(), ModelFile.Write(ModelFile.Read(Plans.Text(text)).Valid(), [.. header]));
        }
    }

    private static SourceFile Open(string name) => SourceFile.Open(Repository.Fixture($"v2/{name}")).Valid();

    private static JsonNode ReadPlanAsJson() => JsonNode.Parse(Open("plan.json").Bytes.Span)!;

    private static JsonNode ToJson(Plan plan) => JsonNode.Parse(PlanFile.Write(plan))!;
}
