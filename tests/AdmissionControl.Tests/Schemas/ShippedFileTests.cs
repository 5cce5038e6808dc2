using System.Text;
using System.Text.RegularExpressions;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Tests.Docs;

namespace AdmissionControl.Tests.Schemas;

/// <summary>Every file that we ship, show or write is valid by its schema.</summary>
public sealed partial class ShippedFileTests : IDisposable
{
    private const string Fixtures = "tests/AdmissionControl.Tests/Fixtures";

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void Every_example_is_valid()
    {
        // Bandit files have no schema.
        var paths = ListFiles("examples", "*.yaml").Where(path => !path.Contains("bandits", StringComparison.Ordinal)).ToList();

        Assert.Contains(Repository.ExamplePath("abilene-10g"), paths);
        Assert.All(paths, path => Assert.Single(ValidateIfRead(File.ReadAllText(path), path)));
    }

    [Fact]
    public void Every_fixture_that_a_reader_takes_is_valid()
    {
        var paths = ListFiles(Fixtures, "*.yaml").Concat(ListFiles(Fixtures, "*.json"));

        var formats = paths.SelectMany(path => ValidateIfRead(File.ReadAllText(path), path)).ToHashSet();

        Assert.Equal(FileFormat.All.Count, formats.Count);
    }

    [Fact]
    public void Every_whole_file_in_the_manual_is_valid()
    {
        var pages = ListFiles("docs", "*.md")
            .Append(Repository.PathOf("README.md"))
            .Where(path => Path.GetFileName(path) != "bandits.md");
        HashSet<FileFormat> formats = [];
        foreach (var page in pages)
        {
            var blocks = new MarkdownPage(page).CodeBlocks.Where(block => block.Info is "yaml" or "json");
            foreach (var text in blocks.Select(block => block.Lines.ToString()).Where(text => VersionLine().IsMatch(text)))
            {
                formats.Add(Assert.Single(ValidateIfRead(FillInTokens(text), $"a snippet of {page}")));
            }
        }

        Assert.Equal(FileFormat.All.Count, formats.Count);
    }

    [Fact]
    public void The_sample_of_the_chart_is_valid()
    {
        var sample = File.ReadAllText(Repository.PathOf("helm/files/sample-model.yaml"));

        FileFormat.Named("model").AssertValid(sample, "the chart's model");
    }

    [Theory]
    [InlineData("fixed-point", "--paths", "2")]
    [InlineData("first-fit", "--graph")]
    public async Task An_imported_model_and_its_plan_are_valid(string method, params string[] options)
    {
        var links = Repository.PathOf("examples/import/links.csv");
        var demands = Repository.PathOf("examples/import/demands.csv");
        var classes = Repository.PathOf("examples/import/classes.yaml");

        await AssertModelAndPlanAreValidAsync(["import", links, "--demands", demands, "--classes", classes, .. options], method);
    }

    [Fact]
    public Task A_generated_model_and_its_plan_are_valid() => AssertModelAndPlanAreValidAsync(["generate", "--seed", "3"], "fixed-point");

    /// <summary>Computing price curves takes seconds, so these plans are drawn. They are written as any plan is.</summary>
    [Fact]
    public void Any_plan_and_model_that_we_write_are_valid()
    {
        var random = new Random(17);
        for (var round = 0; round < 20; round++)
        {
            var routed = RoutedPlans.RandomPlan(random);
            var curves = routed.Model.Pools.Select(_ => new PriceCurve(random.Next(1, 100), [random.NextDouble(), 1e-7, 0]));
            foreach (var plan in new[] { Plans.RandomPlan(random), routed with { Prices = [.. curves] } })
            {
                FileFormat.Named("plan").AssertValid(Encoding.UTF8.GetString(PlanFile.Write(plan)), $"a plan of round {round}");
                FileFormat.Named("model").AssertValid(Encoding.UTF8.GetString(ModelFile.Write(plan.Model)), $"a model of round {round}");
            }
        }
    }

    [Fact]
    public void Names_that_look_like_other_values_and_merged_keys_are_valid() => FileFormat.Named("model").AssertValid(
        """
        version: 2.0
        unit: Mbit/s
        nodes: {7: , 1.5: {attributes: {dpid: 1, spare: false}}}
        pools:
          1: &link {from: 7, to: 1.5, link: 42, capacity: 10_000, riskGroups: [3, true]}
          2: {<<: *link, from: 1.5, to: 7, cost: ~}
          3: {<<: [*link], capacity: 1e3, twoWay: TRUE}
        classes: {1: , 2: {sizes: {50: 40%, 0.2G: 60%}, holdingTime: 00:01:30}}
        demands: [{from: 7, to: 1.5, traffic: 1.5G, class: 2}]
        """,
        "the model");

    private static string[] ListFiles(string directory, string pattern) =>
        Directory.GetFiles(Repository.PathOf(directory), pattern, SearchOption.AllDirectories);

    /// <summary>Checks a file against the schema of each format whose reader takes it, and returns those formats.</summary>
    private static List<FileFormat> ValidateIfRead(string text, string what)
    {
        var formats = FileFormat.All.Where(format => format.FindErrors(text).Count == 0).ToList();
        formats.ForEach(format => format.Validator.AssertAccepts(EditorView.Parse(text), what));
        return formats;
    }

    /// <summary>The manual shows tokens as placeholders that the reader refuses, so that nobody serves with a copied one.</summary>
    private static string FillInTokens(string snippet) =>
        Placeholder().Replace(snippet, match => $"token: a-token-at-offset-{match.Index}");

    private async Task AssertModelAndPlanAreValidAsync(string[] command, string method)
    {
        var model = (await CommandRun.OfAsync(command)).Succeeded().Out;
        FileFormat.Named("model").AssertValid(model, $"the output of {command[0]}");

        var plan = await CommandRun.OfAsync("plan", _directory.Write("model.yaml", model), "--method", method);
        FileFormat.Named("plan").AssertValid(plan.Succeeded().Out, "its plan");
    }

    [GeneratedRegex("token: <[^>]*>")]
    private static partial Regex Placeholder();

    [GeneratedRegex("""^(version|  "version"):""", RegexOptions.Multiline)]
    private static partial Regex VersionLine();
}
