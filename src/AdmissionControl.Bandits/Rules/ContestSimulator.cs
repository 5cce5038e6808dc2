namespace AdmissionControl.Bandits;

/// <summary>
/// Estimates the value of a rule by simulation, for a contest that is too large to solve. Runs are seeded by their number, so
/// results are repeatable and every rule is compared on the same random numbers.
/// </summary>
internal static class ContestSimulator
{
    // The work of one estimate. A unit is one transition of a small competitor. Drawing the next state takes longer when there
    // are many, so a transition costs one more unit for every StatesPerWorkUnit states.
    private const double WorkBudget = 4e6;
    private const double StatesPerWorkUnit = 50;

    private const int MinRuns = 30;
    private const int MaxRuns = 100_000;

    // The quantile of Student's t distribution for a 95% confidence interval from MinRuns runs.
    private const double StudentTQuantile = 2.05;

    // A discounted run ends once the weight of a period has fallen to this.
    private const double NegligibleWeight = 1e-5;

    /// <returns>The mean value of the runs, and the half-width of its 95% confidence interval.</returns>
    public static (double Mean, double HalfWidth) Estimate(Contest contest, PriorityRule rule, CancellationToken stop)
    {
        var workPerPeriod = contest.Competitors.Sum(competitor => 1 + (competitor.States / StatesPerWorkUnit));
        var totalPeriods = WorkBudget / workPerPeriod;
        var periodsPerRun = ChooseRunLength(contest, maxPeriods: totalPeriods / MinRuns);
        var runs = Math.Clamp((int)(totalPeriods / periodsPerRun), MinRuns, MaxRuns);

        var values = new double[runs];
        for (var run = 0; run < runs; run++)
        {
            stop.ThrowIfCancellationRequested();
            values[run] = SimulateRun(contest, rule, periodsPerRun, new Random(run));
        }

        var mean = values.Average();
        var variance = values.Sum(value => (value - mean) * (value - mean)) / (runs - 1);
        var standardError = Math.Sqrt(variance / runs);
        return (mean, StudentTQuantile * standardError);
    }

    private static int ChooseRunLength(Contest contest, double maxPeriods)
    {
        if (!contest.IsDiscounted)
        {
            return (int)maxPeriods;
        }

        var periodsUntilNegligible = Math.Log(NegligibleWeight) / Math.Log(contest.Discount);
        return (int)Math.Clamp(periodsUntilNegligible, 1, maxPeriods);
    }

    private static double SimulateRun(Contest contest, PriorityRule rule, int periods, Random random)
    {
        int[] states = [.. contest.Competitors.Select(competitor => competitor.Start)];
        var secondHalfStart = periods / 2;
        var secondHalfLength = periods - secondHalfStart;

        var weight = 1.0;
        var discountedTotal = 0.0;
        var secondHalfMean = 0.0;
        for (var period = 0; period < periods; period++)
        {
            var reward = SimulatePeriod(contest, rule, states, random);
            discountedTotal += weight * reward;
            weight *= contest.Discount;
            if (period >= secondHalfStart)
            {
                secondHalfMean += reward / secondHalfLength;
            }
        }

        // The periods after the run are valued at the mean reward of its second half. Under the long-run average only they count.
        var valueAfterRun = weight * secondHalfMean * contest.Horizon;
        if (!contest.IsDiscounted)
        {
            return valueAfterRun;
        }

        return discountedTotal + valueAfterRun;
    }

    // Moves every competitor to its next state, in place, and returns the total reward of the period.
    private static double SimulatePeriod(Contest contest, PriorityRule rule, int[] states, Random random)
    {
        var isActive = rule.Choose(states);

        var reward = 0.0;
        for (var position = 0; position < states.Length; position++)
        {
            var dynamics = contest.Competitors[position].When(isActive[position]);
            var state = states[position];
            reward += dynamics.Rewards[state];
            states[position] = DrawState(dynamics.Transitions[state], random);
        }

        return reward;
    }

    private static int DrawState(double[] probabilities, Random random)
    {
        var remaining = random.NextDouble();
        for (var state = 0; state < probabilities.Length; state++)
        {
            remaining -= probabilities[state];
            if (remaining < 0)
            {
                return state;
            }
        }

        // Rounding can leave the sum of the probabilities just below the number that was drawn.
        return Array.FindLastIndex(probabilities, probability => probability > 0);
    }
}
