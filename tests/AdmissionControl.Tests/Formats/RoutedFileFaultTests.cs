using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Formats;

/// <summary>Tests the errors, warnings and limits of models and plans of version 2, mostly by spoiling the fixtures.</summary>
public sealed class RoutedFileFaultTests
{
    private static readonly string ModelText = File.ReadAllText(Repository.Fixture("v2/model.yaml"));
    private static readonly string PlanText = File.ReadAllText(Repository.Fixture("v2/plan.json"));

    [Theory]
    [InlineData("version: 2", "version: 3", 2, "upgrade admission")]
    [InlineData("59.9", "91", 5, "nodes.oslo.latitude: expected degrees from -90 to 90")]
    [InlineData("18.9", "-181", 6, "longitude: expected degrees from -180 to 180")]
    [InlineData("{dpid: \"1\"}", "{dpid: [1]}", 5, "attributes.dpid: expected text, but found a list")]
    [InlineData("inland: {from: oslo, ", "inland: {", 11, "pools.inland: \"from\" is missing")]
    [InlineData("inland: {from: oslo", "inland: {from: \"\"", 11, "the name of a node must have 1 to 1000 characters")]
    [InlineData("inland: {from: oslo", "inland: {from: tromsø", 11, "the pool starts and ends at \"tromsø\"")]
    [InlineData("latency: 9ms", "link: north-1", 11, "link \"north-1\" already joins \"oslo\" and \"bergen\", on line 8")]
    [InlineData("9ms", "-1ms", 11, "latency: expected a delay from 0 to 1000s")]
    [InlineData("9ms", "1001s", 11, "latency: expected a delay from 0 to 1000s")]
    [InlineData("9ms", "soon", 11, "but found \"soon\"")]
    [InlineData("twoWay: true", "twoWay: both", 10, "expected true or false")]
    [InlineData("twoWay: true", "twoway: true", 10, "did you mean \"twoWay\"?")]
    [InlineData("[duct-4]", "duct-4", 9, "riskGroups: expected a list of names")]
    [InlineData("2.5 Gbps", "2.5 kbps", 10, "\"2.5 kbps\" is 0.0025 Mbit/s, but it must be a whole number")]
    [InlineData("2.5 Gbps", "2.5 GB/s", 10, "but found \"2.5 GB/s\"")]
    [InlineData("2.5 Gbps", "99999999999999999T", 10, "is too large")]
    [InlineData("2.5 Gbps", "9999999999999999T", 10, "must be a whole number from 0 to 9223372036854775807")]
    [InlineData("value: 4", "value: -4", 21, "classes.gold.value: expected a number from 0 to 1e18")]
    [InlineData("holdingTime: 5m", "holdingTime: 0", 22, "a time above zero")]
    [InlineData("{500: 1}", "{0: 1}", 22, "expected a whole number from 1")]
    [InlineData("{500: 1}", "{500: 0}", 22, "needs at least one size with a share above zero")]
    [InlineData("{500: 1}", "{}", 22, "needs at least one size with a share above zero")]
    [InlineData("{500: 1}", "{500: 1, 0.5G: 1}", 22, "the size 500 is given twice")]
    [InlineData("{500: 1}", "[500]", 22, "expected a map from size to share")]
    [InlineData("to: bergen, traffic", "to: bergn, traffic", 24, "demands[0].to: unknown node \"bergn\"; did you mean \"bergen\"?")]
    [InlineData("to: bergen, traffic", "to: oslo, traffic", 24, "the demand starts and ends at \"oslo\"")]
    [InlineData(", traffic: 2156.9", "", 24, "\"traffic\" is missing")]
    [InlineData("2156.9", "-1", 24, "expected a number from 0 to 1e18")]
    [InlineData("1.5G", "9999999999999999T", 25, "must be at most 1e18")]
    [InlineData("class: gold", "class: golf", 25, "unknown class \"golf\"; did you mean \"gold\"?")]
    public void A_fault_in_a_model_is_reported_once_with_its_line_and_cause(string good, string bad, int line, string cause) =>
        AssertOnlyFault(ModelFile.Read(Spoil(ModelText, good, bad)).Faults, line, cause, isWarning: false);

    [Theory]
    [InlineData("9ms", "9", 11, "a bare number is seconds; for milliseconds, write 9ms")]
    [InlineData("  oslo: {lat", "  olso: {lat", 5, "no pool starts or ends at this node; did you mean \"oslo\"?")]
    [InlineData("{500: 1}", "{11G: 1}", 22, "11000 units never fit")]
    [InlineData("twoWay: true", "twoWay: false", 25, "no path leads from \"tromsø\" to \"oslo\"")]
    [InlineData("{capacity: 4}", "{capacity: 4, from: oslo, to: tromsø}", 12, "the pool on line 11 has the same ends")]
    [InlineData("{capacity: 4}", "{capacity: 4, from: tromsø, to: bergen}", 12, "the pool on line 10 has the same ends")]
    [InlineData("{capacity: 4}", "{capacity: 4, from: tromsø, to: oslo, twoWay: true}", 12, "the pool on line 11 has the same ends")]
    public void A_likely_slip_in_a_model_is_a_warning(string good, string bad, int line, string cause) =>
        AssertOnlyFault(ModelFile.Read(Spoil(ModelText, good, bad)).Faults, line, cause, isWarning: true);

    [Theory]
    [InlineData("\n  \"version\": 2", "\n  \"version\": 3", 2, "upgrade admission")]
    [InlineData("\n  \"version\": 2", "\n  \"version\": 1", 43, "prices: this key needs \"version: 2\"")]
    [InlineData("\"coast\": {\"step\"", "\"cost\": {\"step\"", 45, "unknown pool \"cost\"; did you mean \"coast\"?")]
    [InlineData("\"step\": 500, ", "", 45, "\"step\" is missing")]
    [InlineData("\"step\": 500", "\"step\": 0", 45, "prices.coast.step: expected a whole number from 1")]
    [InlineData("[2, 0]", "[]", 44, "needs 1 to 10,000 prices")]
    [InlineData("[2, 0]", "2", 44, "expected a list of prices")]
    [InlineData("[2, 0]", "[2, -1]", 44, "curve[1]: expected a number from 0 to 1e18")]
    public void A_fault_in_a_plan_is_reported_once_with_its_line_and_cause(string good, string bad, int line, string cause) =>
        AssertOnlyFault(PlanFile.Read(Spoil(PlanText, good, bad)).Faults, line, cause, isWarning: false);

    [Theory]
    [InlineData("pools: {p: {from: a, to: b, capacity: 1G}}", "a speed needs \"version: 2\" and a unit")]
    [InlineData("unit: cores, pools: {p: {from: a, to: b, capacity: 1G}}", "the model's unit, \"cores\", is not one")]
    [InlineData("pools: {p: {capacity: 1}}", "\"requestTypes\" is missing")]
    [InlineData("pools: {p: {capacity: 1}}, demands: []", "no pool has \"from\" and \"to\"")]
    [InlineData(
        "pools: {p: {from: a, to: b, capacity: 1}}, classes: {c: {share: 0}}, demands: [{from: a, to: b, traffic: 1}]",
        "every class has a share of 0")]
    public void A_part_that_needs_another_says_so(string keys, string cause) =>
        Assert.Contains(cause, string.Join('\n', ModelFile.Read(Plans.Text($"{{version: 2, {keys}}}")).Faults));

    [Fact]
    public void Each_newer_key_in_a_file_of_version_1_asks_for_version_2()
    {
        var faults = ModelFile.Read(Spoil(ModelText, "version: 2", "version: 1")).Faults;

        Assert.All(faults, fault => Assert.Contains("needs \"version: 2\"", fault.Message));
        Assert.Equal(
            ["attributes", "classes", "demands", "from", "latency", "link", "nodes", "riskGroups", "to", "twoWay", "unit"],
            faults.Select(fault => fault.Key.Split('.')[^1]).Distinct().Order(StringComparer.Ordinal));
    }

    /// <param name="item">The text of one item, in which # stands for its number.</param>
    [Theory]
    [InlineData("pools: {ITEMS}", "p#: {from: hub, to: n#, capacity: 1}", RoutingLimits.MaxNodes - 1)]
    [InlineData("pools: {p: {from: n1, to: n2, capacity: 1}}, nodes: {ITEMS}", "n#: {}", RoutingLimits.MaxNodes)]
    [InlineData("pools: {p: {from: a, to: b, capacity: 1}}, classes: {ITEMS}", "c#: {}", RoutingLimits.MaxClasses)]
    [InlineData("pools: {p: {from: a, to: b, capacity: 999}}, classes: {c: {sizes: {ITEMS}}}", "#: 1", RoutingLimits.MaxSizesPerClass)]
    [InlineData("pools: {p: {from: a, to: b, capacity: 1, attributes: {ITEMS}}}", "a#: x", RoutingLimits.MaxAttributes)]
    [InlineData("pools: {p: {from: a, to: b, capacity: 1, riskGroups: [ITEMS]}}", "r#", RoutingLimits.MaxAttributes)]
    public void A_model_may_reach_each_limit_but_not_pass_it(string keys, string item, int maxItems)
    {
        Assert.NotNull(ReadWith(maxItems).Value);
        Assert.Contains("and the limit is", Assert.Single(ReadWith(maxItems + 1).Faults).Message);

        ReadResult<Model> ReadWith(int count)
        {
            var items = Enumerable.Range(1, count).Select(number => item.Replace("#", $"{number}", StringComparison.Ordinal));
            return ModelFile.Read(Spoil($"# YAML\n{{version: 2, {keys}}}", "ITEMS", string.Join(",\n ", items)));
        }
    }

    [Fact]
    public void Too_many_pools_with_ends_are_refused()
    {
        var pools = Enumerable.Range(0, RoutingLimits.MaxPoolsWithEnds + 1)
            .Select(number => $$""" "p{{number}}": {"from": "a", "to": "b", "capacity": 1, "link": "l"}""");
        var text = $$"""{"version": 2, "pools": { {{string.Join(',', pools)}} } }""";
        AssertOnlyFault(ModelFile.Read(Plans.Text(text)).Faults, line: 1, "the limit is 50,000", isWarning: false);
    }

    [Fact]
    public void Too_many_demands_are_refused_before_any_is_read()
    {
        var demands = string.Join(',', Enumerable.Repeat(0, RoutingLimits.MaxDemands + 1));
        var text = $$"""{"version": 2, "pools": {"p": {"from": "a", "to": "b", "capacity": 1} }, "demands": [{{demands}}]}""";
        AssertOnlyFault(ModelFile.Read(Plans.Text(text)).Faults, line: 1, "the limit is 1,000,000", isWarning: false);
    }

    [Theory]
    [InlineData("model.yaml")]
    [InlineData("plan.json")]
    public void A_damaged_file_is_read_or_refused_and_never_throws(string name) =>
        Mutations.Try(SourceFile.Open(Repository.Fixture($"v2/{name}")).Valid(), file => PlanFile.ReadEither(file).Value is not null);

    private static SourceFile Spoil(string text, string good, string bad)
    {
        Assert.Contains(good, text);
        return Plans.Text(text.Replace(good, bad, StringComparison.Ordinal));
    }

    private static void AssertOnlyFault(IReadOnlyList<Fault> faults, int line, string cause, bool isWarning)
    {
        Assert.True(faults.Count == 1, $"{faults.Count} faults:\n{string.Join('\n', faults)}");
        Assert.Contains(cause, faults[0].ToString());
        Assert.Equal(line, faults[0].Line);
        Assert.Equal(isWarning, faults[0].IsWarning);
    }
}
