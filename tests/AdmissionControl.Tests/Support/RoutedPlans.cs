using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests;

/// <summary>Creates small plans whose pools have ends, and requests for them.</summary>
internal static class RoutedPlans
{
    private const long NsPerMs = 1_000_000;

    /// <summary>
    /// From a to c there is a direct pool of 10, which takes 9 ms, and a detour through b of 100, which takes 2 ms. Nothing leads back, or
    /// to the island. The request type "flow" takes one unit of the detour, and lists its pools backwards.
    /// </summary>
    /// <param name="prefix">Starts each pool's name, so that two plans can have the same links under other names.</param>
    public static string TriangleJson(string prefix = "") => $$"""
        {
          "version": 2,
          "model": {
            "version": 2,
            "nodes": {"island": {"latitude": 1, "longitude": 1} },
            "pools": {
              "{{prefix}}a>c": {"from": "a", "to": "c", "capacity": 10, "latency": "9ms", "link": "direct", "attributes": {"port": "1"} },
              "{{prefix}}a>b": {"from": "a", "to": "b", "capacity": 100, "latency": "1ms", "attributes": {"port": "2"} },
              "{{prefix}}b>c": {"from": "b", "to": "c", "capacity": 100, "latency": "1ms"}
            },
            "classes": {"gold": {"value": 4, "holdingTime": 10}, "bulk": {"value": 1, "holdingTime": 10} },
            "requestTypes": {
              "flow": {
                "arrivalRate": 1, "holdingTime": 1, "reward": 1,
                "patterns": {"path": {"uses": {"{{prefix}}b>c": 1, "{{prefix}}a>b": 1} } }
              }
            }
          },
          "ranking": [{"requestType": "flow", "pattern": "path"}]
        }
        """;

    public static Plan Triangle(string prefix = "") => Parse(TriangleJson(prefix));

    public static Plan Parse(string json)
    {
        var (plan, faults) = PlanFile.Read(Plans.Text(json));
        Assert.True(plan is not null, string.Join('\n', faults));
        return plan;
    }

    /// <summary>A one-way pool that is named after its ends.</summary>
    public static Pool Arc(string from, string to, long capacity) =>
        new($"{from}>{to}", capacity) { Ends = new PoolEnds(from, to, PoolEnds.DefaultLink(from, to)) };

    /// <summary>A plan with no prices and no request types.</summary>
    public static Plan Of(params IEnumerable<Pool> pools) => new(new Model(pools, requestTypes: []), Ranking: []);

    /// <summary>
    /// Gives most pools of <see cref="Plans.RandomPlan"/> random ends, adds some more, and sometimes prices them. Names come from small
    /// sets, so a later plan may drop, move or rename what a lease uses.
    /// </summary>
    public static Plan RandomPlan(Random random)
    {
        var typed = Plans.RandomPlan(random);
        var extraPools = Enumerable.Range(random.Next(3), random.Next(6))
            .Select(number => new Pool($"extra{number}", Capacity: random.Next(20), Cost: random.Next(3) * 0.05));
        List<Pool> pools = [.. typed.Model.Pools.Concat(extraPools).Select(pool => pool with { Ends = RandomEnds(random, pool.Name) })];
        if (pools.TrueForAll(pool => pool.Ends is null))
        {
            return typed;
        }

        var classes = Enumerable.Range(random.Next(2), random.Next(1, 3))
            .Select(number => new RouteClass($"class{number}", [new SizeShare(1, 1)]) { Value = random.Next(1, 4) });
        var model = new Model(pools, typed.Model.RequestTypes, new Routing { Classes = [.. classes] });
        var plan = new Plan(model, typed.Ranking);
        if (random.Next(2) == 0)
        {
            return plan;
        }

        return plan with { Prices = [.. pools.Select(pool => pool.Ends is null ? PriceCurve.Zero : new(3, [random.Next(4), 0]))] };
    }

    /// <summary>Terms for a <see cref="RandomPlan"/>. They sometimes name what it does not have.</summary>
    public static RouteTerms RandomTerms(Random random)
    {
        var nodes = ShuffledNodes(random);
        var serviceClass = random.Next(3) == 0 ? $"class{random.Next(3)}" : "";
        var terms = new RouteTerms(nodes[0], nodes[1], Bandwidth: random.Next(1, 4), serviceClass);
        if (random.Next(3) > 0)
        {
            return terms;
        }

        var limits = new RouteLimits
        {
            MaxHops = random.Next(2) == 0 ? random.Next(1, 4) : null,
            MaxLatencyNs = random.Next(2) == 0 ? random.Next(5) * NsPerMs : null,
            AvoidLinks = random.Next(3) == 0 ? [$"link-pool{random.Next(3)}"] : [],
            AvoidNodes = random.Next(3) == 0 ? [nodes[2]] : [],
        };
        return terms with { Limits = limits };
    }

    /// <summary>Everything that a grant holds, as text, so that a grant can be compared with its copy from a store.</summary>
    public static string Describe(Grant grant)
    {
        var extra = grant.ExtraPaths;
        var paths = string.Join("; ", new[] { grant.Hops, extra.Return, extra.Backup, extra.BackupReturn }.Select(Describe));
        var uses = string.Concat(grant.Uses);
        var description = $"{grant.RequestType} {grant.Pattern} {uses} [{paths}] {grant.Label} {Describe(grant.Route)}";
        if (grant.Modification is not { } change)
        {
            return description;
        }

        var old = change.Old is null ? "" : Describe(change.Old);
        return $"{description} {change.Revision} {change.Fingerprint} {change.WasWithoutRoom} {Describe(change.FirstTerms)} [{old}]";
    }

    /// <summary>A request from a to c.</summary>
    public static DecideRequest Request(long bandwidth, string requestId = "") =>
        new() { Source = "a", Target = "c", Bandwidth = bandwidth, RequestId = requestId };

    public static string PoolsOf(IEnumerable<Hop> hops) => string.Join(' ', hops.Select(hop => hop.Pool));

    private static string Describe(GrantedHop[] hops) =>
        string.Join(", ", hops.Select(hop => $"{hop.Pool} {hop.Link} {hop.From}>{hop.To} {string.Concat(hop.Attributes)}"));

    private static string Describe(RouteTerms? terms)
    {
        if (terms is null)
        {
            return "";
        }

        string[] names = [.. terms.Limits.AvoidLinks, "|", .. terms.Limits.AvoidNodes, "|", .. terms.Path?.Pools ?? []];
        return $"{terms} {string.Join(' ', names)}";
    }

    private static PoolEnds? RandomEnds(Random random, string pool)
    {
        if (random.Next(6) == 0)
        {
            return null;
        }

        var nodes = ShuffledNodes(random);
        return new PoolEnds(nodes[0], nodes[1], $"link-{pool}")
        {
            TwoWay = random.Next(2) == 0,
            LatencyNs = random.Next(3) * NsPerMs,
            Attributes = random.Next(2) == 0 ? [KeyValuePair.Create("port", $"{random.Next(2)}")] : [],
        };
    }

    private static string[] ShuffledNodes(Random random)
    {
        string[] nodes = ["a", "b", "c", "d"];
        random.Shuffle(nodes);
        return nodes;
    }
}
