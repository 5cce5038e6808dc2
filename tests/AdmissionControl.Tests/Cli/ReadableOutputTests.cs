using Admission.V1;
using AdmissionControl.Cli;
using AdmissionControl.Formats;
using AdmissionControl.Tests.RoutedApi;

namespace AdmissionControl.Tests.Cli;

/// <summary>Tests that the commands show amounts in the model's unit, put trouble first, and leave JSON and files exact.</summary>
public sealed class ReadableOutputTests
{
    [Theory]
    [InlineData("unit: bit/s", "7.5 Mbit/s", "7.5 of 10 Mbit/s", "Mbit/s")]
    [InlineData("unit: kbps", "7.5 Gbit/s", "7.5 of 10 Gbit/s", "Mbit/s")]
    [InlineData("unit: cores", "7,500,000 cores", "7,500,000 of 10,000,000 cores", "unit")]
    [InlineData("", "7,500,000", "7,500,000 of 10,000,000", "unit")]
    public async Task Each_command_uses_the_models_unit(string unit, string amount, string pair, string priceUnit)
    {
        var model = $"version: 2\n{unit}\npools: {{p: {{from: a, to: b, capacity: 10000000}}}}";
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(model));

        Assert.Contains($"p: {amount}\n", await OutputAsync(server, "decide --path p --bandwidth 7500000 --request-id r"));
        Assert.Contains($"  {amount}  ", await OutputAsync(server, "leases"));
        Assert.Contains($"bandwidth  {amount}\n", await OutputAsync(server, "leases --request-id r"));
        Assert.Matches($"price per {priceUnit} .*\np +{pair} ", await OutputAsync(server, "status"));
        Assert.Contains($"with {amount} in use", await OutputAsync(server, "capacity p --clear"));
        Assert.Contains($"  {amount}  ", await OutputAsync(server, "link a-b down"));
        Assert.Contains("7500000", await OutputAsync(server, "status --json"));
    }

    [Fact]
    public async Task A_unit_stays_text()
    {
        await using var server = await TestServer.StartAsync(
            Fjords.Unpriced("{version: 2, unit: \"x\\e[2J\", pools: {p: {from: a, to: b, capacity: 9}}}"));
        string[] commands = ["decide --path p --bandwidth 5", "explain --path p --bandwidth 5", "capacity p 3", "leases", "status"];

        foreach (var command in commands)
        {
            var output = await OutputAsync(server, command);
            Assert.Contains(@"x\u001b[2J", output);
            Assert.DoesNotContain('\e', output);
        }
    }

    [Fact]
    public async Task Status_starts_with_trouble_and_a_pool_that_is_down_does_not_drain()
    {
        await using var server = await TestServer.StartAsync(Fjords.Unpriced());
        await OutputAsync(server, "decide --from oslo --to bergen --bandwidth 2G");
        Assert.StartsWith("Plan version 1", await OutputAsync(server, "status"));

        await OutputAsync(server, "link bergen-voss down");
        await OutputAsync(server, "capacity east 1999");
        var status = await OutputAsync(server, "status");

        Assert.Matches("^Links down: bergen-voss\n.*leases --broken.*\nPools over their capacity, and draining: east\n", status);
        Assert.Contains("Overridden: east to 1.999 Gbit/s, where the model has 10 Gbit/s", status);
        Assert.Matches("link\nwest +2 of 0 Gbit/s +×+ +down +voss .*\neast ", status);
        Assert.Matches("east +2 of 1.999 Gbit/s +█+ +>100% .* draining, overridden", status);
    }

    [Fact]
    public void A_short_screen_keeps_an_idle_pool_that_is_down()
    {
        var pools = Enumerable.Range(1, 9).Select(used => new PoolStatus { Name = $"p{used}", Used = used, Capacity = 10 }).ToList();
        pools.Add(new PoolStatus { Name = "idle", Down = true });

        var lines = PoolTable.Format(pools, new AmountFormat(unit: null), maxRows: 3);

        Assert.Matches("^pool .*\nidle .* down\np9 .*\nand 8 emptier pools$", string.Join('\n', lines));
    }

    [Fact]
    public async Task A_refusal_shows_that_less_is_free_than_is_needed()
    {
        const string Model = """
            version: 2
            unit: kbit/s
            pools: {p: {from: a, to: b, capacity: 10G}}
            requestTypes: {flow: {arrivalRate: 1, holdingTime: 1, reward: 1, patterns: {only: {uses: {p: 1G}}}}}
            """;
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(Model));
        await OutputAsync(server, "decide --path p --bandwidth 9000001");

        Assert.Contains("p has 999.999 Mbit/s free, it needs 1 Gbit/s", await OutputAsync(server, "explain flow"));
        Assert.Matches("1 Gbit/s free(?s:.*) 0.999999 of 10 Gbit/s +no room", await OutputAsync(server, "explain --path p --bandwidth 1G"));
    }

    [Fact]
    public void The_changes_of_a_plan_are_readable_but_exact_for_json()
    {
        var before = Fjords.Unpriced();
        var after = Fjords.Unpriced(Fjords.Links.Replace("capacity: 10G", "capacity: 9999, cost: 0.5"));
        PoolStatus[] pools = [new() { Name = "east", Used = 10_000 }, new() { Name = "west", Used = 1, Down = true }];
        const string Drain = "Pools that would be over their capacity, and drain";

        Assert.Equal(
            [
                "Pools changed (1): east (10 Gbit/s to 9.999 Gbit/s at a cost of 0.5 per Mbit/s)",
                $"{Drain} (1): east (10 of 9.999 Gbit/s in use)",
            ],
            PlanChanges.Describe(before, after, pools, forJson: false));
        Assert.Equal(
            ["Pools changed (1): east (10000 to 9999 at a cost of 0.5)", $"{Drain} (2): east (10000 in use), west (1 in use)"],
            PlanChanges.Describe(before, after, pools, forJson: true));
    }

    [Fact]
    public async Task An_import_reports_readable_amounts_and_writes_exact_ones()
    {
        using var directory = new TempDirectory();
        var links = directory.Write("links.csv", "source,target,capacity\na,b,2488M\nb,c,100G\n");

        var run = (await CommandRun.OfAsync("import", links, "--graph", "--no-demands")).Succeeded();

        Assert.Contains("Capacities: 2.49 Gbit/s to 100 Gbit/s;", run.Error);
        Assert.Contains("# Capacities: 2,488 to 100,000 Mbit/s;", run.Out);
    }

    private static async Task<string> OutputAsync(TestServer server, string commandLine) =>
        (await server.RunAsync(commandLine.Split(' '))).Succeeded().Out;
}
