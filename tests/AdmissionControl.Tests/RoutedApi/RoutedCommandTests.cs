using AdmissionControl.Cli;
using AdmissionControl.Formats;
using AdmissionControl.Server;

namespace AdmissionControl.Tests.RoutedApi;

/// <summary>Tests <c>decide</c>, <c>explain</c>, <c>leases</c>, <c>status</c> and <c>apply</c> with requests by their ends.</summary>
public sealed class RoutedCommandTests
{
    private const string Ends = "--from oslo --to bergen";

    [Fact]
    public async Task Decide_leases_and_status_show_the_path_and_a_label_stays_text()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced(Fjords.Links + Fjords.Classes + Fjords.Types));
        string[] decide = [.. $"decide {Ends} --bandwidth 4.5G --class gold --request-id r".Split(' '), "--label", "a\e[2J\nb"];

        Assert.Matches("admitted +oslo > voss > bergen\n", (await server.RunAsync(decide)).Succeeded().Out);
        Assert.Matches("admitted +path\n", (await server.RunAsync("decide", "flow", "--label", "typed")).Succeeded().Out);
        Assert.Matches("blocked +no path\n", (await RunAsync(server, $"decide {Ends} --bandwidth 1T")).Succeeded().Out);

        var leases = (await server.RunAsync("leases")).Succeeded().Out;
        Assert.Matches(@"oslo +bergen +4.5 Gbit/s +gold +oslo > voss > bergen +2030\S+ \S+ +a\\u001b\[2J\\u000ab\n", leases);
        Assert.Matches("flow +path.* typed\n", leases);

        var status = (await server.RunAsync("status")).Succeeded().Out;
        Assert.Contains("4 nodes and 4 links; the model's unit is Mbit/s", status);
        Assert.Matches("west +4.5 of 5 Gbit/s +█+·+ +90% +2.00 +voss +bergen +bergen-voss\n", status);

        (await server.RunAsync("release", "--request-id", "r")).Succeeded();
        Assert.Contains("this request id's lease is over", (await server.RunAsync(decide)).Succeeded().Out);
    }

    [Fact]
    public async Task Explain_says_what_stops_a_request()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        await server.DecideAsync(Fjords.Request(3000));
        Dictionary<string, string> patternsByOptions = new()
        {
            ["--bandwidth 100"] = "admit it on oslo > bergen\nThe path's price is 250, within the reward of 1,000 in the class standard",
            ["--bandwidth 2G"] = "kept for others\nThe path's price is 27,500, above the reward of 20,000(?s:.*)22,500 +highest price",
            ["--bandwidth 2G --class vital"] = "admitted only because that class has alwaysAdmit",
            ["--bandwidth 4G"] = "full\nNo path within the limits has 4 Gbit/s free(?s:.*)west +2 of 5 Gbit/s +no room",
            ["--bandwidth 6G"] = "no path\nToo wide: the widest path carries 5 Gbit/s(?s:.*)west.*too narrow",
            ["--bandwidth 2G --max-hops 1"] = "Too far: .* has 2 hops",
            ["--bandwidth 1 --max-latency 3.4999ms"] = @"Too far: .* a latency of 3\.5ms",
            ["--bandwidth 1 --max-latency 3.5ms"] = "admit it on oslo > voss > bergen",
            ["--bandwidth 1 --avoid-link coast --avoid-link oslo-voss"] = "Excluded(?s:.*)direct.*avoided",
            ["--bandwidth 2G --avoid-node voss --label x"] = "Excluded(?s:.*)east.*avoided",
        };
        foreach (var (options, pattern) in patternsByOptions)
        {
            Assert.Matches(pattern, (await RunAsync(server, $"explain {Ends} {options}")).Succeeded().Out);
        }

        Assert.Contains("Cut off", (await RunAsync(server, "explain --from oslo --to bodo --bandwidth 1")).Succeeded().Out);
    }

    [Fact]
    public async Task A_request_that_is_incomplete_or_inexact_is_bad_usage()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());
        Dictionary<string, string> errorsByCommand = new()
        {
            ["decide"] = "give --from, --to and --bandwidth, or else a REQUEST_TYPE",
            [$"explain {Ends}"] = "--bandwidth is missing",
            ["decide flow --max-hops 2"] = "--max-hops does not go with a request type",
            [$"decide {Ends} --bandwidth 0"] = "expected a whole number from 1, or a speed",
            [$"decide {Ends} --bandwidth 2.5"] = "expected a whole number from 1, or a speed",
            [$"decide {Ends} --bandwidth 1500k"] = "\"1500k\" is 1.5 Mbit/s, but it must be a whole number",
            [$"decide {Ends} --bandwidth 9999999999999999T"] = "is too large",
            [$"decide {Ends} --bandwidth 1 --max-latency soon"] = "expected a time such as 20ms",
            ["decide --from oslo --to bergn --bandwidth 1"] = "did you mean \"bergen\"?",
        };
        foreach (var (command, error) in errorsByCommand)
        {
            (await RunAsync(server, command)).AssertFailed(2, error);
        }

        await server.Caller.ApplyAsync(Fjords.Unpriced("{version: 2, pools: {p: {from: oslo, to: bergen, capacity: 9}}}"));
        (await RunAsync(server, $"decide {Ends} --bandwidth 1G")).AssertFailed(2, "the serving model has no unit");
        Assert.True((bool)(await RunAsync(server, $"decide {Ends} --bandwidth 9 --json")).Json["admitted"]!);
    }

    [Fact]
    public async Task A_capacity_may_be_a_speed()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());

        var run = await CommandRun.OfAsync("capacity", "west", "2 x 10GE", "--server", server.Caller.GrpcUrl);
        var refused = await CommandRun.OfAsync("capacity", "west", "T1", "--server", server.Caller.GrpcUrl);

        Assert.Contains("west has a capacity of 20 Gbit/s,", run.Succeeded().Out);
        refused.AssertFailed(2, "\"T1\" is 1.544 Mbit/s, but it must be a whole number");
    }

    [Fact]
    public async Task A_controllers_token_is_enough_to_ask_for_a_speed()
    {
        const string Token = "secret-of-the-controller";
        using var directory = new TempDirectory();
        var callers = directory.Write("callers.yaml", $"version: 1\ncallers:\n  pce: {{role: controller, token: {Token}}}");
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(), new ServerOptions { CredentialsFile = callers });

        var run = await CommandRun.OfAsync(
            new Dictionary<string, string> { ["ADMISSION_TOKEN"] = Token },
            $"decide {Ends} --bandwidth 2.5G --json --server {server.Caller.GrpcUrl}".Split(' '));

        Assert.Equal(2500, (long)run.Json["uses"]!["west"]!);
    }

    [Fact]
    public void The_changes_of_a_plan_include_its_prices_ends_classes_and_demands()
    {
        var yaml = (Fjords.Links + Fjords.Classes + Fjords.Demands)
            .Replace("latency: 2ms", "latency: 3ms")
            .Replace("value: 4", "value: 5")
            .Replace("standard:", "basic:")
            .Replace("traffic: 6000", "traffic: 7000");
        var changed = Fjords.Priced(yaml);
        changed = changed with { Prices = changed.Prices.SetItem(0, new(step: 1, [3])) };

        string[] expected =
        [
            "Pools whose ends or details changed (1): east",
            "Price curves changed (1): direct",
            "Classes added (1): basic",
            "Classes removed (1): standard",
            "Classes changed (1): gold",
            "The class of requests that name none changed: standard to basic",
            "Demands changed (1): oslo > bergen (6 Gbit/s to 7 Gbit/s)",
        ];
        Assert.Equal(expected, PlanChanges.Describe(Fjords.Priced(), changed, livePools: [], forJson: false));
        Assert.Empty(PlanChanges.Describe(Fjords.Priced(), Fjords.Priced(), livePools: [], forJson: false));
    }

    [Theory]
    [InlineData(Fjords.Links)]
    [InlineData(Fjords.Links + Fjords.Classes + Fjords.Demands)]
    public async Task A_dry_run_previews_a_plan_with_prices(string yaml)
    {
        using var directory = new TempDirectory();
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());
        var file = directory.Write("plan.json", PlanFile.Write(Fjords.Priced(yaml)));

        var preview = (await server.RunAsync("apply", file, "--dry-run")).Succeeded().Out;

        Assert.Contains("Price curves changed (4): direct, east, west, north", preview);
        Assert.DoesNotContain("NaN", preview);
    }

    private static Task<CommandRun> RunAsync(TestServer server, string commandLine) => server.RunAsync(commandLine.Split(' '));
}
