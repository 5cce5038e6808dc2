using System.Net;
using Admission.V1;
using AdmissionControl.Server;
using Grpc.Core;
using static Admission.V1.LeaseEventKind;
using static AdmissionControl.Tests.LinkCalls;

namespace AdmissionControl.Tests.Server;

/// <summary>Whose leases a caller is told of, and how domains and changed credentials limit the calls about links and leases.</summary>
public sealed class WatchAccessTests : IDisposable
{
    private const string Callers = """
        version: 1
        callers:
          east: {role: controller, token: secret-of-the-east, domains: [default]}
          west: {role: controller, token: secret-of-the-west}
          away: {role: controller, token: secret-of-the-away, domains: [other]}
          olga: {role: operator, token: secret-of-the-operator}
        """;

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public async Task A_caller_is_told_of_its_own_leases_unless_it_asks_for_all()
    {
        await using var server = await StartAsync();
        using var east = server.CallerWith("secret-of-the-east");
        using var west = server.CallerWith("secret-of-the-west");
        using var olga = server.CallerWith("secret-of-the-operator");
        var ofWest = await west.GrantAsync();
        var ofEast = (await east.GrantManyAsync(1, new DecideRequest { RequestType = "flow" })).Single();
        using var own = await Watcher.OpenSyncedAsync(east);
        using var all = await Watcher.OpenSyncedAsync(west, new() { AllHolders = true }, overHttp: true);

        await west.SetLinkAsync("direct", up: false);
        await own.ExpectAsync(Broken, ofEast);
        Assert.Equal(["west", "east"], (await all.ReadEventsAsync(2)).Select(told => told.Holder));
        var listed = await east.Operator.ListLeasesAsync(new() { Holder = "west" }, cancellationToken: Eventually.Cancel);
        Assert.Equal([(ofWest.LeaseId, "west")], listed.Leases.Select(lease => (lease.LeaseId, lease.Holder)));
        Assert.Contains("default: The link \"direct\" was set down by \"west\" at 127.0.0.1", server.Log);

        await olga.RevokeAsync(ofWest.LeaseId, ofEast);
        await own.ExpectAsync(Revoked, ofEast);
        Assert.Equal(["west", "east"], (await all.ReadEventsAsync(2)).Select(told => told.Holder));
    }

    [Fact]
    public async Task A_caller_that_is_limited_to_another_domain_can_make_none_of_these_calls()
    {
        await using var server = await StartAsync();
        using var away = server.CallerWith("secret-of-the-away");
        using var east = server.CallerWith("secret-of-the-east");
        var leaseId = (await east.GrantAsync()).LeaseId;
        Func<Task>[] grpcCalls =
        [
            () => away.SetLinkAsync("direct", up: false),
            () => away.GetLeaseAsync(leaseId),
            () => away.Admission.ModifyAsync(new ModifyRequest { LeaseId = leaseId, Bandwidth = 2 }).ResponseAsync,
            () => away.Admission.WatchLeases(new WatchLeasesRequest { AllHolders = true }).ResponseStream.MoveNext(),
        ];

        foreach (var call in grpcCalls)
        {
            Assert.Equal(StatusCode.PermissionDenied, (await Assert.ThrowsAsync<RpcException>(call)).StatusCode);
        }

        Assert.Equal(HttpStatusCode.Forbidden, (await away.PostAsync("/v1/link", """{"link": "direct", "up": false}""")).Status);
        Assert.Equal(HttpStatusCode.Forbidden, (await away.PostAsync("/v1/modify", $$"""{"leaseId": "{{leaseId}}"}""")).Status);
        Assert.Equal(HttpStatusCode.Forbidden, (await away.Http.GetAsync($"/v1/lease?leaseId={leaseId}", Eventually.Cancel)).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await away.Http.GetAsync("/v1/watch", Eventually.Cancel)).StatusCode);
        Assert.True(await east.GetLeaseAsync(leaseId) is { Broken: false, Revision: 1 });
    }

    [Theory]
    [InlineData("of-the-east", "of-the-new-east", StatusCode.Unauthenticated)]
    [InlineData("east: {role: controller", "east: {role: viewer", StatusCode.PermissionDenied)]
    [InlineData("[default]", "[other]", StatusCode.PermissionDenied)]
    [InlineData("east: {", "orient: {", StatusCode.Unavailable)]
    public async Task An_idle_watch_does_not_outlast_its_credentials(string before, string after, StatusCode expected)
    {
        await using var server = await StartAsync();
        using var east = server.CallerWith("secret-of-the-east");
        using var west = server.CallerWith("secret-of-the-west");
        using var overGrpc = await Watcher.OpenSyncedAsync(east);
        using var overHttp = await Watcher.OpenSyncedAsync(east, overHttp: true);
        using var unaffected = await Watcher.OpenSyncedAsync(west);

        File.Move(_directory.Write("draft", Callers.Replace(before, after)), _directory["callers.yaml"], overwrite: true);
        await server.AdvanceUntilLoggedAsync("Reloaded");

        Assert.Equal(expected, (await overGrpc.ReadToEndAsync()).Status.StatusCode);
        Assert.Equal(expected, (await overHttp.ReadToEndAsync()).Status.StatusCode);
        var lease = await west.GrantAsync();
        await west.SetLinkAsync("direct", up: false);
        await unaffected.ExpectAsync(Broken, lease.LeaseId);
    }

    [Fact]
    public async Task One_caller_cannot_take_every_watch_and_watches_take_no_other_places()
    {
        await using var server = await StartAsync(maxCalls: 2);
        using var east = server.CallerWith("secret-of-the-east");
        using var west = server.CallerWith("secret-of-the-west");
        using var first = await Watcher.OpenSyncedAsync(east);
        using var second = await Watcher.OpenSyncedAsync(east);

        using var third = Watcher.Open(east);

        Assert.Equal(StatusCode.ResourceExhausted, (await third.ReadToEndAsync()).Status.StatusCode);
        using var ofWest = await Watcher.OpenSyncedAsync(west);
        Assert.True((await east.DecideAsync()).Admitted);
    }

    private Task<TestServer> StartAsync(int maxCalls = 100) => TestServer.StartAsync(Ring(), new ServerOptions
    {
        CredentialsFile = _directory.Write("callers.yaml", Callers),
        MaxCalls = maxCalls,
        Watches = new() { MaxWatches = 4, CheckPeriod = TimeSpan.FromMilliseconds(10) },
    });
}
