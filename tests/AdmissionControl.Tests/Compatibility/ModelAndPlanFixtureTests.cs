using System.Text.Json.Nodes;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Compatibility;

/// <summary>Reads a release's models and plans and writes them again as JSON, where anything lost or misread shows.</summary>
public sealed class ModelAndPlanFixtureTests
{
    public static TheoryData<string> Versions => ReleaseFixtures.Versions;

    [Theory]
    [MemberData(nameof(Versions))]
    public void Each_model_is_read_as_the_release_read_it(string version)
    {
        foreach (var name in new[] { "imported", "generated", "full" })
        {
            var model = ModelFile.Read(Open(version, $"{name}.yaml")).Valid();
            var releasedPlan = ReleaseFixtures.ReadJson(version, $"{name}.first-fit.json");
            JsonAssert.Includes(releasedPlan["model"], ToJson(Plans.InFileOrder(model))["model"], name);
        }
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void Each_plan_is_read_whole(string version)
    {
        string[] names =
            ["imported.first-fit", "generated.first-fit", "full.first-fit", "full.tuned", "full.fixed-point", "full.trunk-reservation"];
        foreach (var name in names)
        {
            var plan = PlanFile.Read(Open(version, $"{name}.json")).Valid();
            JsonAssert.Includes(ReleaseFixtures.ReadJson(version, $"{name}.json"), ToJson(plan), name);
        }
    }

    private static SourceFile Open(string version, string name) => SourceFile.Open(ReleaseFixtures.PathOf(version, name)).Valid();

    private static JsonNode ToJson(Plan plan) => JsonNode.Parse(PlanFile.Write(plan))!;
}
