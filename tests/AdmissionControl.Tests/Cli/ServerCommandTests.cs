using AdmissionControl.Formats;
using AdmissionControl.Planning;
using Grpc.Core;

namespace AdmissionControl.Tests.Cli;

/// <summary>Tests <c>serve</c> and the commands that call a running server.</summary>
public sealed class ServerCommandTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task Decide_status_apply_and_release_work_together()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(2));
        var smaller = _directory.Write("plan.json", PlanFile.Write(Plans.Link(1)));

        var lease = (await RunAsync(server, "decide", "flow", "--json")).Json;
        Assert.Matches("link +1 of 2 +█{10}·{10} +50%", (await RunAsync(server, "status")).Out);
        Assert.Contains("Version 1 goes on", (await RunAsync(server, "apply", smaller, "--dry-run")).Out);
        (await RunAsync(server, "apply", smaller, "--expected-version", "7")).AssertFailed(1, "version 1 is serving, not 7");
        Assert.Contains("version 2 is serving", (await RunAsync(server, "apply", smaller)).Out);
        Assert.Matches("blocked +full", (await RunAsync(server, "decide", "flow")).Succeeded().Out);
        Assert.Equal("released", (await RunAsync(server, "release", (string)lease["leaseId"]!)).Out.Trim());
        (await RunAsync(server, "decide", "flo")).AssertFailed(2, "did you mean \"flow\"?");
    }

    [Fact]
    public async Task Drive_runs_against_Abilene_while_apply_swaps_its_plan()
    {
        var model = Repository.Model("abilene-10g");
        var nextPlan = FixedPoint.Solve(model, new FixedPointOptions { Rounds = 20 }).Plan;
        var next = _directory.Write("plan.json", PlanFile.Write(nextPlan));
        await using var server = await TestServer.StartAsync(Plans.InFileOrder(model));
        using var interrupt = new CancellationTokenSource();

        var drive = CommandRun.OfAsync(
            TimeProvider.System, interrupt.Token, "drive", "--duration", "1h", "--speed", "100", "--json", "--server",
            server.Caller.GrpcUrl);
        await WaitForMoreAdmissionsAsync(server);
        (await RunAsync(server, "apply", next)).Succeeded();
        await WaitForMoreAdmissionsAsync(server);
        await interrupt.CancelAsync();

        var report = (await drive).Json;
        Assert.Equal(("[1,2]", 0), (report["planVersions"]!.ToJsonString(), (int)report["failedCalls"]!));
        Assert.True((double)report["revenue"]! > 0);
        Assert.All((await server.Caller.StatusAsync()).Pools, pool => Assert.Equal(0, pool.Used));
    }

    [Fact]
    public async Task A_server_that_is_gone_is_named()
    {
        var server = await TestServer.StartAsync(Plans.Link(1));
        await server.DisposeAsync();
        (await RunAsync(server, "status")).AssertFailed(1, $"cannot reach {server.Caller.GrpcUrl}");
    }

    [Fact]
    public async Task The_etcd_store_without_its_members_is_bad_usage()
    {
        var run = await CommandRun.OfAsync("export", _directory["backup.zip"], "--store", "etcd");

        run.AssertFailed(2, "--store etcd needs --etcd URL,URL");
    }

    [Fact]
    public async Task Serve_plans_a_model_and_exits_cleanly_on_SIGTERM_under_load()
    {
        using var server = await ServerProcess.StartAsync("--model", Repository.ExamplePath("one-link"), "--store", "memory");
        Assert.True((await server.Caller.DecideAsync("gold")).Admitted);
        var load = Enumerable.Range(0, 8).Select(_ => Assert.ThrowsAsync<RpcException>(() => DecideUntilFailureAsync(server))).ToList();

        Assert.Equal(0, await server.TerminateAsync());
        Assert.All(await Task.WhenAll(load), error => Assert.Equal(StatusCode.Unavailable, error.StatusCode));
    }

    private static Task<CommandRun> RunAsync(TestServer server, params string[] args) =>
        CommandRun.OfAsync([.. args, "--server", server.Caller.GrpcUrl]);

    private static async Task DecideUntilFailureAsync(ServerProcess server)
    {
        while (true)
        {
            await server.Caller.DecideAsync("gold");
        }
    }

    private static async Task WaitForMoreAdmissionsAsync(TestServer server)
    {
        var before = await CountAdmissionsAsync(server);
        await Eventually.TrueAsync(async () => await CountAdmissionsAsync(server) > before + 100);
    }

    /// <summary>Reads the first counter of admitted decisions in the server's metrics.</summary>
    private static async Task<long> CountAdmissionsAsync(TestServer server)
    {
        var metrics = await server.Caller.GetAsync("/metrics");
        var afterLabels = metrics.Split("reason=\"admitted\"} ")[1];
        var value = afterLabels.Split('\n')[0];
        return long.Parse(value, provider: null);
    }
}
