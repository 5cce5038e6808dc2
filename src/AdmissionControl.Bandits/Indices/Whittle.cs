namespace AdmissionControl.Bandits;

/// <summary>
/// Whittle indices and the test of indexability, in O(n³). Jacko (2011) defines both in definition 5.1, and the algorithm
/// follows Gast, Gaujal and Khun (2023).
/// </summary>
/// <remarks>
/// The charge for being active starts at −∞, where it is best to be active in every state. As the charge rises, the optimal policy
/// switches one state at a time. A state's index is the charge at which it turns passive. If a state later turns active again,
/// the competitor is not indexable.
/// </remarks>
public static class Whittle
{
    // Two charges are tied if their relative difference is at most this.
    private const double TieTolerance = 1e-9;

    // The limit is extrapolated from discounts this far and twice this far below 1.
    // A smaller gap would lose more accuracy to rounding than it gains.
    private const double DiscountGap = 1e-5;

    // An index whose limit is infinite doubles when the gap is halved, and any other hardly changes. This ratio separates the two.
    private const double DivergenceRatio = 1.5;

    /// <summary>Computes a competitor's indices, or finds the state that shows that it has none.</summary>
    /// <param name="discount">The discount factor, or 1 for the long-run average.</param>
    public static Indexing Of(Competitor competitor, double discount)
    {
        if (SweepCharge(competitor, discount) is { } indexing)
        {
            return indexing;
        }

        // The long-run average has no answer for this competitor by itself, so it is approached through discounts near 1.
        return ComputeUndiscountedLimit(competitor);
    }

    /// <returns>Null if the discount is 1 and some policy has several recurrent classes, or some state never turns passive.</returns>
    private static Indexing? SweepCharge(Competitor competitor, double discount)
    {
        var advantages = Advantages.CreateAllActive(competitor, discount);
        if (advantages is null)
        {
            return null;
        }

        // A state's index is infinite for as long as the state is active.
        var indices = Enumerable.Repeat(double.PositiveInfinity, competitor.States).ToArray();
        var rewardScale = competitor.MaxAbsoluteReward;
        while (advantages.FindNextSwitch() is { } next)
        {
            var (state, charge) = next;
            if (advantages.IsActive(state))
            {
                // Adding zero turns −0 into 0.
                indices[state] = charge + 0.0;
            }
            else if (IsClearlyAbove(charge, indices[state], rewardScale))
            {
                return new Indexing([], new Reversal(state, PassiveFrom: indices[state], ActiveAgainFrom: charge));
            }
            else
            {
                // Among tied states, one can turn passive and then active at the same charge. That is not a reversal.
                indices[state] = double.PositiveInfinity;
            }

            if (!advantages.TrySwitch(state))
            {
                return null;
            }
        }

        // Under the long-run average, a state may stay active only because its actions tie at every charge. The limit decides that.
        if (discount == 1 && indices.Contains(double.PositiveInfinity))
        {
            return null;
        }

        return new Indexing(indices);
    }

    private static bool IsClearlyAbove(double charge, double earlierCharge, double rewardScale) =>
        charge - earlierCharge > TieTolerance * (rewardScale + Math.Abs(charge));

    // Estimates the limit of the discounted indices as the discount tends to 1.
    private static Indexing ComputeUndiscountedLimit(Competitor competitor)
    {
        // A sweep gives null only at a discount of 1.
        var near = SweepCharge(competitor, 1 - DiscountGap)!;
        var far = SweepCharge(competitor, 1 - (2 * DiscountGap))!;
        if (!near.IsIndexable || !far.IsIndexable)
        {
            return near with { IsLimit = true };
        }

        var rewardScale = competitor.MaxAbsoluteReward;
        var limits = near.Indices.Zip(far.Indices, (nearIndex, farIndex) => Extrapolate(nearIndex, farIndex, rewardScale));
        return new Indexing([.. limits]) { IsLimit = true };
    }

    private static double Extrapolate(double nearIndex, double farIndex, double rewardScale)
    {
        var diverges = Math.Abs(nearIndex) > Math.Max(rewardScale, DivergenceRatio * Math.Abs(farIndex));
        if (diverges)
        {
            return double.CopySign(double.PositiveInfinity, nearIndex);
        }

        // Richardson extrapolation cancels the part of the error that is linear in the gap.
        return (2 * nearIndex) - farIndex;
    }
}
