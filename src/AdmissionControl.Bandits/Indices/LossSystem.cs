namespace AdmissionControl.Bandits;

/// <summary>
/// A birth-death chain that admits Poisson arrivals while active, serves all its jobs at once, and has a cost that is convex
/// in their number. Its optimal policies are thresholds, so its Whittle indices take only O(n). With n jobs the index is
/// arrival rate × reward − load × <see cref="Margin.Cost"/>, and it never rises with n.
/// </summary>
public static class LossSystem
{
    /// <summary>Lists the margin of admitting an arrival that finds 0, 1, 2, ... jobs. The sequence is infinite.</summary>
    /// <param name="load">The arrival rate times the mean time that a job stays.</param>
    /// <param name="costOfOneMore">Given a number of jobs, returns what one more adds to the cost per second.</param>
    public static IEnumerable<Margin> Margins(double load, Func<int, double> costOfOneMore)
    {
        // The probability that an arrival is refused under the current threshold.
        var blocking = 1.0;

        // How far the number of jobs and the cost of a full system lie above their means under the current threshold.
        // Tracking these differences needs no subtraction, so no precision is lost to cancellation.
        var jobsAboveMean = 0.0;
        var costAboveMean = 0.0;

        for (var jobs = 0; ; jobs++)
        {
            // A full system has one more job under the new threshold. The means are still those of the old one.
            var newThreshold = jobs + 1;
            jobsAboveMean += 1;
            costAboveMean += costOfOneMore(jobs);

            // The denominator of the Erlang B recursion, B(n + 1) = load × B(n) / (n + 1 + load × B(n)).
            var denominator = newThreshold + (load * blocking);
            yield return new Margin(Share: blocking * jobsAboveMean / denominator, Cost: costAboveMean / jobsAboveMean);

            // Move the blocking probability and the means to the new threshold.
            var admittedShare = newThreshold / denominator;
            blocking = load * blocking / denominator;
            jobsAboveMean *= admittedShare;
            costAboveMean *= admittedShare;
        }
    }
}
