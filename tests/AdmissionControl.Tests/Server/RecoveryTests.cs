using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Server;

public sealed class RecoveryTests : IAsyncDisposable
{
    private readonly TempDirectory _directory = new();
    private readonly TestClock _clock = new();
    private TestServer? _server;

    private Caller Caller => _server!.Caller;

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _directory.Dispose();
    }

    [Fact]
    public async Task A_retry_after_a_restart_gets_the_same_lease_charged_once()
    {
        await RestartAsync();
        var first = await Caller.DecideAsync(requestId: "a");
        var released = await Caller.DecideAsync(requestId: "b");
        await Caller.ReleaseAsync(released.LeaseId);
        await RestartAsync(downSeconds: 5);
        Assert.Equal(first, await Caller.DecideAsync(requestId: "a"));
        Assert.True((await Caller.DecideAsync(requestId: "b")).Ended);
        Assert.Equal(1, (await Caller.StatusAsync()).Pools[0].Used);
    }

    [Fact]
    public async Task An_applied_plan_outlasts_restarts_until_the_file_changes()
    {
        await RestartAsync();
        var old = await Caller.DecideAsync();
        await Caller.ApplyAsync(Plans.Path(1, ("applied", 3)));
        await RestartAsync();
        Assert.Equal((2, "applied=0 link=1"), await PlanAndUseAsync());
        await RestartAsync(plan: Plans.Path(1, ("edited", 3)));
        Assert.Equal((3, "edited=0 link=1"), await PlanAndUseAsync());
        Assert.True(await Caller.ReleaseAsync(old.LeaseId));
        Assert.Equal((3, "edited=0"), await PlanAndUseAsync());
    }

    [Fact]
    public async Task A_followed_file_counts_from_when_it_was_last_loaded()
    {
        await FollowAsync(PlanFile.Write(Plans.Link(1)));
        var changed = PlanFile.Write(Plans.Link(2));
        _directory.Write("plan.json", changed);
        await _server!.AdvanceUntilLoggedAsync("Plan version 2");
        await Caller.ApplyAsync(Plans.Path(1, ("applied", 3)));
        await FollowAsync(changed);
        Assert.Equal((3, "applied=0"), await PlanAndUseAsync());

        await FollowAsync(changed[..50]);
        Assert.Equal((3, "applied=0"), await PlanAndUseAsync());
        Assert.Contains("not valid JSON", (await Caller.StatusAsync()).PlanFileFaults.Single());
    }

    [Fact]
    public async Task An_unchanged_model_is_not_planned_again()
    {
        var planned = 0;
        foreach (var settings in new[] { "--seed 1", "--seed 1", "--seed 2" })
        {
            await StopAsync();
            await StartAsync(PlanSource.OfModel(Plans.Text("model"), settings, () =>
            {
                planned++;
                return new LoadedPlan(Plans.Link(1), new SourceFile("model", PlanFile.Write(Plans.Link(1))));
            }));
        }

        Assert.Equal((2, 2), (planned, (await Caller.StatusAsync()).PlanVersion));
    }

    [Fact]
    public async Task A_lease_that_fell_due_meanwhile_gets_one_grace()
    {
        await RestartAsync();
        var renewed = await Caller.DecideAsync(ttlSeconds: 60);
        var silent = await Caller.DecideAsync(ttlSeconds: 60);
        await RestartAsync(downSeconds: 3600);
        _clock.AdvanceSeconds(9);
        Assert.True((await Caller.RenewAsync(renewed.LeaseId)).Renewed);
        await RestartAsync(downSeconds: 3600);
        Assert.Equal(
            (true, false), ((await Caller.RenewAsync(renewed.LeaseId)).Renewed, (await Caller.RenewAsync(silent.LeaseId)).Renewed));
    }

    [Theory]
    [InlineData(0, 12)]
    [InlineData(3, 24)]
    public async Task A_restart_every_four_seconds_keeps_no_lease_alive(int downSeconds, int goneBySeconds)
    {
        await RestartAsync();
        await Caller.DecideAsync(ttlSeconds: 10);
        for (var seconds = 0; seconds < goneBySeconds; seconds += 4)
        {
            Assert.Equal(1, (await Caller.StatusAsync()).ActiveLeases);
            _clock.AdvanceSeconds(4 - downSeconds);
            await Caller.StatusAsync();
            await RestartAsync(downSeconds);
        }

        Assert.Equal(0, (await Caller.StatusAsync()).ActiveLeases);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public async Task A_step_of_the_wall_clock_before_a_restart_changes_no_lease(int hours)
    {
        await RestartAsync();
        var lease = await Caller.DecideAsync(requestId: "a", ttlSeconds: 60);
        _clock.WallClockError = TimeSpan.FromHours(hours);
        _clock.AdvanceSeconds(20);
        await Eventually.TrueAsync(async () => !lease.Equals(await Caller.DecideAsync(requestId: "a", ttlSeconds: 60)));
        await RestartAsync(downSeconds: 20);
        _clock.AdvanceSeconds(19.9);
        Assert.Equal(1, (await Caller.StatusAsync()).ActiveLeases);
        _clock.AdvanceSeconds(0.1);
        Assert.Equal(0, (await Caller.StatusAsync()).ActiveLeases);
    }

    [Fact]
    public async Task A_journal_of_version_1_opens_whole()
    {
        Directory.CreateDirectory(_directory["data"]);
        File.Copy(Repository.Fixture("v1/journal.db"), _directory["data/journal.db"]);
        await StartAsync(PlanSource.OfPlan(SourceFile.Open(Repository.Fixture("v1/plan.json")).Valid()));

        Assert.Equal((2, "link=2 left=2"), await PlanAndUseAsync());
        var kept = await Caller.DecideAsync("either", "kept", 86400);
        var later = await Caller.DecideAsync("flow", "zürich", 86400);
        Assert.Equal((1, "on-left", 2, false), (kept.PlanVersion, kept.Pattern, kept.Uses["left"], kept.Ended));
        Assert.Equal((2, false), (later.PlanVersion, later.Ended));
        Assert.True(await Caller.ReleaseAsync(kept.LeaseId));
    }

    /// <summary>Returns the plan's version, and the units in use in each pool in the form "link=2 left=0".</summary>
    private async Task<(long PlanVersion, string Use)> PlanAndUseAsync()
    {
        var status = await Caller.StatusAsync();
        return (status.PlanVersion, string.Join(' ', status.Pools.Select(pool => $"{pool.Name}={pool.Used}")));
    }

    /// <summary>Restarts the server so that it follows a plan file with these contents.</summary>
    private async Task FollowAsync(byte[] plan)
    {
        await StopAsync();
        var path = _directory.Write("plan.json", plan);
        var file = SourceFile.Open(path).Valid();
        await StartAsync(PlanSource.OfPlan(file));
    }

    private async Task RestartAsync(double downSeconds = 0, Plan? plan = null)
    {
        await StopAsync();
        _clock.AdvanceSeconds(downSeconds);
        await StartAsync(TestServer.SourceOf(plan ?? Plans.Link(5)));
    }

    private async Task StartAsync(PlanSource source)
    {
        var options = new ServerOptions { Time = _clock, Storage = new SqliteStorage(_directory["data"]) };
        _server = await TestServer.StartAsync(source, options);
    }

    private ValueTask StopAsync() => _server?.DisposeAsync() ?? ValueTask.CompletedTask;
}
