using System.Collections.Immutable;
using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Formats;

/// <summary>Writes random models and plans of version 2, with awkward names, and reads them again.</summary>
public sealed class RoutedRoundTripTests
{
    private static readonly string[] Names =
    [
        "null", "Null", "~", "1e3", "0x1F", "007", "10G", "true", "no", "<<", "=", "-", "?", "---", "...", "a: b", "a:", ":a", "a #b", "*a",
        "&a", "!a", "%a", "@a", "|", ">", "[a]", "{a}", "a,b", "a?", "'", "\"", "it's", "\\n", " ", " a", "a ", "a\nb", "a\r\nb", "a\n",
        "\t", "\u0085", "\u2028", "\uFEFF", "\0", "東京", "Köln", "القاهرة", "😀", "10.0.0.1", "fe80::1", new string('x', 1000),
    ];

    [Fact]
    public void A_model_is_the_same_after_YAML()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var model = RandomModel(new Random(seed));
            var yaml = Encoding.UTF8.GetString(ModelFile.Write(model));

            var (copy, faults) = ModelFile.Read(Plans.Text(yaml));

            Assert.True(copy is not null, $"seed {seed}: {string.Join('\n', faults)}\n{yaml}");
            Assert.Equal(Describe(model), Describe(copy), StringComparer.Ordinal);
        }
    }

    [Fact]
    public void A_plan_is_the_same_after_JSON()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var model = RandomModel(random);
            var plan = new Plan(model, Ranking: []);
            if (random.Next(4) > 0)
            {
                plan = plan with { Prices = [.. model.Pools.Select(_ => random.Pick(PriceCurve.Zero, RandomCurve(random)))] };
            }

            var copy = PlanFile.Read(new SourceFile("plan.json", PlanFile.Write(plan))).Valid();

            Assert.Equal(Describe(model), Describe(copy.Model), StringComparer.Ordinal);
            Assert.Equal(plan.Prices.Select(curve => curve.Step), copy.Prices.Select(curve => curve.Step));
            Assert.Equal(plan.Prices.SelectMany(curve => curve.Prices), copy.Prices.SelectMany(curve => curve.Prices));
        }
    }

    /// <summary>Lists all that a model holds. A record prints each of its members but its lists, so those are added.</summary>
    private static List<string> Describe(Model model) =>
    [
        model.Routing.Unit ?? "no unit",
        .. model.Pools.Select(pool => $"{pool} {pool.Ends}"),
        .. model.Pools.Select(pool => $"{string.Join('/', pool.Ends!.RiskGroups)} {string.Concat(pool.Ends.Attributes)}"),
        .. model.Routing.Nodes.Select(node => $"{node} {string.Concat(node.Attributes)}"),
        .. model.Routing.Classes.Select(serviceClass => $"{serviceClass} {string.Concat(serviceClass.Sizes)}"),
        .. model.Routing.Demands.Select(demand => $"{demand}"),
    ];

    private static Model RandomModel(Random random)
    {
        var nodes = DistinctNames(random, count: 4);
        var links = DistinctNames(random, count: 3);
        var pools = DistinctNames(random, count: 3).Select((name, hop) => RandomPool(random, name, nodes[hop], nodes[hop + 1], links[hop]));
        var classes = DistinctNames(random, count: 2);
        var routing = new Routing
        {
            Unit = random.Pick(null, "Mbit/s", random.Pick(Names)),
            Nodes = [.. nodes.Take(random.Next(4)).Select(name => RandomNode(random, name))],
            Classes = [.. classes.Select(name => RandomClass(random, name))],
            Demands = [.. nodes.Skip(random.Next(1, 5)).Select(to => RandomDemand(random, nodes[0], to, classes))],
        };
        return new Model(pools, requestTypes: [], routing);
    }

    private static Pool RandomPool(Random random, string name, string from, string to, string link)
    {
        var ends = new PoolEnds(from, to, random.Pick(link, PoolEnds.DefaultLink(from, to)))
        {
            TwoWay = random.Next(2) == 0,
            LatencyNs = random.Pick(0, 1, random.NextInt64(RoutingLimits.MaxLatencyNs), RoutingLimits.MaxLatencyNs),
            RiskGroups = [.. DistinctNames(random, random.Next(3))],
            Attributes = RandomAttributes(random),
        };
        return new Pool(name, random.Pick(0, 10, long.MaxValue), RandomAmount(random)) { Ends = ends };
    }

    private static NodeDetails RandomNode(Random random, string name) => new(name)
    {
        Latitude = random.Pick<double?>(null, -90, random.NextDouble()),
        Longitude = random.Pick<double?>(null, 0, 180),
        Attributes = RandomAttributes(random),
    };

    private static RouteClass RandomClass(Random random, string name) =>
        new(name, [new SizeShare(random.Next(1, 100), 0.1), new SizeShare(long.MaxValue, RandomAmount(random))])
        {
            Value = RandomAmount(random),
            Share = 1 + random.NextDouble(),
            HoldingSeconds = random.Pick(1e-9, 0.1, 60, 1e18),
            AlwaysAdmit = random.Next(2) == 0,
        };

    private static RouteDemand RandomDemand(Random random, string from, string to, string[] classes) =>
        new(from, to, RandomAmount(random), random.Pick(null, random.Pick(classes)));

    private static PriceCurve RandomCurve(Random random) => new(random.Pick(1, 50, long.MaxValue), [RandomAmount(random), 0.1]);

    private static double RandomAmount(Random random) => random.Pick(0, 1e-300, random.NextDouble(), 1e18);

    private static ImmutableArray<KeyValuePair<string, string>> RandomAttributes(Random random) =>
        [.. DistinctNames(random, random.Next(3)).Select(name => KeyValuePair.Create(name, random.Pick([.. Names, ""])))];

    private static string[] DistinctNames(Random random, int count)
    {
        string[] names = [.. Names];
        random.Shuffle(names);
        return names[..count];
    }
}
