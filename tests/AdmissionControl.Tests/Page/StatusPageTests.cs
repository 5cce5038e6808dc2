using System.Net;
using System.Text.Json.Nodes;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Tests.RoutedApi;

namespace AdmissionControl.Tests.Page;

/// <summary>The parts of the status page around the map: its figures, its table, its list of trouble, and signing in.</summary>
[Collection(nameof(Chromium))]
public sealed class StatusPageTests(Chromium chromium) : IDisposable
{
    private const long MaxExactInJavaScript = 1L << 53;

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task A_model_with_no_graph_keeps_its_table_and_a_later_one_with_a_graph_gets_the_map()
    {
        const string Name = "<img src=x> & Zürich";
        await using var server = await TestServer.StartAsync(Plans.Path(3, (Name, 10)));
        await server.Caller.DecideAsync();
        await using var tab = await chromium.OpenAsync(server);

        await tab.WaitForTextAsync("#leases", "1");
        Assert.Equal([$"{Name} | 30% | 3 of 10 | 0"], await tab.RowsAsync("#pools"));
        Assert.False(await tab.IsVisibleAsync("#network"));
        Assert.False(await tab.IsVisibleAsync("#trouble"));

        await server.Caller.ApplyAsync(Fjords.Unpriced());
        await tab.WaitForCountAsync("#map .node", 4);
        Assert.True(await tab.IsVisibleAsync("#map"));
        Assert.Equal([$"Pool {Name} is draining: it holds 3 of 0 Mbit/s."], await tab.TextsAsync("#trouble li"));
    }

    [Fact]
    public async Task Trouble_comes_first_and_amounts_are_in_the_unit_that_suits_them()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced());
        await server.DecideAsync(Fjords.Request(4500));
        await server.Caller.SetNodeAsync("bodo", up: false);
        await server.Caller.Operator.SetPoolCapacityAsync(new() { Pool = "east", Capacity = 4000 }, cancellationToken: Eventually.Cancel);
        await using var tab = await chromium.OpenAsync(server);

        await tab.WaitForAsync("#map .marker.draining[data-name='pool east']");
        Assert.Equal(["node bodo"], await tab.NamesAsync("#map .marker.down"));
        Assert.Equal(["Node bodo is down.", "Pool east is draining: it holds 4.5 of 4 Gbit/s."], await tab.TextsAsync("#trouble li"));
        string[] rows =
        [
            "north bodo → oslo | down | nothing held | –",
            "east oslo → voss, capacity set by an operator | draining | 4.5 of 4 Gbit/s | 0.25",
            "direct oslo → bergen, link coast | 0% | 0 of 1 Gbit/s | 0.25",
            "west voss → bergen | 90% | 4.5 of 5 Gbit/s | 2",
        ];
        Assert.Equal(rows, await tab.RowsAsync("#pools"));
    }

    [Fact]
    public async Task A_model_in_bits_per_second_is_priced_by_the_megabit()
    {
        await using var server = await TestServer.StartAsync(Fjords.Priced(Fjords.Links.Replace("Mbit/s", "bit/s")));
        await server.DecideAsync(Fjords.Request(2_488_320_000));
        await using var tab = await chromium.OpenAsync(server);

        await tab.WaitForTextAsync("#price", "Price now, per Mbit/s");
        Assert.Contains("west voss → bergen | 50% | 2.49 of 5 Gbit/s | 250,000", await tab.RowsAsync("#pools"));
        await tab.ClickOnMapAsync(PageTab.Arrow("west"));
        await tab.WaitForTextAsync("#lease-list", "oslo → bergen 2.48832 Gbit/s");
    }

    [Fact]
    public async Task It_asks_for_a_token_and_says_when_the_server_has_gone()
    {
        const string Callers = "version: 1\ncallers: {vera: {role: viewer, token: secret-of-the-viewer}}";
        var options = new ServerOptions { CredentialsFile = _directory.Write("callers.yaml", Callers) };
        await using var server = await TestServer.StartAsync(Fjords.Priced(), options);
        await using var tab = await chromium.OpenAsync(server);

        await tab.WaitForTextAsync("#login", "token");
        Assert.False(await tab.IsVisibleAsync("#status"));
        await tab.TypeAsync("#token", "secret-of-the-viewer\n");
        await tab.ClickOnMapAsync(PageTab.Node("oslo"));
        await tab.ClickOnMapAsync(PageTab.Node("voss"));
        await tab.WaitForTextAsync("#path-verdict", "Would be admitted");
        Assert.DoesNotContain(tab.Requests, address => address.Contains("secret"));

        await server.DisposeAsync();
        await tab.WaitForTextAsync("#problem", "The server does not answer.");
        await tab.WaitForAsync("#status.stale");
    }

    [Fact]
    public async Task A_token_for_another_domain_is_told_how_to_name_it()
    {
        const string Callers = "version: 1\ncallers: {wes: {role: viewer, token: secret-of-the-west, domains: [west]}}";
        var options = new ServerOptions { CredentialsFile = _directory.Write("callers.yaml", Callers) };
        await using var server = await TestServer.StartAsync(Plans.Link(1), options);
        await using var tab = await chromium.OpenAsync(server);

        await tab.WaitForTextAsync("#login", "token");
        await tab.TypeAsync("#token", "secret-of-the-west\n");

        await tab.WaitForTextAsync("#problem", "?domain=NAME");
    }

    [Fact]
    public async Task The_page_writes_amounts_as_the_commands_do()
    {
        var file = Repository.PathOf("tests/AdmissionControl.Tests/Formats/readable-amounts.json");
        var cases = JsonNode.Parse(await File.ReadAllTextAsync(file, Eventually.Cancel))!;
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        await using var tab = await chromium.OpenAsync(server);

        await AssertCasesAsync(tab, ExactCases(cases["amounts"]!, "amount"), "numbers.formatAmount(c.amount, c)");
        await AssertCasesAsync(tab, ExactCases(cases["pairs"]!, "capacity"), "numbers.formatUse(c.used, c.capacity, c)");

        // The page says "draining" or "no capacity" in place of the others.
        var percentages = ExactCases(cases["percentages"]!, "capacity")
            .Where(item => (long)item["capacity"]! >= Math.Max(1, (long)item["used"]!));
        await AssertCasesAsync(tab, percentages, "numbers.formatPercent(c.used, c.capacity)");
    }

    [Theory]
    [InlineData("/page/d3-license.txt", HttpStatusCode.OK)]
    [InlineData("/page/nothing.js", HttpStatusCode.NotFound)]
    [InlineData("/page/messages.d.ts", HttpStatusCode.NotFound)]
    [InlineData("/page/..%2Fadmission.dll", HttpStatusCode.NotFound)]
    public async Task Only_the_files_of_the_page_are_served(string path, HttpStatusCode expected)
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        using var response = await server.Caller.Http.GetAsync(path, Eventually.Cancel);
        Assert.Equal(expected, response.StatusCode);
    }

    private static IEnumerable<JsonNode> ExactCases(JsonNode cases, string key) =>
        cases.AsArray().OfType<JsonNode>().Where(item => (long)item[key]! < MaxExactInJavaScript);

    /// <param name="call">JavaScript that formats the case <c>c</c> with the module <c>numbers</c>.</param>
    private static async Task AssertCasesAsync(PageTab tab, IEnumerable<JsonNode> cases, string call)
    {
        var inputs = new JsonArray([.. cases.Select(AddSizeOfUnit)]);
        var script = $"import('/page/numbers.js').then(numbers => {inputs.ToJsonString()}.map(c => {call}))";

        var texts = await tab.Page.EvaluateExpressionAsync<string[]>(script);

        Assert.NotEmpty(texts);
        Assert.Equal(inputs.Select(item => (string)item!["text"]!), texts);
    }

    /// <summary>The page gets this from the status.</summary>
    private static JsonNode AddSizeOfUnit(JsonNode item)
    {
        var copy = item.DeepClone();
        if (SpeedUnits.BitsPerSecondOf((string?)item["unit"]) is { } size)
        {
            copy["unitBitsPerSecond"] = size;
        }

        return copy;
    }
}
