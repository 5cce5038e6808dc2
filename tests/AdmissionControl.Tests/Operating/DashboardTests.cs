using System.Text.RegularExpressions;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using AdmissionControl.Tests.Modifying;
using AdmissionControl.Tests.RoutedApi;
using Grpc.Core;

namespace AdmissionControl.Tests.Operating;

/// <summary>The dashboards, on a real Prometheus that scrapes a real server.</summary>
public sealed class DashboardTests : IDisposable
{
    // Some panels are about request types and some about classes, so the model has both.
    private const string ModelText = Fjords.Links + Fjords.Classes + Fjords.Demands + Fjords.Types;

    private readonly TempDirectory _directory = new();
    private readonly HttpClient _prometheus;
    private readonly LiveDashboard _network;
    private readonly LiveDashboard _servers;

    public DashboardTests()
    {
        var address = new Uri($"http://{Daemon.NewAddress()}:29090");
        _prometheus = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        _network = new LiveDashboard("admission-network", _prometheus);
        _servers = new LiveDashboard("admission-servers", _prometheus);
    }

    public void Dispose()
    {
        _prometheus.Dispose();
        _directory.Dispose();
    }

    /// <summary>It is one test, because Prometheus takes five seconds to find its target.</summary>
    [Fact]
    public async Task The_dashboards_follow_a_server_from_health_through_a_failure_to_its_stop()
    {
        var program = Programs.Find("prometheus");
        var planFile = _directory.Write("plan.json", PlanFile.Write(PlanOf(ModelText)));
        using var store = new FaultyStore(new SqliteStore(_directory["data"]));
        var options = new ServerOptions { Storage = store, LongestWrite = TimeSpan.FromDays(1) };
        await using var server = await TestServer.StartAsync(PlanSource.OfPlan(SourceFile.Open(planFile).Value!, follow: true), options);
        var instance = server.Caller.Http.BaseAddress!.Authority;
        var settings = _directory.Write("prometheus.yaml", $$"""
            global: {scrape_interval: 500ms}
            scrape_configs: [{job_name: admission, static_configs: [{targets: ["{{instance}}"]}]}]
            """);
        var address = _prometheus.BaseAddress!.Authority;
        using var prometheus = new Daemon(
            program, ["--config.file", settings, "--storage.tsdb.path", _directory["tsdb"], "--web.listen-address", address]);

        await CheckHealthAsync(server);
        await CheckFailureAsync(server);
        await CheckEveryQueryHasDataAsync(server);
        await CheckRefusedFileAsync(server, planFile);
        store.FailsBefore = true;
        await CheckStoreFailureAsync(server, instance);
        await server.DisposeAsync();
        await CheckStopAsync(instance);
    }

    [Fact]
    public void No_tile_can_show_an_old_value_or_take_no_data_for_health()
    {
        Assert.All(_network.Tiles.Concat(_servers.Tiles), tile =>
        {
            // For a query over a range, Grafana shows the last value that it finds, however old.
            Assert.All(tile["targets"]!.AsArray(), target => Assert.True((bool?)target!["instant"]));

            var mappings = tile["fieldConfig"]!["defaults"]!["mappings"]!.AsArray();
            var noData = Assert.Single(mappings, mapping => (string)mapping!["type"]! == "special")!["options"]!;
            Assert.Equal("null", (string?)noData["match"]);
            Assert.StartsWith("#", (string?)noData["result"]!["color"]);
        });
    }

    private static Plan PlanOf(string model) => Fjords.Priced(model) with { Forecast = 1, Bound = 2 };

    private async Task CheckHealthAsync(TestServer server)
    {
        await _network.ShowsAsync("Refused", "No requests");
        await server.DecideAsync(Fjords.Request(2000));
        await server.DecideAsync(Fjords.Request(1500));
        await server.Caller.DecideAsync();

        await _network.ShowsAsync("Live leases", "3");
        await _network.ShowsAsync("Service", "Up");
        await _network.ShowsAsync("Down or draining", "Nothing All up");
        await _network.ShowsAsync("Refused", "0");
        await _network.ShowsAsync("Plan", "Serving");
        await _network.ShowsAsync("Still to be moved", "Nothing 0");
        foreach (var title in new[] { "Links down", "Nodes down", "Pools draining", "Broken leases" })
        {
            await _network.ShowsAsync(title, "0");
        }

        await _servers.ShowsAsync("Service", "Up");
        await _servers.ShowsAsync("In trouble", "Nothing All well");
        await _servers.ShowsAsync("Servers answering", "1");
        await _servers.ShowsAsync("Not answering", "0");
    }

    private async Task CheckFailureAsync(TestServer server)
    {
        await server.Caller.SetLinkAsync("bergen-voss", up: false);
        await server.Caller.SetNodeAsync("bodo", up: false);
        await server.SetCapacityAsync("direct", 40);
        await server.DecideAsync(Fjords.Request(2000));

        await _network.ShowsAsync("Down or draining", "bergen-voss LINK DOWN", "bodo NODE DOWN", "direct DRAINING");
        await _network.ShowsAsync("Service", "Up");
        await _network.ShowsAsync("Links down", "1");
        await _network.ShowsAsync("Nodes down", "1");
        await _network.ShowsAsync("Pools draining", "1");
        await _network.ShowsAsync("Broken leases", "2");
        await _network.ShowsAsync("Refused", "0.25");
        await _network.ShowsAsync("Why refused", "Full 0", "Kept for others 0", "Not worth it 0", "No path 0.25");
        await _network.ShowsAsync("Still to be moved", "west is down 3500000000", "direct is draining 60000000");
        await _network.ShowsAsync("Fullest pools", "west DOWN", "north DOWN", "direct 2.5", "east 0.35");
    }

    private async Task CheckEveryQueryHasDataAsync(TestServer server)
    {
        var exposed = await server.Caller.GetAsync("/metrics");
        (await Programs.RunAsync("promtool", ["check", "metrics"], exposed)).Succeeded();
        var alerting = Regex.Matches(File.ReadAllText(Repository.PathOf("helm/alerts.yaml")), @"admission_\w+");
        Assert.All(alerting, series => Assert.Contains($"\n{series.Value}{{", exposed));

        // A panel of amounts has one query for a model whose unit is a speed, and one for any other.
        var byNeedOfPlainUnits = _network.Queries.Concat(_servers.Queries).ToLookup(query => query.Contains("unless on () admission_unit"));
        await CheckHaveDataAsync(byNeedOfPlainUnits[false]);
        await server.Caller.ApplyAsync(PlanOf(ModelText.Replace("Mbit/s", "cores").Replace("G", "000")));
        await CheckHaveDataAsync(byNeedOfPlainUnits[true]);
        await _network.ShowsAsync("Still to be moved", "west is down 3500", "direct is draining 60");
    }

    private async Task CheckHaveDataAsync(IEnumerable<string> queries)
    {
        Assert.NotEmpty(queries);
        foreach (var query in queries)
        {
            var error = await Record.ExceptionAsync(() => Eventually.TrueAsync(async () => (await _network.QueryAsync(query)).Count > 0));
            Assert.True(error is null, $"No data for {query}. {error?.Message}");
        }
    }

    private async Task CheckRefusedFileAsync(TestServer server, string planFile)
    {
        await File.WriteAllTextAsync(planFile, "{", Eventually.Cancel);
        await server.AdvanceUntilAsync(async () => (await server.Caller.GetAsync("/metrics")).Contains("faults{domain=\"default\"} 1"));
        await _network.ShowsAsync("Plan", "FILE REFUSED");
    }

    private async Task CheckStoreFailureAsync(TestServer server, string instance)
    {
        await Assert.ThrowsAsync<RpcException>(() => server.Caller.SetNodeAsync("bodo", up: true));

        await _network.ShowsAsync("Service", "NO LEADER");
        await _network.ShowsAsync("Down or draining", "NO DATA");
        await _servers.ShowsAsync("Service", "NO LEADER");
        await _servers.ShowsAsync("In trouble", $"{instance} STORE FAILING", "default NO LEADER");
        await _servers.ShowsAsync("What was in trouble", $"{instance} store failing 1", "default no leader 1", "scraped 0");
        await _servers.ShowsAsync("Stores failing", "1");
        await _servers.ShowsAsync("Domains without a leader", "1");

        // Like a standby, this server does not lead now, and must still report its file.
        Assert.Contains("admission_plan_file_faults{domain=\"default\"} 1", await server.Caller.GetAsync("/metrics"));
    }

    private async Task CheckStopAsync(string instance)
    {
        await _network.ShowsAsync("Service", "NO ANSWER");
        foreach (var title in _network.Tiles.Select(tile => (string)tile["title"]!).Except(["Service"]))
        {
            await _network.ShowsAsync(title, "NO DATA");
        }

        await _servers.ShowsAsync("Service", "NO ANSWER");
        await _servers.ShowsAsync("In trouble", $"{instance} NO ANSWER");
        await _servers.ShowsAsync("What was in trouble", $"{instance} no answer 1", "scraped 0");
        await _servers.ShowsAsync("Servers answering", "0");
        await _servers.ShowsAsync("Not answering", "1");
        string[] readFromPrometheus = ["Service", "In trouble", "Servers answering", "Not answering"];
        foreach (var title in _servers.Tiles.Select(tile => (string)tile["title"]!).Except(readFromPrometheus))
        {
            await _servers.ShowsAsync(title, "NO DATA");
        }
    }
}
