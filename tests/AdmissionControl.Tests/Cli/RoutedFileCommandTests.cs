using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Cli;

/// <summary>Tests check, plan, simulate and compare on models of version 2.</summary>
public sealed class RoutedFileCommandTests : IDisposable
{
    private const string Links = """
        version: 2
        pools:
          ab: {from: a, to: b, capacity: 6, twoWay: true}
          bc: {from: b, to: c, capacity: 4, twoWay: true}

        """;

    private const string Routed = Links + """
        classes: {only: {value: 2, holdingTime: 1, sizes: {1: 1}}}
        demands: [{from: a, to: c, traffic: 5}]

        """;

    private const string Mixed = Routed + """
        requestTypes: {typed: {arrivalRate: 1, holdingTime: 1, reward: 3, patterns: {only: {uses: {ab: 1}}}}}
        """;

    private static readonly string[] Briefly = ["--replications", "2", "--arrivals", "2000"];

    private readonly TempDirectory _directory = new();

    public static TheoryData<string> Rankings => [.. Methods.Rankings];

    public void Dispose() => _directory.Dispose();

    [Theory]
    [MemberData(nameof(Rankings))]
    public async Task Every_method_plans_a_mixed_model_and_all_but_first_fit_write_prices(string method)
    {
        var plan = await PlanAsync(Mixed, "--method", method);

        var curves = method == Methods.FirstFit ? 0 : 2;
        Assert.Contains($"and {curves} price curves", (await CommandRun.OfAsync("check", plan)).Succeeded().Out);

        var result = (await CommandRun.OfAsync(["simulate", plan, "--json", .. Briefly])).Json;
        Assert.Equal(11, (double)result["bound"]!, 1e-6);
        Assert.InRange((double)result["revenue"]!, 6, 11);
    }

    [Theory]
    [MemberData(nameof(Rankings))]
    public async Task Every_method_plans_a_list_of_links_which_then_replays_a_trace(string method)
    {
        var plan = await PlanAsync(Links, "--method", method);
        var trace = _directory.Write("trace.csv", "time,from,to,size,duration\n0,a,c,4,5\n1,c,a,1,1\n2,b,a,2,1\n");

        var result = (await CommandRun.OfAsync("simulate", plan, "--trace", trace, "--json")).Json;

        Assert.Equal(1 / 3.0, (double)result["blocking"]!, 1e-9);
        Assert.Equal(1 / 7.0, (double)result["refused"]!, 1e-9);
        Assert.Equal(6 * 60 / 2, (double)result["revenue"]!, 1e-9);
    }

    [Theory]
    [InlineData("--scale", "1", 8, 4)]
    [InlineData("--scale", "3", 24, 12)]
    [InlineData("--load", "0.5", 5, 4)]
    public async Task Scale_changes_capacities_and_demands_and_load_only_demands(string option, string factor, double bound, long capacity)
    {
        var plan = await PlanAsync(Routed, "--method", "first-fit");

        var result = (await CommandRun.OfAsync(["simulate", plan, option, factor, "--json", .. Briefly])).Json;

        Assert.Equal(bound, (double)result["bound"]!, 1e-6);
        Assert.Equal(capacity, (long)result["pools"]![1]!["capacity"]!);
        Assert.Equal("only", (string?)result["classes"]![0]!["name"]);
        Assert.Equal("c", (string?)result["demands"]![0]!["to"]);
    }

    [Theory]
    [InlineData(Routed, 8)]
    [InlineData(Mixed, 11)]
    public async Task Compare_sets_the_plan_beside_CSPF_and_none_beats_the_bound(string model, double bound)
    {
        var result = (await CommandRun.OfAsync(["compare", _directory.Write("model.yaml", model), "--json", .. Briefly])).Json;

        var methods = result["methods"]!.AsArray();
        Assert.Equal(bound, (double)result["bound"]!, 1e-6);
        Assert.Contains("cspf", methods.Select(method => (string?)method!["method"]));
        Assert.Contains("tuned", methods.Select(method => (string?)method!["method"]));
        Assert.All(methods, method => Assert.InRange((double)method!["revenue"]!, bound / 2, bound));
    }

    [Fact]
    public async Task A_list_of_links_is_valid_but_has_no_traffic_to_simulate()
    {
        var plan = await PlanAsync(Links);

        Assert.Contains("is a valid model", (await CommandRun.OfAsync("check", _directory["model.yaml"])).Succeeded().Out);
        (await CommandRun.OfAsync("simulate", plan)).AssertFailed(2, "no traffic to simulate");
        (await CommandRun.OfAsync("compare", _directory["model.yaml"])).AssertFailed(2, "no traffic to simulate");
    }

    [Theory]
    [InlineData(Links)]
    [InlineData(Routed)]
    [InlineData(Mixed)]
    public async Task An_exact_solution_is_refused_for_requests_by_their_ends(string model)
    {
        var plan = await PlanAsync(model, "--method", "first-fit");
        (await CommandRun.OfAsync("simulate", plan, "--exact")).AssertFailed(2, "--exact is for a model whose traffic is all of request");
    }

    private async Task<string> PlanAsync(string model, params string[] options)
    {
        var run = await CommandRun.OfAsync(["plan", _directory.Write("model.yaml", model), "-o", _directory["plan.json"], .. options]);
        run.Succeeded();
        return _directory["plan.json"];
    }
}
