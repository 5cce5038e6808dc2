using System.Net;
using Admission.V1;
using AdmissionControl.Tests.RoutedApi;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Modifying;

/// <summary>Modify as a call: its revisions, its errors, and the ways to send it.</summary>
public sealed class ModifyCallTests
{
    [Fact]
    public async Task An_expected_revision_stops_a_stale_call_but_not_a_repeat()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(Diamond.Request(1));
        var first = new ModifyRequest { Bandwidth = 2, ExpectedRevision = lease.Revision };

        var answer = await server.ModifyAsync(lease, first);
        Assert.Equal((1, 2), (lease.Revision, answer.Revision));
        Assert.Equal(answer, await server.ModifyAsync(lease, new(first) { Domain = "default" }));
        var stale = server.ModifyAsync(lease, new(first) { Bandwidth = 5 });
        await Diamond.AssertErrorAsync(StatusCode.Aborted, "expected_revision: is 1, but the lease has revision 2", stale);

        await server.ModifyAsync(lease, new() { Bandwidth = 3 });
        await Diamond.AssertErrorAsync(StatusCode.Aborted, "has revision 3", server.ModifyAsync(lease, first));
        Assert.Equal("access=3 north=3", await server.UseAsync());
    }

    [Fact]
    public async Task A_late_repeat_of_the_Decide_gets_the_lease_as_it_is_now()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var request = new DecideRequest(Diamond.Request(1)) { RequestId = "flow-1" };
        var lease = await server.DecideAsync(request);
        var modified = await server.ModifyAsync(lease, new() { Bandwidth = 2, AvoidLinks = { "north" }, KeepOld = true });

        var repeat = await server.DecideAsync(request);

        Assert.Equal((lease.LeaseId, lease.ExpireTime, 2), (repeat.LeaseId, repeat.ExpireTime, repeat.Revision));
        Assert.Equal((Diamond.BySouth, Diamond.Describe(modified.Uses)), (PoolsOf(repeat.Hops), Diamond.Describe(repeat.Uses)));
        await Diamond.AssertErrorAsync(StatusCode.AlreadyExists, "a bandwidth of 1 ", server.DecideAsync(new(request) { Bandwidth = 2 }));
    }

    [Fact]
    public async Task Modify_neither_renews_a_lease_nor_revives_one()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(new(Diamond.Request(1)) { Ttl = new Duration { Seconds = 1 } });
        server.Clock.AdvanceSeconds(0.6);
        Assert.True((await server.ModifyAsync(lease, new() { Bandwidth = 2 })).Modified);
        server.Clock.AdvanceSeconds(0.6);

        var ended = new ModifyResponse { Reason = Reason.Ended };
        Assert.Equal(ended, await server.ModifyAsync(lease, new() { Bandwidth = 3 }));
        Assert.Equal(ended, await server.ModifyAsync(new DecideResponse { LeaseId = "not one of ours" }));
        Assert.Equal("", await server.UseAsync());
    }

    [Fact]
    public async Task A_bad_field_is_named_and_changes_nothing()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var lease = await server.DecideAsync(Diamond.Request(1));
        var typed = await server.Caller.DecideAsync();
        var before = await server.UseAsync();
        (DecideResponse Lease, ModifyRequest Change, StatusCode Code, string Message)[] cases =
        [
            (new(), new(), StatusCode.InvalidArgument, "lease_id: is required"),
            (lease, new() { Bandwidth = -1 }, StatusCode.InvalidArgument, "bandwidth: must be at least 1"),
            (lease, new() { MaxHops = -1 }, StatusCode.InvalidArgument, "max_hops: must not be negative"),
            (lease, new() { ExpectedRevision = -1 }, StatusCode.InvalidArgument, "expected_revision: must not be negative"),
            (lease, new() { AvoidNodes = { "office" } }, StatusCode.InvalidArgument, "avoid_nodes: has \"office\", which is an end"),
            (lease, new() { AvoidLinks = { "nort" } }, StatusCode.NotFound, "has no link \"nort\"; did you mean \"north\"?"),
            (lease, new() { AvoidNodes = { "moon" } }, StatusCode.NotFound, "avoid_nodes: plan version 1 has no node \"moon\""),
            (typed, new() { Bandwidth = 1 }, StatusCode.FailedPrecondition, "bandwidth: cannot be set on a lease of the request type"),
            (typed, new() { AvoidLinks = { "north" } }, StatusCode.FailedPrecondition, "avoid_links: cannot be set"),
        ];

        foreach (var (target, change, code, message) in cases)
        {
            await Diamond.AssertErrorAsync(code, message, server.ModifyAsync(target, change));
        }

        Assert.Equal(before, await server.UseAsync());
    }

    [Fact]
    public async Task A_lease_whose_class_has_left_the_model_moves_but_does_not_grow()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan(Diamond.Links + "classes: {gold: {value: 1}}"));
        var lease = await server.DecideAsync(Diamond.Request(1));
        await server.Caller.ApplyAsync(Diamond.Plan(Diamond.Links));

        Assert.Equal(Diamond.BySouth, PoolsOf((await server.ModifyAsync(lease, new() { AvoidLinks = { "north" } })).Hops));
        await Diamond.AssertErrorAsync(StatusCode.FailedPrecondition, "class \"gold\"", server.ModifyAsync(lease, new() { Bandwidth = 2 }));
    }

    [Theory]
    [InlineData((1L << 53) + 1)]
    [InlineData(long.MaxValue)]
    public async Task A_large_number_in_JSON_is_not_rounded(long units)
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var id = (await server.DecideAsync(Diamond.Request(1, source: "south"))).LeaseId;

        await server.Caller.PostAsync("/v1/capacity", $$"""{"capacity": {{units}}, "pool": "south-2"}""");
        await server.Caller.PostAsync("/v1/modify", $$"""{"leaseId": "{{id}}", "bandwidth":{{units}}}""");

        Assert.Equal($"south-2={units}", await server.UseAsync());
    }

    [Fact]
    public async Task It_works_in_a_batch_in_order_and_over_HTTP_and_is_counted()
    {
        await using var server = await TestServer.StartAsync(Diamond.Plan());
        var id = (await server.DecideAsync(Diamond.Request(10))).LeaseId;
        using var exchange = server.Caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        Operation[] operations =
        [
            new() { Modify = new() { LeaseId = id, Bandwidth = 4 } },
            new() { Modify = new() { LeaseId = id, ExpectedRevision = 9 } },
            new() { Decide = Diamond.Request(5) },
            new() { Modify = new() { LeaseId = id, Bandwidth = 6 } },
        ];
        await exchange.RequestStream.WriteAsync(new ExchangeRequest { Operations = { operations } }, Eventually.Cancel);
        await exchange.ResponseStream.MoveNext(Eventually.Cancel);

        var outcomes = exchange.ResponseStream.Current.Outcomes;
        Assert.True(outcomes[0].Modify.Modified);
        Assert.Equal((int)StatusCode.Aborted, outcomes[1].Error.Code);
        Assert.True(outcomes[2].Decide.Admitted);
        Assert.Equal(Reason.Full, outcomes[3].Modify.Reason);

        var (status, body) = await server.Caller.PostAsync("/v1/modify", $$"""{"leaseId": "{{id}}", "bandwidth": 5}""");
        Assert.Equal((HttpStatusCode.OK, true, 3), (status, (bool)body["modified"]!, (int)body["revision"]!));
        Assert.Equal(5, (int)body["uses"]!["north"]!);

        var metrics = await server.Caller.GetAsync("/metrics");
        Assert.Contains("admission_modifications_total{domain=\"default\",result=\"changed\"} 2", metrics);
        Assert.Contains("admission_modifications_total{domain=\"default\",result=\"refused\"} 1", metrics);
    }
}
