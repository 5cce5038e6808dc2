using Admission.V1;
using AdmissionControl.Core;

namespace AdmissionControl.Tests;

/// <summary>A network with two ways across, and short forms of the calls about links and leases.</summary>
internal static class LinkCalls
{
    /// <summary>
    /// From a to c there is the link "direct", and a detour through b over "a-b" and "b-c". Each link has a pool each way. The request
    /// type "flow" takes the direct link if it can, and otherwise the detour.
    /// </summary>
    public static Plan Ring(long capacity = 1_000_000) => RoutedPlans.Parse($$"""
        {
          "version": 2,
          "model": {
            "version": 2,
            "pools": {
              "a>c": {"from": "a", "to": "c", "capacity": {{capacity}}, "link": "direct"},
              "c>a": {"from": "c", "to": "a", "capacity": {{capacity}}, "link": "direct"},
              "a>b": {"from": "a", "to": "b", "capacity": {{capacity}} },
              "b>a": {"from": "b", "to": "a", "capacity": {{capacity}} },
              "b>c": {"from": "b", "to": "c", "capacity": {{capacity}} },
              "c>b": {"from": "c", "to": "b", "capacity": {{capacity}} }
            },
            "requestTypes": {
              "flow": {
                "arrivalRate": 1, "holdingTime": 1, "reward": 1,
                "patterns": {"short": {"uses": {"a>c": 1} }, "long": {"uses": {"a>b": 1, "b>c": 1} } }
              }
            }
          },
          "ranking": [{"requestType": "flow", "pattern": "short"}, {"requestType": "flow", "pattern": "long"}]
        }
        """);

    /// <summary>The same network without the link "direct", the way back or the request type.</summary>
    public static Plan DetourAlone() => RoutedPlans.Of(RoutedPlans.Arc("a", "b", 100), RoutedPlans.Arc("b", "c", 100));

    /// <summary>Asks for one unit from a to c, which must be granted.</summary>
    public static async Task<DecideResponse> GrantAsync(this Caller caller, Action<DecideRequest>? change = null)
    {
        var request = RoutedPlans.Request(1);
        change?.Invoke(request);
        var grant = await caller.Admission.DecideAsync(request);
        Assert.True(grant.Admitted, $"{grant.Reason}");
        return grant;
    }

    /// <summary>Makes the same request many times, in batches.</summary>
    /// <returns>The ids of the leases.</returns>
    public static async Task<List<string>> GrantManyAsync(this Caller caller, int count, DecideRequest request)
    {
        using var exchange = caller.Admission.Exchange(cancellationToken: Eventually.Cancel);
        List<string> leaseIds = [];
        foreach (var batch in Enumerable.Repeat(new Operation { Decide = request }, count).Chunk(1000))
        {
            await exchange.RequestStream.WriteAsync(new ExchangeRequest { Operations = { batch } });
            Assert.True(await exchange.ResponseStream.MoveNext(Eventually.Cancel));
            leaseIds.AddRange(exchange.ResponseStream.Current.Outcomes.Select(outcome => outcome.Decide.LeaseId));
        }

        Assert.DoesNotContain("", leaseIds);
        return leaseIds;
    }

    public static async Task<SetLinkStateResponse> SetLinkAsync(this Caller caller, string link, bool up) =>
        await caller.Operator.SetLinkStateAsync(new() { Link = link, Up = up }, cancellationToken: Eventually.Cancel);

    public static async Task<SetLinkStateResponse> SetNodeAsync(this Caller caller, string node, bool up) =>
        await caller.Operator.SetLinkStateAsync(new() { Node = node, Up = up }, cancellationToken: Eventually.Cancel);

    public static async Task<ActiveLease> GetLeaseAsync(this Caller caller, string leaseId)
    {
        var response = await caller.Operator.GetLeaseAsync(new() { LeaseId = leaseId }, cancellationToken: Eventually.Cancel);
        return response.Lease;
    }

    public static async Task RevokeAsync(this Caller caller, params IEnumerable<string> leaseIds) =>
        await caller.Operator.RevokeLeasesAsync(new() { LeaseIds = { leaseIds } }, cancellationToken: Eventually.Cancel);
}
