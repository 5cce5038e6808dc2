using System.Net;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Tests.Server;

public sealed class DomainTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_first_plan_creates_a_domain_that_shares_nothing(bool isDurable)
    {
        var plan = _directory.Write("plan.json", PlanFile.Write(Plans.Link(1)));
        await using (var server = await StartAsync(isDurable))
        {
            Task<CommandRun> RunAsync(params string[] args) =>
                CommandRun.OfAsync([.. args, "--server", server.Caller.GrpcUrl, "--domain", "eu"]);
            Assert.Contains("would create the domain", (await RunAsync("apply", plan, "--dry-run")).Out);
            (await RunAsync("status")).AssertFailed(2, "there is no domain \"eu\"");
            Assert.Contains("the new domain \"eu\"", (await RunAsync("apply", plan)).Out);

            var elsewhere = await server.Caller.DecideAsync(requestId: "same");
            Assert.NotEqual(
                elsewhere.LeaseId, (string?)(await RunAsync("decide", "flow", "--request-id", "same", "--json")).Json["leaseId"]);
            Assert.Contains("blocked", (await RunAsync("decide", "flow")).Out);
            Assert.Contains("not released", (await RunAsync("release", elsewhere.LeaseId)).Out);
        }

        await using var again = await StartAsync(isDurable);
        Assert.Equal(isDurable ? ["default", "eu"] : ["default"], (await again.Caller.StatusAsync()).Domains);
        Assert.Equal(isDurable, (await again.Caller.GetAsync("/metrics")).Contains("admission_active_leases{domain=\"eu\"} 1"));
    }

    [Fact]
    public async Task Two_who_create_one_domain_at_once_get_a_version_each()
    {
        await using var server = await StartAsync(isDurable: true);
        var versions = await Task.WhenAll(Enumerable.Range(1, 4).Select(capacity => server.Caller.ApplyAsync(LinkPlanFor("eu", capacity))));
        Assert.Equal([1, 2, 3, 4], versions.Order());
    }

    [Theory]
    [InlineData("../up")]
    [InlineData("Upper")]
    [InlineData("line\n")]
    public async Task A_name_that_is_not_safe_is_refused(string name)
    {
        await using var server = await StartAsync(isDurable: true);
        Assert.Equal(StatusCode.InvalidArgument,
            (await Assert.ThrowsAsync<RpcException>(() => server.Caller.ApplyAsync(LinkPlanFor(name, 1)))).StatusCode);
    }

    [Fact]
    public async Task A_caller_limited_to_a_domain_sees_no_other()
    {
        var callers = _directory.Write("callers", "version: 1\ncallers: {t: {role: operator, token: the-tenants-secret, domains: [eu]}}");
        await using var server = await TestServer.StartAsync(Plans.Link(5), new() { CredentialsFile = callers });
        using var tenant = server.CallerWith("the-tenants-secret");
        await tenant.ApplyAsync(LinkPlanFor("eu", 1));

        Assert.Equal(["eu"], (await tenant.Operator.GetStatusAsync(new() { Domain = "eu" }, cancellationToken: Eventually.Cancel)).Domains);
        Func<Task>[] others = [tenant.StatusAsync, () => tenant.DecideAsync(), () => tenant.ApplyAsync(LinkPlanFor("us", 1))];
        await Assert.AllAsync(
            others, async call => Assert.Equal(StatusCode.PermissionDenied, (await Assert.ThrowsAsync<RpcException>(call)).StatusCode));
        Assert.Equal(HttpStatusCode.Forbidden, (await tenant.Http.GetAsync("/metrics", Eventually.Cancel)).StatusCode);
    }

    [Fact]
    public async Task An_export_of_the_first_version_restores_only_into_an_empty_store()
    {
        var archive = Repository.Fixture("v1/export.zip");
        Assert.Contains(
            "default: 3 live leases", (await CommandRun.OfAsync("restore", archive, "--data", _directory["data"])).Succeeded().Out);
        await using (var server = await StartAsync(isDurable: true))
        {
            Assert.Contains(server.Log, line => line.Contains("Recovered 3 live leases"));
        }

        (await CommandRun.OfAsync("restore", archive, "--data", _directory["data"])).AssertFailed(1, "is not empty");
        var cut = _directory.Write("cut.zip", File.ReadAllBytes(archive)[..200]);
        (await CommandRun.OfAsync("restore", cut, "--data", _directory["new"])).AssertFailed(2, "is not a whole export");
    }

    private static ApplyPlanRequest LinkPlanFor(string domain, long capacity) =>
        new() { Plan = ByteString.CopyFrom(PlanFile.Write(Plans.Link(capacity))), Domain = domain };

    private Task<TestServer> StartAsync(bool isDurable)
    {
        var options = new ServerOptions();
        if (isDurable)
        {
            options = options with { Storage = new SqliteStorage(_directory["data"]) };
        }

        return TestServer.StartAsync(Plans.Link(5), options);
    }
}
