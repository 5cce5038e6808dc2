using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Tests.Planning;

/// <summary>Tests the two methods from Fu, Moran and Taylor (2021): the fixed-point iteration and the closed form.</summary>
public sealed class PaperMethodTests
{
    private static readonly double[] SixPoolsGamma = [567.0613, 580.0325, 414.8884, 569.3088, 644.3428, 410.8289];

    [Fact]
    public void Six_pools_converges_to_the_reference_prices()
    {
        var result = FixedPoint.Solve(Repository.Model("six-pools"), new FixedPointOptions());
        Assert.True(result.Converged && result.Decomposable);
        Assert.Equal(SixPoolsGamma, result.Plan.Gamma.Select(price => Math.Round(price, 4)));
        Assert.Equal(11748.7610, result.RelaxedRevenue, 0.001);
    }

    /// <summary>At the fixed point critical patterns tie with their blocks, and rounding must not break those ties.</summary>
    [Theory]
    [InlineData(10)]
    [InlineData(50)]
    public void Six_pools_keeps_its_ranking_at_every_scale(int scale)
    {
        var model = Repository.Model("six-pools");
        Assert.Equal(Ranking(model), Ranking(model.Scale(scale)));

        static IEnumerable<(int, int?)> Ranking(Model model) =>
            FixedPoint.Solve(model, new FixedPointOptions()).Plan.Ranking.Select(entry => (entry.RequestType, entry.Pattern));
    }

    [Fact]
    public void The_closed_form_agrees_with_the_iteration_where_proposition_4_holds()
    {
        var closedForm = new ClosedForm(Repository.Model("six-pools"));
        Assert.True(closedForm.WeaklyCoupled && closedForm.HeavyTraffic);
        Assert.Equal(SixPoolsGamma, closedForm.ToPlan(0).Gamma.Select(price => Math.Round(price, 4)));
    }

    [Fact]
    public void The_closed_form_refuses_a_coupled_model_and_names_the_pattern()
    {
        var error = Assert.Throws<PlanningException>(() => new ClosedForm(Repository.Model("three-links")).ToPlan(0));
        Assert.Contains("pattern \"detour\" of \"narrow\"", error.Message);
    }

    [Fact]
    public void An_iteration_that_does_not_settle_says_so()
    {
        var result = FixedPoint.Solve(Repository.Model("abilene-10g"), new FixedPointOptions { Rounds = 50 });
        Assert.Equal((false, false, 50), (result.Converged, result.Decomposable, result.RoundsRun));
    }

    [Fact]
    public void Epsilon_raises_headroom_with_rank()
    {
        var plan = FixedPoint.Solve(Repository.Model("one-link"), new FixedPointOptions { Epsilon = 0.1 }).Plan;
        Assert.Equal([0, 2], plan.Ranking.Where(entry => entry.Pattern is not null).Select(entry => entry.HeadroomIn(0)));
    }
}
