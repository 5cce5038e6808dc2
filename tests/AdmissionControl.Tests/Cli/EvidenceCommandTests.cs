using System.Text.RegularExpressions;
using System.Xml.Linq;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Cli;

/// <summary>Tests the commands that measure plans: <c>plan</c>, <c>simulate</c>, <c>compare</c> and <c>generate</c>.</summary>
public sealed partial class EvidenceCommandTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task Plan_tunes_by_default_and_simulate_bears_its_forecast_out()
    {
        var plan = _directory["plan.json"];
        var report = (await CommandRun.OfAsync("plan", Repository.ExamplePath("one-link"), "-o", plan)).Succeeded().Out;
        Assert.Matches(
            @"(?s)Method: tuned.*89\.\d% ± 0\.\d of the bound of 44.*Gain over first-fit: \+17.*most blocked.*bulk.*dearest pools",
            report);

        var simulated = (await CommandRun.OfAsync("simulate", plan, "--json")).Json;
        var exact = (await CommandRun.OfAsync("simulate", plan, "--exact", "--json")).Json;
        Assert.Equal((double)exact["optimum"]!, (double)simulated["revenue"]!, 2 * (double)simulated["halfWidth"]!);
        Assert.Equal(44, (double)simulated["bound"]!, 1e-9);

        var scaled = (await CommandRun.OfAsync("simulate", plan, "--json", "--scale", "2", "--load", "0.5")).Json;
        Assert.Equal(54, (double)scaled["bound"]!, 1e-9);
    }

    [Fact]
    public async Task Simulate_replays_a_trace_and_refuses_what_it_cannot_do()
    {
        var plan = _directory.Write("plan.json", PlanFile.Write(Plans.Link(1)));
        var trace = _directory.Write("trace.csv", "time,request type,duration\n0,flow,5\n4,flow,1\n");
        Assert.Contains("Blocked: 50.0% of 2 requests", (await CommandRun.OfAsync("simulate", plan, "--trace", trace)).Succeeded().Out);
        (await CommandRun.OfAsync("simulate", plan, "--trace", trace, "--load", "2")).AssertFailed(2, "--load has no effect with --trace");
        (await CommandRun.OfAsync("simulate", plan, "--exact", "--scale", "1e9")).AssertFailed(2, "too many states");
    }

    [Fact]
    public async Task Compare_writes_a_page_that_stands_alone_and_keeps_names_as_text()
    {
        var model = _directory.Write("<b>.yaml", ModelFile.Write(Plans.Path(1, ("<script>\u0001x^{2}", 2)).Model));
        var json = (await CommandRun.OfAsync(
            "compare", model, "--json", "--arrivals", "1000", "--html", _directory["r.html"], "--svg", _directory["r.svg"])).Json;

        Assert.Equal(11, json["methods"]!.AsArray().Count);
        Assert.Equal(0.8, (double)json["optimum"]!, 1e-6);
        Assert.Contains("tuned", XDocument.Load(_directory["r.svg"]).Root!.Value);
        var page = await File.ReadAllTextAsync(_directory["r.html"], Eventually.Cancel);
        Assert.Equal(6, SvgElement().Matches(page).Select(plot => XDocument.Parse(plot.Value)).Count());
        Assert.Contains("&lt;script&gt;", page);
        Assert.DoesNotMatch("<script|<b>| src=|href=", page);
    }

    [Fact]
    public async Task Generate_gives_one_valid_model_for_each_seed()
    {
        var first = await GenerateAsync(seed: "1");
        var again = await GenerateAsync(seed: "1");
        var other = await GenerateAsync(seed: "2");

        Assert.Equal(first, again);
        Assert.NotEqual(first.Split('\n', 2)[1], other.Split('\n', 2)[1]);
        var model = ModelFile.Read(Plans.Text(first)).Valid();
        Assert.InRange(model.Pools.Length, 10, 20);
        Assert.InRange(model.RequestTypes.Length, 2, 5);
    }

    private static async Task<string> GenerateAsync(string seed)
    {
        var run = await CommandRun.OfAsync("generate", "--seed", seed);
        return run.Succeeded().Out;
    }

    [GeneratedRegex("(?s)<svg .*?</svg>")]
    private static partial Regex SvgElement();
}
