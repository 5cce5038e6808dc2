using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Routes;

/// <summary>Tests the fluid bound against an exact linear program that has a variable for every path of every size of request.</summary>
public sealed class AllPathsBoundTests
{
    /// <param name="unit">Multiplies every amount, as writing a model in bit/s does.</param>
    /// <param name="money">Multiplies every value and cost.</param>
    /// <param name="decades">Each capacity and demand is also multiplied by its own power of ten, up to this one.</param>
    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1_000_000_000, 1e-9, 0)]
    [InlineData(1_000_000_000_000_000, 1e15, 0)]
    [InlineData(1, 1, 4)]
    [InlineData(1, 1, 12)]
    public void The_bound_is_the_optimum_over_all_paths(long unit, double money, int decades)
    {
        // A demand of 1e12 times the capacity magnifies the rounding of the prices, which can only raise the bound.
        var maxExcess = decades > 4 ? 1e-3 : 1e-5;
        List<string> failures = [];
        var seeds = Repository.Rounds("ADMISSION_SEEDS", byDefault: 200);
        for (var seed = 0; seed < seeds; seed++)
        {
            var model = new ModelSource(new Random(seed), unit, money, decades).Create();
            var optimum = ListAllPaths(model).Maximise();
            var bound = double.NaN;
            var error = Record.Exception(() => bound = LinearBound.Fluid(model).Revenue);
            var isRight = bound >= (1 - 1e-6) * optimum && bound <= (1 + maxExcess) * optimum;
            if (!isRight)
            {
                failures.Add($"seed {seed}: the bound is {bound} and the optimum {optimum} {error?.Message}");
            }
        }

        Assert.True(failures.Count == 0, $"{failures.Count} failures:\n{string.Join('\n', failures.Take(10))}");
    }

    [Fact]
    public void So_many_demands_that_they_are_routed_in_groups_have_the_same_bound()
    {
        const int Parts = 1600;
        for (var seed = 0; seed < 6; seed++)
        {
            var model = new ModelSource(new Random(seed), unit: 1, money: 1, decades: 0).Create();
            var parts = model.WithLoad(1.0 / Parts).Routing.Demands.SelectMany(demand => Enumerable.Repeat(demand, Parts));
            var divided = model.WithRouting(model.Routing with { Demands = [.. parts] });

            var optimum = ListAllPaths(model).Maximise();
            Assert.Equal(optimum, LinearBound.Fluid(divided).Revenue, 1e-5 * optimum);
        }
    }

    /// <summary>A variable is the mean units on a path, or the mean leases of a pattern. The first rows are those of the pools.</summary>
    private static ExactProgram ListAllPaths(Model model)
    {
        var program = new ExactProgram();
        foreach (var pool in model.Pools)
        {
            program.AddRow(pool.Capacity);
        }

        foreach (var type in model.RequestTypes)
        {
            var row = program.AddRow(type.ArrivalRate * type.HoldingSeconds);
            foreach (var pattern in type.Patterns)
            {
                var uses = pattern.Uses.ToDictionary(use => use.Pool, use => use.Units);
                uses[row] = 1;
                var cost = pattern.Uses.Sum(use => use.Units * model.Pools[use.Pool].Cost);
                program.AddColumn((type.Reward / type.HoldingSeconds) - cost, uses);
            }
        }

        foreach (var demand in model.Routing.Demands)
        {
            AddDemand(program, model, demand);
        }

        return program;
    }

    private static void AddDemand(ExactProgram program, Model model, RouteDemand demand)
    {
        var paths = SimplePaths.Between(model, demand.From, demand.To);
        var classes = model.Routing.Classes.Where(serviceClass => demand.Class is null || demand.Class == serviceClass.Name).ToList();
        foreach (var serviceClass in classes)
        {
            var classTraffic = demand.Traffic * serviceClass.Share / classes.Sum(other => other.Share);
            foreach (var size in serviceClass.Sizes)
            {
                var row = program.AddRow(classTraffic * size.Share / serviceClass.Sizes.Sum(other => other.Share));
                foreach (var path in paths.Where(path => path.All(hop => model.Pools[hop.Pool].Capacity >= size.Units)))
                {
                    var uses = path.ToDictionary(hop => hop.Pool, _ => 1L);
                    uses[row] = 1;
                    program.AddColumn(serviceClass.Value - path.Sum(hop => model.Pools[hop.Pool].Cost), uses);
                }
            }
        }
    }

    private sealed class ModelSource(Random random, long unit, double money, int decades)
    {
        public Model Create()
        {
            var pools = RandomGraphs.Pools(random, nodeCount: random.Next(3, 6), poolCount: random.Next(3, 9))
                .ConvertAll(pool => pool with { Capacity = Amount(random.Pick(0, 2, 5, 10, 30)) })
                .ConvertAll(pool => pool with { Cost = money * random.Pick(0, 0, 0.25, 1) });
            var nodes = new Model(pools, requestTypes: []).Graph.Nodes;
            pools.Add(new Pool("no ends", Amount(10)));

            var types = Enumerable.Range(0, random.Pick(0, 0, 1, 2)).Select(number => CreateType($"type{number}", pools.Count)).ToList();
            var classes = Enumerable.Range(0, random.Next(1, 3)).Select(number => CreateClass($"class{number}")).ToList();
            var demands = Enumerable.Range(0, random.Next(2, 5)).Select(_ => CreateDemand([.. nodes])).ToList();
            return new Model(pools, types, new Routing { Classes = [.. classes], Demands = [.. demands] });
        }

        private long Amount(long units) => units * unit * (long)Math.Pow(10, random.Next(decades + 1));

        private RouteClass CreateClass(string name)
        {
            SizeShare[] sizes = [new(random.Pick(1, 2) * unit, random.Next(1, 4)), new(random.Pick(5, 8, 50) * unit, random.Next(3))];
            return new RouteClass(name, [.. sizes]) { Value = money * random.Pick(0, 0.5, 1, 1, 4), Share = random.Next(1, 4) };
        }

        private RouteDemand CreateDemand(string[] nodes)
        {
            var (from, to) = RandomGraphs.TwoOf(random, nodes.Length);
            return new RouteDemand(nodes[from], nodes[to], Amount(random.Next(30)), random.Pick(null, null, "class0"));
        }

        private RequestType CreateType(string name, int poolCount)
        {
            var (first, second) = RandomGraphs.TwoOf(random, poolCount);
            Pattern[] patterns =
            [
                new("short", [new PoolUnits(random.Next(poolCount), 2 * unit)], HoldingSeconds: 2),
                new("long", [new PoolUnits(first, unit), new PoolUnits(second, unit)], HoldingSeconds: 2),
            ];
            return new RequestType(name, random.Next(1, 6), HoldingSeconds: 2, Reward: money * unit * random.Next(1, 9), [.. patterns]);
        }
    }
}
