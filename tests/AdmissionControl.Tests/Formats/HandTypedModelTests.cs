using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Tests.Importing;

namespace AdmissionControl.Tests.Formats;

/// <summary>
/// Tests what people type or paste into models and classes: merge keys, marks in numbers, percentages and look-alike names.
/// </summary>
public sealed class HandTypedModelTests
{
    private const string Composed = "K\u00f6ln";
    private const string Decomposed = "Ko\u0308ln";

    [Theory]
    [InlineData("{<<: *a}", 10, 0.5)]
    [InlineData("{<<: *a, capacity: 20}", 20, 0.5)]
    [InlineData("{capacity: 20, <<: *a}", 20, 0.5)]
    [InlineData("{<<: [*b, *a]}", 7, 0.5)]
    [InlineData("{<<: &c {<<: *a, cost: 2}}", 10, 2)]
    public void A_maps_own_keys_win_over_merged_ones_and_earlier_maps_over_later(string pool, long capacity, double cost)
    {
        var model = Read($"{{a: &a {{capacity: 10, cost: 0.5}}, b: &b {{capacity: 7}}, p: {pool}}}").Valid();
        Assert.Equal(new Pool("p", capacity, cost), model.Pools[2]);
    }

    [Fact]
    public void A_pool_may_be_named_like_the_merge_key()
    {
        var model = Read("{a: {capacity: 1}, <<: {capacity: 2}}").Valid();
        Assert.Equal(["a", "<<"], ModelFile.Read(Plans.Text(model.Yaml())).Valid().Pools.Select(pool => pool.Name));
    }

    [Theory]
    [InlineData("{a: {capacity: &n 1}, b: {<<: *n}}", "the merge key << needs a map or a list of maps")]
    [InlineData("{a: {capacity: 1,000,000}}", "\"1,000,000\"; drop the comma, and write 1000000")]
    [InlineData("{a: {capacity: 1.000.000}}", "drop the points, and write 1000000")]
    [InlineData("{a: {capacity: 10 000}}", "drop the space, and write 10000")]
    [InlineData("{a: {capacity: 1, cost: 0,5}}", "write 0.5, with a decimal point in place of the comma")]
    [InlineData("{a: {capacity: 10 MB/s}}", "\"MB/s\" is bytes, not bits")]
    [InlineData("{a: {capacity:\u202f1}}", "has a no-break space (U+202F)")]
    public void A_slip_is_refused_with_its_fix(string pools, string advice)
    {
        var read = Read(pools);
        Assert.Null(read.Value);
        Assert.Contains(read.Faults, fault => fault.Message.Contains(advice));
    }

    [Theory]
    [InlineData("4 x 10GE", 40_000, "")]
    [InlineData("10GBASE-LR", 10_000, "")]
    [InlineData("10_000M", 10_000, "")]
    [InlineData("< 10G", 10_000, "is only an upper bound")]
    [InlineData("10.000 Mbps", 10, "if it means 10000 Mbps, write that")]
    public void A_model_with_a_unit_reads_every_form_of_speed(string speed, long capacity, string warning)
    {
        var read = ReadRouted($"pools: {{p: {{from: a, to: b, capacity: {speed}}}}}");
        Assert.Equal(capacity, read.Valid().Pools[0].Capacity);
        Assert.Equal(warning.Length > 0 ? 1 : 0, read.Faults.Count);
        Assert.Contains(warning, string.Concat(read.Faults));
    }

    [Fact]
    public void Shares_may_be_percentages()
    {
        var read = ReadRouted("""
            pools: {p: {from: a, to: b, capacity: 100}}
            classes: {gold: {share: 30%, sizes: {1: 25 %, 2: 75%}}, bulk: {share: 70%}}
            """);
        Assert.Empty(read.Faults);
        Assert.Equal([0.3, 0.7], read.Valid().Routing.Classes.Select(item => item.Share));
        Assert.Equal([0.25, 0.75], read.Valid().Routing.Classes[0].Sizes.Select(size => size.Share));
    }

    [Fact]
    public void A_reference_in_another_unicode_form_finds_the_name_which_stays_as_it_was_defined()
    {
        var read = ReadRouted($$$"""
            nodes: { {{{Composed}}}: {latitude: 51}}
            pools: {p: {from: {{{Decomposed}}}, to: New York, capacity: 100}}
            demands: [{from: {{{Composed}}}, to: "New\_York", traffic: 1}]
            """);
        Assert.Empty(read.Faults);
        Assert.Equal([Decomposed, "New York"], read.Valid().Graph.Nodes.Order(StringComparer.Ordinal));
        Assert.Equal(new RouteDemand(Decomposed, "New York", 1), read.Valid().Routing.Demands[0]);
    }

    [Fact]
    public void One_pool_cannot_be_used_twice_under_two_spellings()
    {
        var read = Read($"{{{Composed}: {{capacity: 5}}}}", uses: $"{{{Composed}: 3, {Decomposed}: 3}}");
        Assert.Contains(read.Faults, fault => !fault.IsWarning && fault.Message.StartsWith("repeated key", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Composed, Decomposed)]
    [InlineData("Oslo", "\u041eslo")]
    [InlineData("r-1", "r\u20131")]
    [InlineData("ab", "a\u200bb")]
    public void Nodes_that_look_alike_stay_apart_with_a_warning(string first, string second)
    {
        var read = ReadRouted($"pools: {{p: {{from: {first}, to: z, capacity: 1}}, q: {{from: z, to: {second}, capacity: 1}}}}");
        Assert.Equal(3, read.Valid().Graph.Nodes.Length);
        Assert.Contains("but is another node", Assert.Single(read.Faults).Message);
    }

    [Fact]
    public void Any_punctuation_in_a_name_survives_being_written()
    {
        for (var seed = 0; seed < Repository.Rounds("ADMISSION_SEEDS", byDefault: 3000); seed++)
        {
            var random = new Random(seed);
            var name = random.GetString("aa1  *&!#:,-?<>|%@`'\"[]{}~\u00a0", length: random.Next(1, 6));
            var ends = new PoolEnds(name, "end", Link: name);
            string[] names = [name, "other", $"{name}>end"];
            var model = new Model([.. names.Select(pool => new Pool(pool, Capacity: 1) { Ends = ends })], requestTypes: [], Routing.None);

            var read = ModelFile.Read(Plans.Text(model.Yaml()));

            Assert.True(read.Value is not null, model.Yaml());
            Assert.Equal(names, read.Value.Pools.Select(pool => pool.Name));
            Assert.Equal(name, read.Value.Pools[0].Ends!.From);
        }
    }

    [Fact]
    public void Prices_in_two_currencies_are_refused()
    {
        var read = ClassesFile.Read(Plans.Text("""
            version: 1
            classes:
              a: {bandwidth: 1, holdingTime: 1, price: $1}
              b: {bandwidth: 1, holdingTime: 1, price: 2 €}
            """));
        Assert.Equal("this price is in €, and that on line 3 in $; use one currency", Assert.Single(read.Faults).Message);
    }

    private static ReadResult<Model> ReadRouted(string keys) => ModelFile.Read(Plans.Text($"version: 2\nunit: Mbit/s\n{keys}"));

    private static ReadResult<Model> Read(string pools, string uses = "{a: 1}") => ModelFile.Read(Plans.Text(
        $"version: 1\npools: {pools}\n"
        + $"requestTypes: {{t: {{arrivalRate: 1, holdingTime: 1, reward: 1, patterns: {{p: {{uses: {uses}}}}}}}}}"));
}
