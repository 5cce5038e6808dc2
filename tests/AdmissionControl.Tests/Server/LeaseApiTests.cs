using Admission.V1;
using AdmissionControl.Server;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Domains;
using Google.Rpc;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Tests.Server;

public sealed class LeaseApiTests
{
    [Fact]
    public async Task A_lease_is_granted_blocks_the_next_and_is_released_once()
    {
        await using var server = await TestServer.StartAsync(Plans.Path(2, ("a", 3), ("b", 3)));
        var lease = await server.Caller.DecideAsync();

        Assert.Equal((true, "path", Reason.Admitted, 1), (lease.Admitted, lease.Pattern, lease.Reason, lease.PlanVersion));
        Assert.Equal(new Dictionary<string, long> { ["a"] = 2, ["b"] = 2 }, lease.Uses);
        Assert.Equal(server.Clock.GetUtcNow().AddMinutes(10), lease.ExpireTime.ToDateTimeOffset());
        Assert.Equal(new DecideResponse { Reason = Reason.Full, PlanVersion = 1 }, await server.Caller.DecideAsync());
        Assert.True(await server.Caller.ReleaseAsync(lease.LeaseId));
        Assert.False(await server.Caller.ReleaseAsync(lease.LeaseId));
        Assert.False(await server.Caller.ReleaseAsync("not a lease"));
    }

    [Fact]
    public async Task A_request_id_repeats_its_answer_and_releases_its_lease()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(5));
        var first = await server.Caller.DecideAsync(requestId: "r");
        server.Clock.AdvanceSeconds(5);

        Assert.Equal(first, await server.Caller.DecideAsync(requestId: "r"));
        await AssertRefusedAsync(StatusCode.AlreadyExists, "request_id", server.Caller.DecideAsync(requestId: "r", ttlSeconds: 1));
        Assert.True((await server.Caller.Admission.ReleaseAsync(
            new ReleaseRequest { RequestId = "r" }, cancellationToken: Eventually.Cancel)).Released);
        Assert.True((await server.Caller.DecideAsync(requestId: "r")).Ended);
        Assert.Equal(0, (await server.Caller.StatusAsync()).ActiveLeases);
    }

    [Fact]
    public async Task A_renewal_restarts_the_ttl()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var lease = await server.Caller.DecideAsync(ttlSeconds: 10);
        server.Clock.AdvanceSeconds(9);
        Assert.Equal(
            server.Clock.GetUtcNow().AddSeconds(10), (await server.Caller.RenewAsync(lease.LeaseId)).ExpireTime.ToDateTimeOffset());
        server.Clock.AdvanceSeconds(9);
        Assert.False((await server.Caller.DecideAsync()).Admitted);
        server.Clock.AdvanceSeconds(1);
        Assert.False((await server.Caller.RenewAsync(lease.LeaseId)).Renewed);
        Assert.True((await server.Caller.DecideAsync()).Admitted);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public async Task A_step_of_the_wall_clock_makes_no_lease_longer_or_shorter(int hours)
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        await server.Caller.DecideAsync(ttlSeconds: 60);
        server.Clock.WallClockError = TimeSpan.FromHours(hours);
        server.Clock.AdvanceSeconds(59.5);
        Assert.Equal(1, (await server.Caller.StatusAsync()).ActiveLeases);
        server.Clock.AdvanceSeconds(0.5);
        Assert.Equal(0, (await server.Caller.StatusAsync()).ActiveLeases);
    }

    [Fact]
    public async Task A_call_that_is_already_dead_takes_nothing()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var api = server.Server.Services.GetRequiredService<AdmissionHandlers>();
        await Assert.ThrowsAsync<OperationCanceledException>(
            () => api.DecideAsync(new DecideRequest { RequestType = "flow" },
                new CallContext(new Microsoft.AspNetCore.Http.DefaultHttpContext(), new CancellationToken(true))));
        Assert.Equal(0, (await server.Caller.StatusAsync()).ActiveLeases);
    }

    [Fact]
    public async Task A_bad_request_gets_a_canonical_code_and_names_its_field()
    {
        await using var server = await TestServer.StartAsync(Plans.Link(1));
        var caller = server.Caller;
        var tooMany = new RenewRequest { LeaseIds = { Enumerable.Repeat("x", ApiLimits.MaxLeasesInACall + 1) } };

        Assert.Contains(
            "did you mean \"flow\"?", await AssertRefusedAsync(StatusCode.NotFound, "request_type", caller.DecideAsync("flwo")));
        await AssertRefusedAsync(StatusCode.InvalidArgument, "request_type", caller.DecideAsync(""));
        await AssertRefusedAsync(StatusCode.InvalidArgument, "request_id", caller.DecideAsync(requestId: new string('x', 257)));
        await AssertRefusedAsync(StatusCode.InvalidArgument, "ttl", caller.DecideAsync(ttlSeconds: -1));
        await AssertRefusedAsync(StatusCode.InvalidArgument, "ttl", caller.DecideAsync(ttlSeconds: 31 * 86_400));
        await AssertRefusedAsync(StatusCode.InvalidArgument, "lease_id", caller.ReleaseAsync(""));
        await AssertRefusedAsync(
            StatusCode.InvalidArgument, "lease_ids", caller.Admission.RenewAsync(tooMany, cancellationToken: Eventually.Cancel)
                .ResponseAsync);
    }

    /// <summary>Asserts that the call fails with this code and names this field. Returns the error's message.</summary>
    private static async Task<string> AssertRefusedAsync(StatusCode code, string field, Task call)
    {
        var error = await Assert.ThrowsAsync<RpcException>(() => call);
        var violation = error.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations.Single();
        Assert.Equal((code, field), (error.StatusCode, violation.Field));
        return error.Status.Detail;
    }
}
