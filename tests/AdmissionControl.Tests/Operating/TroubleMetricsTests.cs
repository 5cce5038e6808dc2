using System.Globalization;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Server;
using AdmissionControl.Server.Api.Monitoring;
using AdmissionControl.Server.Domains;
using AdmissionControl.Storage;
using AdmissionControl.Tests.Modifying;
using AdmissionControl.Tests.RoutedApi;
using Microsoft.Extensions.DependencyInjection;
using static AdmissionControl.Tests.LinkCalls;

namespace AdmissionControl.Tests.Operating;

/// <summary>The series of what is down, draining or broken.</summary>
public sealed class TroubleMetricsTests : IDisposable
{
    private const string Broken = "admission_leases_broken";

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task A_lease_is_broken_once_by_its_path_or_backup_and_not_by_an_old_path()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var caller = server.Caller;
        var moving = await caller.GrantAsync();
        await caller.GrantAsync(request => request.Backup = true);
        await caller.GrantAsync(request => request.AvoidLinks.Add("direct"));
        await caller.DecideAsync();
        Assert.Equal(0, await CountBrokenAsync(server));

        await caller.SetLinkAsync("a-b", up: false);
        await caller.SetLinkAsync("b-c", up: false);
        await caller.SetNodeAsync("b", up: false);
        Assert.Equal(2, await CountBrokenAsync(server));

        await caller.SetLinkAsync("a-b", up: true);
        await caller.SetLinkAsync("b-c", up: true);
        await caller.SetNodeAsync("b", up: true);
        await caller.SetLinkAsync("direct", up: false);
        Assert.Equal(3, await CountBrokenAsync(server));

        await server.ModifyAsync(moving, new ModifyRequest { KeepOld = true });
        Assert.Equal(2, await CountBrokenAsync(server));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task The_count_of_broken_leases_is_exact_under_random_calls_and_after_restarts(int seed)
    {
        var random = new Random(seed);
        var clock = new TestClock();
        var network = new RandomFailures(random);
        HashSet<int> countsSeen = [];
        for (var start = 0; start < 3; start++)
        {
            var options = new ServerOptions { Storage = new SqliteStorage(_directory["data"]), Time = clock };
            await using var server = await TestServer.StartAsync(Ring(), options);
            for (var step = 0; step < 60; step++)
            {
                var count = await CountBrokenAsync(server);
                Assert.Equal(await network.CountBrokenAsync(server), count);
                countsSeen.Add(count);
                await network.ActAsync(server);
            }

            // The next server then starts with leases that are broken.
            await network.BreakALeaseAsync(server);
            Assert.NotEqual(0, await CountBrokenAsync(server));
        }

        Assert.InRange(countsSeen.Count, 5, 100);
    }

    [Fact]
    public async Task A_scrape_that_has_no_time_to_count_leaves_the_count_out_and_the_next_one_has_it()
    {
        await using var server = await TestServer.StartAsync(Ring());
        await server.Caller.GrantManyAsync(20_000, RoutedPlans.Request(1));
        await server.Caller.SetLinkAsync("direct", up: false);

        var domains = server.Server.Services.GetRequiredService<DomainRegistry>();
        var hurried = await MetricsSnapshot.CaptureAsync(domains, stopCounting: new CancellationToken(canceled: true));

        using var text = new MemoryStream();
        await hurried.CollectAndExportAsTextAsync(text, Eventually.Cancel);
        var series = System.Text.Encoding.UTF8.GetString(text.ToArray());
        Assert.Contains("admission_link_down{domain=\"default\",link=\"direct\"} 1", series);
        Assert.DoesNotContain(Broken, series);
        Assert.Equal(20_000, await CountBrokenAsync(server));
    }

    [Fact]
    public async Task Pools_in_trouble_are_reported_beyond_the_limit_on_pools()
    {
        const int Last = MetricsSnapshot.MaxPools + 9;
        await using var server = await TestServer.StartAsync(Star(Last + 1));
        await server.DecideAsync(new DecideRequest { Source = "hub", Target = $"n{Last}", Bandwidth = 7 });
        await server.DecideAsync(new DecideRequest { Source = "hub", Target = $"n{Last - 1}", Bandwidth = 3 });
        var healthy = await ListAsync(server, "admission_pool_used");

        // The second pool leaves the model, so it drains with no override.
        await server.Caller.SetNodeAsync($"n{Last}", up: false);
        await server.Caller.ApplyAsync(RoutedPlans.Of(Star(Last + 1).Model.Pools.RemoveAt(Last - 1)));

        var down = $"{{domain=\"default\",pool=\"hub>n{Last}\"";
        var draining = $"{{domain=\"default\",pool=\"hub>n{Last - 1}\"";
        Assert.Equal(MetricsSnapshot.MaxPools, healthy.Length);
        Assert.Equal([$"{draining}}} 3", $"{down}}} 7"], (await ListAsync(server, "admission_pool_used")).Except(healthy));
        Assert.Equal([$"{draining},state=\"draining\"}} 1", $"{down},state=\"down\"}} 1"], await ListAsync(server, "admission_pool_state"));

        await server.Caller.SetNodeAsync($"n{Last}", up: true);
        Assert.Empty(await ListAsync(server, "admission_node_down"));
    }

    [Fact]
    public async Task A_failure_of_everything_has_a_bounded_number_of_series_and_exact_totals()
    {
        const int Links = MetricsSnapshot.MaxInTrouble + 10;
        await using var server = await TestServer.StartAsync(Star(Links));
        await server.DecideAsync(new DecideRequest { Source = "hub", Target = $"n{Links - 1}", Bandwidth = 7 });
        var ledger = server.Server.Services.GetRequiredService<DomainRegistry>().All.Single().DurableLedger;
        var links = ledger.Session!.ServingPlan.Model.Graph.Links;
        await ledger.RunAsync(session => links.Count(link => session.SetLinkState(NetworkElement.Link(link), isUp: false)));
        await server.Caller.PostAsync("/v1/link", """{"link": "made-up", "up": false}""");

        var pools = await ListAsync(server, "admission_pool_state");

        Assert.Equal(MetricsSnapshot.MaxInTrouble, pools.Length);
        Assert.Contains(pools, pool => pool.Contains($"hub>n{Links - 1}"));
        Assert.Equal(MetricsSnapshot.MaxInTrouble, (await ListAsync(server, "admission_link_down")).Length);
        Assert.Equal([$"{{domain=\"default\"}} {Links}"], await ListAsync(server, "admission_links_down"));
    }

    [Theory]
    [InlineData("Mbit/s", 1e6)]
    [InlineData("kbps", 1e3)]
    [InlineData("cores", null)]
    public async Task The_size_of_the_unit_is_given_only_for_a_speed(string unit, double? bitsPerSecond)
    {
        var model = $"version: 2\nunit: {unit}\npools: {{a: {{from: x, to: y, capacity: 1}}}}";
        await using var server = await TestServer.StartAsync(Fjords.Unpriced(model));
        var sizes = await ListAsync(server, "admission_unit_bps");
        Assert.Equal(bitsPerSecond, sizes.Select(size => (double?)ValueOf(size)).SingleOrDefault());
    }

    private static Plan Star(int links) => RoutedPlans.Of(Enumerable.Range(0, links).Select(end => RoutedPlans.Arc("hub", $"n{end}", 10)));

    private static async Task<int> CountBrokenAsync(TestServer server) => (int)ValueOf(Assert.Single(await ListAsync(server, Broken)));

    private static double ValueOf(string series) => double.Parse(series.Split(' ')[^1], CultureInfo.InvariantCulture);

    /// <returns>The labels and the value of each series of a metric, in order.</returns>
    private static async Task<string[]> ListAsync(TestServer server, string metric)
    {
        var lines = (await server.Caller.GetAsync("/metrics")).Split('\n');
        var series = lines.Where(line => line.StartsWith($"{metric}{{", StringComparison.Ordinal));
        return [.. series.Select(line => line[metric.Length..]).Order(StringComparer.Ordinal)];
    }
}
