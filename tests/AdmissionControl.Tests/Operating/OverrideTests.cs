using System.Text.Json.Nodes;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using Google.Protobuf;

namespace AdmissionControl.Tests.Operating;

/// <summary>An override of a capacity outlasts the plan that it was made for, so a later plan that it affects gets a warning.</summary>
public sealed class OverrideTests : IAsyncLifetime
{
    private readonly TempDirectory _directory = new();
    private TestServer _server = null!;

    public async ValueTask InitializeAsync()
    {
        var path = _directory.Write("served.json", PlanFile.Write(Plans.Link(100)));
        var file = SourceFile.Open(path).Valid();
        _server = await TestServer.StartAsync(PlanSource.OfPlan(file));
        (await RunAsync("capacity", "link", "80")).Succeeded();
    }

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _directory.Dispose();
    }

    [Theory]
    [InlineData("link", 10, "pool \"link\" is overridden to 80, which is more than the 10 of this plan")]
    [InlineData("link", 400, "pool \"link\" is overridden to 80, which hides the 400 of this plan")]
    [InlineData("other", 100, "pool \"link\" is overridden to 80, but is not in this plan")]
    public async Task Apply_and_its_dry_run_warn(string pool, long capacity, string warning)
    {
        var plan = Plans.Path(1, (pool, capacity));
        var path = _directory.Write("next.json", PlanFile.Write(plan));
        Assert.Contains(warning, Assert.Single(await ValidateAsync(plan)));
        Assert.Contains(warning, (await RunAsync("apply", path, "--dry-run")).Succeeded().Error);
        Assert.Contains(warning, (string?)(await RunAsync("apply", path, "--dry-run", "--json")).Json["warnings"]![0]);
        Assert.DoesNotContain(_server.Log, line => line.Contains(warning));

        Assert.Contains(warning, (await RunAsync("apply", path)).Succeeded().Error);
        Assert.Contains(_server.Log, line => line.Contains(warning));
    }

    [Fact]
    public async Task A_plan_that_leaves_the_pool_as_it_was_gets_no_warning() => Assert.Empty(await ValidateAsync(Plans.Link(100)));

    [Fact]
    public async Task A_rollback_and_a_followed_file_warn_too()
    {
        File.Move(_directory.Write("draft", PlanFile.Write(Plans.Link(10))), _directory["served.json"], overwrite: true);
        await _server.AdvanceUntilLoggedAsync("which is more than the 10 of this plan");
        Assert.Contains("which hides the 100 of this plan", (await RunAsync("rollback")).Succeeded().Error);
    }

    [Fact]
    public async Task The_status_lists_every_override_until_it_is_cleared()
    {
        Assert.Equal("""[{"pool":"link","capacity":80,"modelCapacity":100}]""", await OverridesAsync());
        Assert.Contains("Overridden: link to 80, where the model has 100\n", (await RunAsync("status")).Out);

        await _server.Caller.ApplyAsync(Plans.Path(1, ("other", 1)));
        Assert.Equal("""[{"pool":"link","capacity":80}]""", await OverridesAsync());
        Assert.Contains("Overridden: link to 80, but the model has no such pool\n", (await RunAsync("status")).Out);

        (await RunAsync("capacity", "link", "--clear")).Succeeded();
        Assert.Equal("[]", await OverridesAsync());
    }

    private async Task<string?> OverridesAsync()
    {
        var status = JsonNode.Parse(await _server.Caller.GetAsync("/v1/status"))!;
        return status["overrides"]?.ToJsonString();
    }

    /// <summary>Validates a plan without applying it, and returns the server's warnings.</summary>
    private async Task<IList<string>> ValidateAsync(Plan plan)
    {
        var request = new ApplyPlanRequest { Plan = ByteString.CopyFrom(PlanFile.Write(plan)), ValidateOnly = true };
        return (await _server.Caller.Operator.ApplyPlanAsync(request)).Warnings;
    }

    private Task<CommandRun> RunAsync(params string[] args) => CommandRun.OfAsync([.. args, "--server", _server.Caller.GrpcUrl]);
}
