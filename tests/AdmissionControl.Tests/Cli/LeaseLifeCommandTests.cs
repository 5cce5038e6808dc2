using Admission.V1;
using AdmissionControl.Tests.Client;
using AdmissionControl.Tests.RoutedApi;

namespace AdmissionControl.Tests.Cli;

/// <summary>Tests the commands that protect, change, break and look up leases.</summary>
public sealed class LeaseLifeCommandTests
{
    private const string Request = "--from a --to z --bandwidth 1G";

    [Fact]
    public async Task Decide_and_leases_show_the_backup_and_the_ways_back()
    {
        await using var server = await TestServer.StartAsync(ThreeWays.Plan);
        const string Paths = "a > z\nway back +z > a\nbackup +a > b > z\nbackup's way back +z > b > a\n";

        Assert.Matches(Paths, await OutputAsync(server, $"decide {Request} --backup --bidirectional --max-latency 2ms --request-id r"));
        Assert.Matches($"{Paths}.*\nmax latency +2ms\n", await OutputAsync(server, "leases --request-id r"));
        Assert.Contains("bidirectional, backup a > b > z\n", await OutputAsync(server, "leases"));
        Assert.Matches("admitted +a > c > d > z\n", await OutputAsync(server, "decide --path ac --path cd --path dz --bandwidth 1"));
    }

    [Fact]
    public async Task Explain_shows_the_backup_and_the_new_causes()
    {
        await using var server = await TestServer.StartAsync(ThreeWays.Plan);
        Dictionary<string, string> patternsByOptions = new()
        {
            [$"{Request} --backup --bidirectional"] = "on a > z and back, with the backup a > b > z(?s:.*)\nThe backup:\na +b .*\nb +z ",
            [$"{Request} --backup --max-hops 1"] = "no path\nNo backup: ",
            ["--from a --to z --bandwidth 6G --bidirectional"] = "no path\nNo way back: ",
            ["--path ab --path bz --bandwidth 1G"] = "admit it on a > b > z\n.*whatever its price",
            ["--path az --bandwidth 6G"] = "Too wide: the given path carries 5 Gbit/s",
        };
        foreach (var (options, pattern) in patternsByOptions)
        {
            Assert.Matches(pattern, await OutputAsync(server, $"explain {options}"));
        }
    }

    [Fact]
    public async Task Modify_resizes_moves_refuses_and_checks_the_revision()
    {
        await using var server = await TestServer.StartAsync(ThreeWays.Plan);
        var id = (string)(await RunAsync(server, $"decide {Request} --json")).Json["leaseId"]!;

        var grown = await OutputAsync(server, $"modify {id} --bandwidth 7.5G --keep-old --expected-revision 1");
        Assert.Matches("modified +a > b > z\nold path +a > z\nbandwidth +7.5 Gbit/s\n.*\nrevision +2\n", grown);
        Assert.Matches("revision +notes\n.* 2 +old path a > z\n", await OutputAsync(server, "leases"));
        Assert.Matches("refused +no path\nstays on +a > b > z\n", await OutputAsync(server, $"modify {id} --max-hops 1"));
        (await RunAsync(server, $"modify {id} --bandwidth 1 --expected-revision 1")).AssertFailed(1, "revision");

        Assert.Matches("modified +a > c > d > z\n", await OutputAsync(server, $"modify {id} --avoid-node b"));
        var freed = (await RunAsync(server, $"modify {id} --bandwidth 1 --clear-limits --reoptimize --json")).Json;
        Assert.Equal("""{"az":1}""", freed["uses"]!.ToJsonString());

        await server.Caller.ReleaseAsync(id);
        Assert.StartsWith("ended", await OutputAsync(server, $"modify {id}"));
        Assert.Equal(2, (await RunAsync(server, $"leases {id}")).Status);
    }

    [Fact]
    public async Task A_link_or_node_that_is_down_shows_in_status_and_in_the_filters()
    {
        await using var server = await TestServer.StartAsync(ThreeWays.Plan);
        await OutputAsync(server, $"decide {Request} --label direct");
        await OutputAsync(server, $"decide {Request} --label detour --avoid-link a-z");

        Assert.Matches("^The link a-z is down, with 1 broken lease.\n.*\n.*direct +broken\n$", await OutputAsync(server, "link a-z down"));
        Assert.StartsWith("The link a-z was down already", await OutputAsync(server, "link a-z down"));
        Assert.Equal("The node c is down, with 0 broken leases.\n", await OutputAsync(server, "link c down --node"));
        Assert.Matches("Links down: a-z\nNodes down: c\n(?s:.*)\naz +1 of 0 Gbit/s .* down", await OutputAsync(server, "status"));
        Assert.Contains("a pool of the given path is down", await OutputAsync(server, "explain --path az --bandwidth 1"));
        Assert.EndsWith("keeps these pools closed: ac\n", await OutputAsync(server, "link a-c up"));

        Dictionary<string, string> labelsByFilter = new()
        {
            ["--broken"] = "direct",
            ["--link a-z"] = "direct",
            ["--node b"] = "detour",
            ["--label detour"] = "detour",
        };
        foreach (var (filter, label) in labelsByFilter)
        {
            var leases = (await RunAsync(server, $"leases {filter} --json")).Json["leases"]!.AsArray();
            Assert.Equal(label, (string)Assert.Single(leases)!["label"]!);
        }

        Assert.Equal("The link a-z is up.\n", await OutputAsync(server, "link a-z up"));
        Assert.Equal("No leases.\n", await OutputAsync(server, "leases --broken"));
    }

    [Fact]
    public async Task Link_follows_the_pages()
    {
        const int Count = 1001;
        await using var server = await TestServer.StartAsync(ThreeWays.Plan);
        var decide = new Operation { Decide = new() { Source = "a", Target = "z", Bandwidth = 1 } };
        using var exchange = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        await exchange.RequestStream.WriteAsync(new() { Operations = { Enumerable.Repeat(decide, Count) } }, Eventually.Cancel);
        await exchange.ResponseStream.MoveNext(Eventually.Cancel);

        var answer = (await RunAsync(server, "link z down --node --json")).Json;

        Assert.Equal((Count, ""), (answer["leases"]!.AsArray().Count, (string)answer["nextPageToken"]!));
    }

    [Fact]
    public async Task Options_that_do_not_go_together_are_bad_usage()
    {
        await using var server = await TestServer.StartAsync(ThreeWays.Plan);
        Dictionary<string, string> errorsByCommand = new()
        {
            ["decide flow --backup"] = "--backup does not go with a request type",
            ["decide --path az"] = "--bandwidth is missing",
            ["link a-z sideways"] = "expected up or down, but found \"sideways\"",
            ["leases x --request-id r"] = "give either LEASE_ID or --request-id",
            ["leases x --broken"] = "--broken does not go with LEASE_ID",
            ["leases --watch --link a-z"] = "--link does not go with --watch",
            ["modify x --bandwidth 0"] = "expected a whole number from 1",
        };
        foreach (var (command, error) in errorsByCommand)
        {
            (await RunAsync(server, command)).AssertFailed(2, error);
        }
    }

    [Fact]
    public async Task What_an_older_server_lacks_or_would_ignore_is_an_error()
    {
        await using var server = new ScriptedServer();
        await server.StartAsync();
        string[] commands =
        [
            "leases --broken", "leases --label x", "leases x", "leases --watch", "modify x", "link x down",
            "decide --path az --bandwidth 1", "explain --from a --to z --bandwidth 1 --backup",
        ];
        foreach (var command in commands)
        {
            var run = await CommandRun.OfAsync($"{command} --server {server.Url}".Split(' '));
            run.AssertFailed(1, "is of an older release");
            Assert.Empty(run.Out);
        }

        Assert.Contains("any", (await CommandRun.OfAsync($"leases --pool az --server {server.Url}".Split(' '))).Succeeded().Out);
    }

    private static Task<CommandRun> RunAsync(TestServer server, string commandLine) => server.RunAsync(commandLine.Split(' '));

    private static async Task<string> OutputAsync(TestServer server, string commandLine) =>
        (await RunAsync(server, commandLine)).Succeeded().Out;
}
