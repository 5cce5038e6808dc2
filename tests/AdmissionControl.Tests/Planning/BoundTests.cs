using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Planning;

/// <summary>Tests the linear bounds and the exact solver. The expected values come from an independent prototype.</summary>
public sealed class BoundTests
{
    [Theory]
    [InlineData("one-link", 44, 42.631579)]
    [InlineData("three-links", 8, 5.25)]
    [InlineData("two-queues", 12.25, 9)]
    [InlineData("six-pools", 12336.1989, 11748.7610)]
    [InlineData("abilene-10g", 144.981958, 131.280947)]
    [InlineData("sndlib/abilene", 3770.55976, 3473.00660)]
    [InlineData("sndlib/geant", 11951.2950, 11169.0051)]
    [InlineData("sndlib/germany50", 20656.9241, 18226.7145)]
    [InlineData("sndlib/nobel-us", 6085.87686, 5806.31019)]
    [InlineData("sndlib/polska", 1132.14574, 1090.83280)]
    public void Both_linear_bounds_match_the_reference(string name, double fluid, double reserving)
    {
        var model = Repository.Model(name);
        Assert.Equal(fluid, LinearBound.Fluid(model).Revenue, 1e-6 * fluid);
        Assert.Equal(reserving, LinearBound.Reserving(model).Revenue, 1e-6 * reserving);
    }

    [Theory]
    [InlineData("one-link", 1, 39.282274)]
    [InlineData("one-link", 4, 168.749617)]
    [InlineData("three-links", 1, 4.411765)]
    [InlineData("three-links", 4, 25.061388)]
    [InlineData("two-queues", 1, 7.609091)]
    [InlineData("two-queues", 4, 39.807190)]
    public void The_exact_optimum_matches_the_reference(string name, int scale, double optimum) =>
        Assert.Equal(optimum, ExactSolver.For(Repository.Model(name).Scale(scale))!.Optimum(Eventually.Cancel), 1e-6 * optimum);

    [Fact]
    public void The_duals_of_the_relaxation_are_the_prices_of_the_fixed_point()
    {
        var model = Repository.Model("six-pools");
        Assert.Equal(
            FixedPoint.Solve(model, new FixedPointOptions()).Plan.Gamma.Select(price => Math.Round(price, 4)),
            LinearBound.Reserving(model).Gamma.Select(price => Math.Round(price, 4)));
    }

    [Fact]
    public void On_random_models_the_duals_prove_the_bound_and_no_plan_beats_the_optimum()
    {
        var solved = 0;
        for (var seed = 0; seed < 150; seed++)
        {
            var plan = Plans.RandomPlan(new Random(seed));
            var model = plan.Model;
            var bound = LinearBound.Fluid(model);
            Assert.Equal(bound.Revenue, DualObjective(model, bound), 1e-7);

            if (ExactSolver.For(model, mostWork: 3e6) is { } exact)
            {
                Assert.InRange(exact.Optimum(Eventually.Cancel), exact.RevenueOf(plan, Eventually.Cancel) - 1e-6, bound.Revenue + 1e-6);
                solved++;
            }
        }

        Assert.InRange(solved, 50, 150);
    }

    [Fact]
    public void A_large_state_space_is_refused()
    {
        Assert.Null(ExactSolver.For(Repository.Model("abilene-10g")));
        Assert.Null(ExactSolver.For(new Model([new Pool("link", long.MaxValue)], Plans.Link(1).Model.RequestTypes)));
    }

    /// <summary>The value of all capacity and all arrivals at the dual prices. By strong duality it equals the bound.</summary>
    private static double DualObjective(Model model, LinearBound bound)
    {
        var capacityValue = model.Pools.Select((pool, position) => pool.Capacity * bound.Gamma[position]).Sum();
        var arrivalValue = model.RequestTypes.Select((type, position) => type.ArrivalRate * bound.Surplus(position)).Sum();
        return capacityValue + arrivalValue;
    }
}
