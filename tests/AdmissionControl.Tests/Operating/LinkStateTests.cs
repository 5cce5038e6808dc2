using System.Net;
using Admission.V1;
using AdmissionControl.Formats;
using Google.Protobuf;
using Grpc.Core;
using static AdmissionControl.Tests.LinkCalls;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Operating;

public sealed class LinkStateTests
{
    [Fact]
    public async Task A_link_that_goes_down_breaks_its_leases_and_takes_no_more_until_it_is_up()
    {
        await using var server = await TestServer.StartAsync(Ring(capacity: 10));
        var caller = server.Caller;
        var routed = await caller.GrantAsync();
        var typed = await caller.DecideAsync();
        var elsewhere = await caller.GrantAsync(request => request.AvoidLinks.Add("direct"));

        var down = await caller.SetLinkAsync("direct", up: false);

        Assert.True(down.Changed);
        Assert.Equal([(routed.LeaseId, true), (typed.LeaseId, true)], down.Leases.Select(lease => (lease.LeaseId, lease.Broken)));
        Assert.Equal(["a>c 2 of 0 down", "c>a 0 of 0 down"], down.Pools.Select(Describe));
        Assert.Equal(["direct"], (await caller.StatusAsync()).DownLinks);
        Assert.True((await caller.RenewAsync(typed.LeaseId)).Broken);
        Assert.False((await caller.RenewAsync(elsewhere.LeaseId)).Broken);
        Assert.Equal("a>b b>c", PoolsOf((await caller.GrantAsync()).Hops));
        Assert.Equal("long", (await caller.DecideAsync()).Pattern);

        await caller.Admission.ModifyAsync(new ModifyRequest { LeaseId = routed.LeaseId }, cancellationToken: Eventually.Cancel);
        var repeat = await caller.SetLinkAsync("direct", up: false);
        Assert.Equal((false, typed.LeaseId), (repeat.Changed, Assert.Single(repeat.Leases).LeaseId));
        Assert.Single(server.Log, "default: The link \"direct\" was set down by anyone at 127.0.0.1");

        var up = await caller.SetLinkAsync("direct", up: true);
        Assert.Equal((true, 0), (up.Changed, up.Leases.Count));
        Assert.Equal(["a>c 1 of 10", "c>a 0 of 10"], up.Pools.Select(Describe));
        Assert.False((await caller.GetLeaseAsync(typed.LeaseId)).Broken);
        Assert.Equal("a>c", PoolsOf((await caller.GrantAsync()).Hops));
    }

    [Fact]
    public async Task A_link_a_node_an_override_and_a_plan_stay_apart_in_every_order()
    {
        await using var server = await TestServer.StartAsync(Ring(capacity: 10));
        var caller = server.Caller;
        const int Link = 1, Node = 2, Override = 4;

        // This walk leaves each of the eight states by each of the three changes.
        var state = 0;
        for (var from = 0; from < 8; from++)
        {
            foreach (var change in new[] { Link, Node, Override })
            {
                await MoveToAsync(from);
                await MoveToAsync(from ^ change);
            }

            await caller.ApplyAsync(Ring(capacity: 10));
            await AssertStateAsync();
        }

        async Task MoveToAsync(int next)
        {
            var changes = state ^ next;
            state = next;
            if ((changes & Link) != 0)
            {
                await caller.SetLinkAsync("direct", up: (next & Link) == 0);
            }

            if ((changes & Node) != 0)
            {
                await caller.SetNodeAsync("c", up: (next & Node) == 0);
            }

            if ((changes & Override) != 0)
            {
                var clear = (next & Override) == 0;
                await caller.Operator.SetPoolCapacityAsync(new() { Pool = "a>c", Capacity = clear ? null : 7, Clear = clear });
            }

            await AssertStateAsync();
        }

        async Task AssertStateAsync()
        {
            var status = await caller.StatusAsync();
            var isDown = (state & (Link | Node)) != 0;
            var isOverridden = (state & Override) != 0;
            var whileUp = isOverridden ? 7 : 10;
            var pool = status.Pools.Single(pool => pool.Name == "a>c");
            Assert.Equal((state, isDown, isOverridden, isDown ? 0 : whileUp), (state, pool.Down, pool.Overridden, pool.Capacity));
            Assert.Equal(isOverridden ? [7L] : [], status.Overrides.Select(set => set.Capacity));
            Assert.Equal((state & Node) != 0 ? ["c"] : [], status.DownNodes);
            Assert.Equal((state & Node) != 0, status.Pools.Single(pool => pool.Name == "b>c").Down);
            Assert.False(status.Pools.Single(pool => pool.Name == "a>b").Down);
        }
    }

    [Fact]
    public async Task A_link_that_is_down_outlasts_its_model_with_a_warning_and_can_still_be_set_up()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var caller = server.Caller;
        var lease = await caller.GrantAsync();
        await caller.SetLinkAsync("direct", up: false);

        var request = new ApplyPlanRequest { Plan = ByteString.CopyFrom(PlanFile.Write(DetourAlone())) };
        var applied = await caller.Operator.ApplyPlanAsync(request, cancellationToken: Eventually.Cancel);

        const string Warning = "warning: link \"direct\" is down, but is not in this plan; it closes no pool until a plan has it again";
        Assert.Contains(Warning, applied.Warnings);
        Assert.Contains($"default: {Warning}", server.Log);
        Assert.True((await caller.GetLeaseAsync(lease.LeaseId)).Broken);
        await caller.ApplyAsync(Ring());
        Assert.Equal("a>b b>c", PoolsOf((await caller.GrantAsync()).Hops));

        await caller.ApplyAsync(DetourAlone());
        Assert.True((await caller.SetLinkAsync("direct", up: true)).Changed);
        Assert.Empty((await caller.StatusAsync()).DownLinks);
        var error = await Assert.ThrowsAsync<RpcException>(() => caller.SetLinkAsync("direct", up: false));
        Assert.Equal(StatusCode.NotFound, error.StatusCode);
    }

    [Fact]
    public async Task Many_broken_leases_come_in_pages()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var leaseIds = await server.Caller.GrantManyAsync(9000, Request(1));

        var first = await server.Caller.SetNodeAsync("c", up: false);
        var request = new ListLeasesRequest { Node = "c", Broken = true, PageToken = first.NextPageToken, PageSize = 10_000 };
        var rest = await server.Caller.Operator.ListLeasesAsync(request, cancellationToken: Eventually.Cancel);

        Assert.Equal((1000, ""), (first.Leases.Count, rest.NextPageToken));
        Assert.Equal(leaseIds, first.Leases.Concat(rest.Leases).Select(lease => lease.LeaseId));
    }

    [Fact]
    public async Task A_bad_request_names_its_field_and_changes_nothing()
    {
        await using var server = await TestServer.StartAsync(Ring());
        (string Body, HttpStatusCode Status, string Message)[] cases =
        [
            ("""{"up": false}""", HttpStatusCode.BadRequest, "link: give either a link or a node"),
            ("""{"link": "direct", "node": "a", "up": false}""", HttpStatusCode.BadRequest, "link: give either a link or a node"),
            ($$"""{"node": "{{new string('x', 5000)}}", "up": false}""", HttpStatusCode.BadRequest, "node: is longer than"),
            ("""{"link": "direkt", "up": false}""", HttpStatusCode.NotFound,
                "link: the model has no link \"direkt\"; did you mean \"direct\"?"),
            ("""{"node": "direct", "up": true}""", HttpStatusCode.NotFound, "node: the model has no node \"direct\""),
        ];

        foreach (var (body, status, message) in cases)
        {
            var answer = await server.Caller.PostAsync("/v1/link", body);
            Assert.Equal(status, answer.Status);
            Assert.StartsWith(message, (string)answer.Body["message"]!);
        }

        Assert.DoesNotContain((await server.Caller.StatusAsync()).Pools, pool => pool.Down);
    }

    [Fact]
    public async Task The_metrics_do_not_take_a_pool_that_is_down_for_one_that_is_overbooked()
    {
        await using var server = await TestServer.StartAsync(Ring());
        await server.Caller.GrantAsync();
        await server.Caller.PostAsync("/v1/link", """{"link": "direct", "up": false}""");

        var metrics = (await server.Caller.GetAsync("/metrics")).Split('\n');

        Assert.Contains("admission_links_down{domain=\"default\"} 1", metrics);
        Assert.Contains("admission_nodes_down{domain=\"default\"} 0", metrics);
        Assert.Contains("admission_pools_down_in_use{domain=\"default\"} 1", metrics);
        Assert.Contains("admission_pools_draining{domain=\"default\"} 0", metrics);
    }

    private static string Describe(PoolStatus pool) => $"{pool.Name} {pool.Used} of {pool.Capacity}{(pool.Down ? " down" : "")}";
}
