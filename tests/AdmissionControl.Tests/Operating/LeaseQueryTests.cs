using System.Net;
using System.Text.Json.Nodes;
using Admission.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static AdmissionControl.Tests.LinkCalls;
using static AdmissionControl.Tests.RoutedPlans;

namespace AdmissionControl.Tests.Operating;

/// <summary>GetLease, and the filters of ListLeases.</summary>
public sealed class LeaseQueryTests
{
    [Fact]
    public async Task A_lease_is_given_whole_by_either_id_until_it_ends()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var caller = server.Caller;
        var start = server.Clock.GetUtcNow();
        var latency = new Duration { Seconds = 1, Nanos = 5 };
        var grant = await caller.GrantAsync(request => request.MergeFrom(new DecideRequest
        {
            RequestId = "mine",
            Label = "video",
            Backup = true,
            Bidirectional = true,
            MaxHops = 5,
            MaxLatency = latency,
        }));
        server.Clock.AdvanceSeconds(5);
        var resized = await ModifyAsync(caller, new() { LeaseId = grant.LeaseId, Bandwidth = 3 });

        var expected = new ActiveLease
        {
            LeaseId = grant.LeaseId,
            Uses = { resized.Uses },
            ExpireTime = grant.ExpireTime,
            Source = "a",
            Target = "c",
            Bandwidth = 3,
            ServiceClass = "default",
            Label = "video",
            StartTime = start.ToTimestamp(),
            Revision = 2,
            Hops = { grant.Hops },
            BackupHops = { grant.BackupHops },
            ReturnHops = { grant.ReturnHops },
            BackupReturnHops = { grant.BackupReturnHops },
            MaxHops = 5,
            MaxLatency = latency,
        };
        Assert.Equal(6, expected.Uses.Count);
        Assert.Equal(expected, await caller.GetLeaseAsync(grant.LeaseId));
        Assert.Equal(expected, GetLeaseResponse.Parser.ParseJson(await caller.GetAsync("/v1/lease?requestId=mine")).Lease);

        server.Clock.AdvanceSeconds(600);
        await AssertRefusedAsync(caller, $"/v1/lease?leaseId={grant.LeaseId}", HttpStatusCode.NotFound, "lease_id: no live lease");
        await AssertRefusedAsync(caller, "/v1/lease?requestId=mine", HttpStatusCode.NotFound, "request_id: no live lease");
    }

    [Fact]
    public async Task Filters_see_all_that_a_lease_holds()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var caller = server.Caller;
        await caller.GrantAsync(request => request.Label = "plain");
        await caller.GrantAsync(request => request.MergeFrom(new DecideRequest { Label = "backed", Backup = true }));
        await caller.GrantAsync(request => request.MergeFrom(new DecideRequest { Label = "both-ways", Bidirectional = true }));
        var moved = await caller.GrantAsync(request => request.Label = "moved");
        var typed = await caller.GrantManyAsync(2, new DecideRequest { RequestType = "flow", Label = "typed" });
        await caller.SetLinkAsync("direct", up: false);
        await ModifyAsync(caller, new() { LeaseId = moved.LeaseId, KeepOld = true, AvoidLinks = { "direct" } });
        await ModifyAsync(caller, new() { LeaseId = typed[0], KeepOld = true });
        await caller.Admission.DecideAsync(new() { RequestType = "flow", Label = "long" }, cancellationToken: Eventually.Cancel);

        var labelsByQuery = new Dictionary<string, string>
        {
            ["pool=a>c"] = "plain backed both-ways moved typed typed",
            ["pool=a>b"] = "backed moved typed long",
            ["pool=c>a"] = "both-ways",
            ["pool=b>a"] = "",
            ["link=direct"] = "plain backed both-ways moved typed typed",
            ["link=b-c"] = "backed moved typed long",
            ["node=b"] = "backed moved typed long",
            ["node=b&link=direct"] = "backed moved typed",
            ["broken=true"] = "plain backed both-ways typed",
            ["broken=true&node=b"] = "backed",
            ["broken=false&requestType=flow"] = "typed typed long",
            ["label=typed"] = "typed typed",
            ["label=type"] = "",
            ["holder=anyone"] = "",
        };
        foreach (var (query, labels) in labelsByQuery)
        {
            var page = ListLeasesResponse.Parser.ParseJson(await caller.GetAsync($"/v1/leases?{query}"));
            Assert.Equal((query, labels), (query, LabelsOf(page.Leases)));
        }

        var lease = await caller.GetLeaseAsync(moved.LeaseId);
        Assert.Equal(("a>b b>c", "a>c", "direct"), (PoolsOf(lease.Hops), PoolsOf(lease.OldHops), lease.AvoidLinks.Single()));

        var closed = await caller.Operator.SetPoolCapacityAsync(new() { Pool = "c>a", Capacity = 0 }, cancellationToken: Eventually.Cancel);
        Assert.Equal("both-ways", LabelsOf(closed.Leases));
        await caller.Operator.RevokeLeasesAsync(new() { Pool = "a>c" }, cancellationToken: Eventually.Cancel);
        var left = await caller.Operator.ListLeasesAsync(new(), cancellationToken: Eventually.Cancel);
        Assert.Equal("long", LabelsOf(left.Leases));
    }

    [Fact]
    public async Task A_link_that_has_left_the_model_is_known_while_leases_hold_it()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var lease = await server.Caller.GrantAsync();
        await server.Caller.ApplyAsync(DetourAlone());

        Assert.Equal(lease.LeaseId, Assert.Single((await ListAsync()).Leases).LeaseId);
        await server.Caller.ReleaseAsync(lease.LeaseId);
        Assert.Equal(StatusCode.NotFound, (await Assert.ThrowsAsync<RpcException>(ListAsync)).StatusCode);

        async Task<ListLeasesResponse> ListAsync() => await server.Caller.Operator.ListLeasesAsync(new() { Link = "direct" });
    }

    [Fact]
    public async Task A_bad_query_names_its_field()
    {
        await using var server = await TestServer.StartAsync(Ring());
        var tooLong = new string('x', 1001);
        (string Path, HttpStatusCode Status, string Message)[] cases =
        [
            ("leases?link=direkt", HttpStatusCode.NotFound, "link: the model has no link \"direkt\"; did you mean \"direct\"?"),
            ("leases?node=x&broken=true", HttpStatusCode.NotFound, "node: the model has no node \"x\""),
            ("leases?broken=yes", HttpStatusCode.BadRequest, "broken: expected a value of type bool"),
            ($"leases?link={tooLong}", HttpStatusCode.BadRequest, "link: is longer than 1000"),
            ($"leases?node={tooLong}", HttpStatusCode.BadRequest, "node: is longer than 1000"),
            ($"leases?holder={tooLong}", HttpStatusCode.BadRequest, "holder: is longer than 1000"),
            ($"leases?label={tooLong}", HttpStatusCode.BadRequest, "label: is longer than 256"),
            ("lease", HttpStatusCode.BadRequest, "lease_id: give either a lease_id or a request_id"),
            ("lease?leaseId=a&requestId=b", HttpStatusCode.BadRequest, "lease_id: give either a lease_id or a request_id"),
            ($"lease?requestId={tooLong}", HttpStatusCode.BadRequest, "request_id: is longer than 256"),
            ("lease?leaseId=nonsense", HttpStatusCode.NotFound, "lease_id: no live lease has this id"),
        ];

        foreach (var (path, status, message) in cases)
        {
            await AssertRefusedAsync(server.Caller, $"/v1/{path}", status, message);
        }
    }

    private static string LabelsOf(IEnumerable<ActiveLease> leases) => string.Join(' ', leases.Select(lease => lease.Label));

    private static async Task<ModifyResponse> ModifyAsync(Caller caller, ModifyRequest request)
    {
        var response = await caller.Admission.ModifyAsync(request);
        Assert.True(response.Modified);
        return response;
    }

    private static async Task AssertRefusedAsync(Caller caller, string path, HttpStatusCode status, string message)
    {
        using var response = await caller.Http.GetAsync(path);
        var body = JsonNode.Parse(await response.Content.ReadAsStringAsync())!;
        Assert.StartsWith(message, (string?)body["message"]);
        Assert.Equal(status, response.StatusCode);
    }
}
