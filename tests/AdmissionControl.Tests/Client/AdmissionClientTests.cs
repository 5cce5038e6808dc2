using Admission.V1;
using AdmissionControl.Client;
using AdmissionControl.Server;
using AdmissionControl.Storage;
using AdmissionControl.Tests.Replicas;
using Grpc.Core;

namespace AdmissionControl.Tests.Client;

public sealed class AdmissionClientTests : IAsyncLifetime
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly TempDirectory _directory = new();
    private FaultyStore _store = null!;
    private TestServer _server = null!;

    public async ValueTask InitializeAsync()
    {
        _store = new FaultyStore(new SqliteStore(_directory.Root));
        _server = await TestServer.StartAsync(Plans.Link(200), new ServerOptions { Storage = _store });
        await _server.Caller.StatusAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _store.Dispose();
        _directory.Dispose();
    }

    [Fact]
    public async Task Leases_renew_themselves_in_batches_and_release_on_dispose()
    {
        using var client = Connect(new() { Time = _server.Clock });
        var decisions = await Task.WhenAll(Enumerable.Range(0, 201).Select(number => DecideAsync(client, $"{number}")));
        Assert.Equal(Reason.Full, decisions.Single(decision => !decision.Admitted).Reason);
        var leases = decisions.Select(decision => decision.Lease).OfType<Lease>().ToList();
        var before = _store.Appends;
        var watched = $"{Array.FindIndex(decisions, decision => decision.Admitted)}";

        for (var round = 0; round < 10; round++)
        {
            var due = (await _server.Caller.DecideAsync(requestId: watched, ttlSeconds: 60)).ExpireTime;
            _server.Clock.AdvanceSeconds(20);

            // If the clock jumps just as the client sets its next timer, that timer is a whole period late. The steps must cover that.
            await _server.AdvanceUntilAsync(
                async () => !due.Equals((await _server.Caller.DecideAsync(requestId: watched, ttlSeconds: 60)).ExpireTime), 0.02);
        }

        Assert.InRange(_store.Appends - before, 10, 30);
        Assert.Equal(200, await LiveLeasesAsync());
        await Task.WhenAll(leases.Select(lease => lease.DisposeAsync().AsTask()));
        Assert.Equal(0, await LiveLeasesAsync());
        Assert.DoesNotContain(leases, lease => lease.Lost.IsCancellationRequested);
    }

    [Fact]
    public async Task A_lost_answer_is_asked_for_again_and_takes_one_lease()
    {
        using var client = Connect(new() { RetryFor = Eventually.Timeout });
        _store.FailsOnceAfter = true;
        await using var lease = (await DecideAsync(client)).Lease;
        Assert.Equal((false, "path", 1, 1), (_store.FailsOnceAfter, lease!.Pattern, lease.Uses["link"], await LiveLeasesAsync()));
    }

    [Fact]
    public async Task The_owner_hears_when_the_service_ends_a_lease()
    {
        using var client = Connect(new() { Time = _server.Clock });
        var lease = (await DecideAsync(client)).Lease!;
        await _server.Caller.ReleaseAsync(lease.Id);
        _server.Clock.AdvanceSeconds(20);
        await Eventually.TrueAsync(() => Task.FromResult(lease.Lost.IsCancellationRequested));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(300)]
    public async Task A_lease_that_cannot_be_renewed_is_lost_at_its_ttl_and_tolerance(int toleranceSeconds)
    {
        using var client = Connect(new() { Time = _server.Clock, OverdueTolerance = TimeSpan.FromSeconds(toleranceSeconds) });
        var lease = (await DecideAsync(client)).Lease!;
        _store.FailsBefore = true;
        _server.Clock.AdvanceSeconds(59.9 + toleranceSeconds);
        Assert.False(lease.Lost.IsCancellationRequested);
        _server.Clock.AdvanceSeconds(0.1);
        Assert.True(lease.Lost.IsCancellationRequested);
    }

    [Fact]
    public async Task A_restarted_controller_gets_its_lease_back_by_request_id()
    {
        Lease first;
        using (var before = Connect(new() { Time = _server.Clock }))
        {
            first = (await DecideAsync(before, "flow-1")).Lease!;
        }

        _server.Clock.AdvanceSeconds(59);
        using var after = Connect(new() { Time = _server.Clock });
        var again = (await DecideAsync(after, "flow-1")).Lease!;
        _server.Clock.AdvanceSeconds(2);
        Assert.Equal((true, first.Id, 1), (first.Lost.IsCancellationRequested, again.Id, await LiveLeasesAsync()));

        await again.ReleaseAsync(Eventually.Cancel);
        Assert.Equal(StatusCode.AlreadyExists, (await Assert.ThrowsAsync<RpcException>(() => DecideAsync(after, "flow-1"))).StatusCode);
    }

    [Fact]
    public async Task A_caller_who_gives_up_leaves_no_lease()
    {
        using var client = Connect(new());
        using var patience = new CancellationTokenSource();
        _store.AppendGate.Reset();
        var call = client.DecideAsync("flow", cancellationToken: patience.Token);
        await Eventually.TrueAsync(() => Task.FromResult(_store.IsHanging));
        await patience.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        _store.AppendGate.Set();
        await Eventually.TrueAsync(async () => await LiveLeasesAsync() == 0);
    }

    [Fact]
    public async Task A_caller_who_gives_up_closes_its_request_id_against_a_late_Decide()
    {
        await using var mock = await SilentDecider.StartAsync();
        using var client = new AdmissionClient(mock.Url);
        using var patience = new CancellationTokenSource();
        var call = client.DecideAsync("flow", cancellationToken: patience.Token);
        var decide = await mock.Operations.ReadAsync(Eventually.Cancel);
        await patience.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        var release = await mock.Operations.ReadAsync(Eventually.Cancel);

        // The real server gets the two in the other order.
        await _server.Caller.Admission.ReleaseAsync(release.Release, cancellationToken: Eventually.Cancel);
        await _server.Caller.Admission.DecideAsync(decide.Decide, cancellationToken: Eventually.Cancel);
        Assert.Equal(0, await LiveLeasesAsync());
        var error = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            using var other = Connect(new());
            await DecideAsync(other, decide.Decide.RequestId);
        });
        Assert.Equal(StatusCode.AlreadyExists, error.StatusCode);
    }

    [Fact]
    public async Task A_client_whose_wall_clock_is_behind_is_told_of_a_loss_before_the_units_are_free()
    {
        var clientClock = new TestClock { WallClockError = TimeSpan.FromSeconds(-30) };
        await _server.Caller.DecideAsync(requestId: "flow-1", ttlSeconds: 60);
        Advance(seconds: 30);
        using var proxy = new PartitionProxy(new Uri(_server.Caller.GrpcUrl));
        using var client = new AdmissionClient(proxy.Url, new() { Time = clientClock });
        var lease = (await DecideAsync(client, "flow-1")).Lease!;

        proxy.Partition();
        while (await LiveLeasesAsync() == 1)
        {
            Advance(seconds: 1);
        }

        Assert.True(lease.Lost.IsCancellationRequested);

        void Advance(double seconds)
        {
            clientClock.AdvanceSeconds(seconds);
            _server.Clock.AdvanceSeconds(seconds);
        }
    }

    [Fact]
    public async Task A_request_too_large_to_send_fails_alone_and_at_once()
    {
        using var client = Connect(new() { RetryFor = TimeSpan.Zero });
        var huge = client.DecideAsync(new string('x', 2_000_000), cancellationToken: Eventually.Cancel);
        var ordinary = DecideAsync(client);
        Assert.Equal(StatusCode.InvalidArgument, (await Assert.ThrowsAsync<RpcException>(() => huge)).StatusCode);
        Assert.True((await ordinary).Admitted);
    }

    [Fact]
    public async Task A_bad_request_is_not_tried_again()
    {
        using var client = Connect(new() { Time = _server.Clock });
        var error = await Assert.ThrowsAsync<RpcException>(() => client.DecideAsync("flo", cancellationToken: Eventually.Cancel));
        Assert.Equal(StatusCode.NotFound, error.StatusCode);
    }

    private static Task<Decision> DecideAsync(AdmissionClient client, string? requestId = null) =>
        client.DecideAsync("flow", Minute, requestId, Eventually.Cancel);

    private AdmissionClient Connect(AdmissionClientOptions options) => new(new Uri(_server.Caller.GrpcUrl), options);

    private async Task<long> LiveLeasesAsync() => (await _server.Caller.StatusAsync()).ActiveLeases;
}
