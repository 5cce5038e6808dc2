using Grpc.Core;

namespace AdmissionControl.Tests.Server;

public sealed class MetricsTests
{
    [Fact]
    public async Task Decisions_and_ends_are_counted()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        await server.Caller.DecideAsync(requestId: "r", ttlSeconds: 1);
        await server.Caller.DecideAsync(requestId: "r", ttlSeconds: 1);
        await server.Caller.DecideAsync();
        server.Clock.AdvanceSeconds(1);

        var series = await SeriesAsync(server);
        Assert.All(series, line => Assert.StartsWith("admission_", line));
        Assert.Contains("admission_decisions_total{domain=\"default\",reason=\"admitted\"} 1", series);
        Assert.Contains("admission_decisions_total{domain=\"default\",reason=\"full\"} 1", series);
        Assert.Contains("admission_leases_ended_total{domain=\"default\",cause=\"expired\"} 1", series);
    }

    [Fact]
    public async Task The_gauge_of_a_removed_pool_follows_the_releases_and_then_goes()
    {
        await using var server = await TestServer.StartAsync(Plans.Path(1, ("old", 5)));
        var first = await server.Caller.DecideAsync();
        var second = await server.Caller.DecideAsync();
        await server.Caller.ApplyAsync(Plans.Path(1, ("new", 5)));
        await server.Caller.ReleaseAsync(first.LeaseId);
        Assert.Contains("admission_pool_used{domain=\"default\",pool=\"old\"} 1", await SeriesAsync(server));
        await server.Caller.ReleaseAsync(second.LeaseId);
        Assert.DoesNotContain(await SeriesAsync(server), line => line.Contains("\"old\"", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Unknown_request_types_add_no_series()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var before = await SeriesAsync(server);
        await Parallel.ForAsync(
            0, 2000, async (number, _) => await Assert.ThrowsAsync<RpcException>(() => server.Caller.DecideAsync($"x{number}")));
        Assert.Equal(before.Count, (await SeriesAsync(server)).Count);
    }

    /// <summary>Scrapes the metrics, and returns the lines that are neither empty nor comments.</summary>
    private static async Task<List<string>> SeriesAsync(TestServer server)
    {
        var metrics = await server.Caller.GetAsync("/metrics");
        return [.. metrics.Split('\n').Where(line => line.Length > 0 && !line.StartsWith('#'))];
    }
}
