using System.Collections.Concurrent;
using Admission.V1;
using AdmissionControl.Client;
using Grpc.Core;

namespace AdmissionControl.Tests.Client;

/// <summary>Tests the client against a <see cref="ScriptedServer"/>. Leases last a day, so no regular renewal brings any news.</summary>
public sealed class ScriptedClientTests
{
    [Fact]
    public async Task An_event_that_overtakes_the_grant_is_not_lost()
    {
        await using var server = new ScriptedServer { HasWatch = true };
        using var client = await ConnectAsync(server);
        var broken = Listen(client);
        var marker = await TakeAsync(client, "marker");

        server.Answer = async operation =>
        {
            if (operation.Decide is not null)
            {
                // Events come in order, so the client has had the first once it has acted on the second.
                server.Send(LeaseEventKind.Broken, "late");
                server.Send(LeaseEventKind.Revoked, "marker");
                await Eventually.TrueAsync(() => marker.Lost.IsCancellationRequested);
            }

            return AnswerRenewals(operation, result => result.Broken = true);
        };
        var late = await TakeAsync(client, "late");

        await Eventually.TrueAsync(() => broken.Contains(late));
    }

    [Fact]
    public async Task A_watch_that_is_cut_resumes_with_its_token_and_renews_once_it_is_synced()
    {
        await using var server = new ScriptedServer { HasWatch = true };
        using var client = await ConnectAsync(server);
        var lease = await TakeAsync(client, "flow");
        Assert.False(server.Watches.Reader.TryPeek(out _));

        Listen(client);
        server.WatchScript.Writer.TryWrite(new WatchLeasesResponse { ResumeToken = "7" });
        server.WatchScript.Writer.TryWrite(new Status(StatusCode.ResourceExhausted, "too slow"));
        Assert.Equal("", (await server.Watches.Reader.ReadAsync(Eventually.Cancel)).ResumeToken);
        Assert.Equal("7", (await server.Watches.Reader.ReadAsync(Eventually.Cancel)).ResumeToken);

        server.Answer = operation => Task.FromResult(AnswerRenewals(operation, result => result.Renewed = false));
        server.WatchScript.Writer.TryWrite(new WatchLeasesResponse { Synced = true });
        await Eventually.TrueAsync(() => lease.Lost.IsCancellationRequested);
    }

    [Fact]
    public async Task Handlers_that_throw_or_block_stop_neither_other_handlers_nor_the_watch()
    {
        await using var server = new ScriptedServer { HasWatch = true };
        using var client = await ConnectAsync(server);
        var unblock = new TaskCompletionSource();
        client.LeaseBroken += _ => throw new InvalidOperationException("at once");
        client.LeaseBroken += _ => Task.FromException(new InvalidOperationException("later"));
        client.LeaseBroken += _ => Task.FromResult(unblock.Task.Wait(Eventually.Timeout * 2));
        var broken = Listen(client);
        var first = await TakeAsync(client, "first");
        await TakeAsync(client, "second");

        server.Send(LeaseEventKind.Broken, "unknown");
        server.Send(LeaseEventKind.Broken, "first");
        server.Send(LeaseEventKind.Broken, "second");
        server.Send(LeaseEventKind.Expired, "first");

        await Eventually.TrueAsync(() => broken.Count == 2 && first.Lost.IsCancellationRequested);
        unblock.SetResult();
    }

    [Fact]
    public async Task Without_a_watch_a_renewal_tells_of_the_break()
    {
        await using var server = new ScriptedServer();
        await server.StartAsync();
        var clock = new TestClock();
        using var client = new AdmissionClient(server.Url, new() { Time = clock, OverdueTolerance = TimeSpan.FromDays(3650) });
        var broken = Listen(client);
        var lease = await TakeAsync(client, "flow");
        server.Answer = operation => Task.FromResult(AnswerRenewals(operation, result => result.Broken = true));

        await Eventually.TrueAsync(() =>
        {
            clock.AdvanceSeconds(600);
            return broken.Contains(lease);
        });
        Assert.True(lease.State.IsBroken);
    }

    [Fact]
    public async Task What_an_older_server_lacks_or_ignores_is_an_error()
    {
        await using var server = new ScriptedServer();
        using var client = await ConnectAsync(server);
        var lease = await TakeAsync(client, "flow");
        ConcurrentQueue<Operation> operations = [];
        server.Answer = operation =>
        {
            operations.Enqueue(operation);
            return Task.FromResult(ScriptedServer.AnswerAsOlderRelease(operation));
        };

        Func<Task>[] calls =
        [
            () => lease.MoveAsync(),
            () => client.SetLinkStateAsync("x", up: false),
            () => client.GetLeaseAsync("flow"),
            () => client.ListLeasesAsync(new LeaseFilter { Holder = "me" }),
            () => client.DecideAsync(new PathRequest("a", "z", 1) { Backup = true, Label = "unprotected" }),
        ];
        foreach (var call in calls)
        {
            var error = await Assert.ThrowsAsync<RpcException>(call);
            Assert.Equal(StatusCode.Unimplemented, error.StatusCode);
            Assert.Contains("older release", error.Status.Detail);
        }

        Assert.Equal("unprotected", operations.Last().Release.LeaseId);
        Assert.Single(await client.ListLeasesAsync(new LeaseFilter { Pool = "az" }, Eventually.Cancel));
    }

    [Fact]
    public async Task Work_whose_turn_is_given_up_lets_no_later_work_overtake_the_earlier()
    {
        var queue = new TurnQueue();
        var finishFirst = new TaskCompletionSource<bool>();
        using var giveUp = new CancellationTokenSource();
        var first = queue.RunAsync(() => finishFirst.Task, Eventually.Cancel);
        var second = queue.RunAsync(() => Task.FromResult(true), giveUp.Token);
        await giveUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => second);

        var third = queue.RunAsync(() => Task.FromResult(finishFirst.Task.IsCompleted), Eventually.Cancel);
        finishFirst.SetResult(true);

        Assert.Equal((true, true), (await first, await third));
    }

    private static async Task<AdmissionClient> ConnectAsync(ScriptedServer server)
    {
        await server.StartAsync();
        return new AdmissionClient(server.Url, new() { RetryFor = Eventually.Timeout });
    }

    private static ConcurrentQueue<Lease> Listen(AdmissionClient client)
    {
        ConcurrentQueue<Lease> broken = [];
        client.LeaseBroken += lease =>
        {
            broken.Enqueue(lease);
            return Task.CompletedTask;
        };
        return broken;
    }

    private static async Task<Lease> TakeAsync(AdmissionClient client, string label)
    {
        var request = new PathRequest("a", "z", 1) { Label = label };
        var decision = await client.DecideAsync(request, TimeSpan.FromDays(1), cancellationToken: Eventually.Cancel);
        return decision.Lease!;
    }

    private static Outcome AnswerRenewals(Operation operation, Action<RenewResult> change)
    {
        var outcome = ScriptedServer.AnswerAsOlderRelease(operation);
        foreach (var result in outcome.Renew?.Results ?? [])
        {
            change(result);
        }

        return outcome;
    }
}
