namespace AdmissionControl.Bandits;

/// <summary>
/// The priorities that minimise the holding cost of a multiclass queue in which served jobs may join another class.
/// The server takes the class with the highest priority first. See Niño-Mora's thesis, section 4.2.2, the undiscounted case.
/// </summary>
public static class Klimov
{
    // Probabilities that are meant to add up to 1 can fall short of it by a rounding error.
    private const double RoundingTolerance = 1e-12;

    /// <summary>
    /// Returns a class's priority under the cμ rule (Jacko 2009, example 1), which is optimal if every served job leaves.
    /// </summary>
    public static double CMu(JobClass job) => job.HoldingCost / job.ServiceTime;

    /// <summary>
    /// Computes each class's priority: the highest rate at which holding cost can be removed by serving one of its jobs, and
    /// continuing to serve that job in some of the classes that it joins.
    /// </summary>
    /// <param name="queue">The classes. Every job must leave eventually, which <see cref="Trapped"/> checks.</param>
    public static double[] Indices(IReadOnlyList<JobClass> queue)
    {
        var rewards = queue.Select(job => GetCostRemovedByService(job, queue)).ToArray();
        var times = queue.Select(job => job.ServiceTime).ToArray();
        var transitions = queue.Select(job => job.Next.ToArray()).ToArray();
        var exits = queue.Select(GetExitProbability).ToArray();
        return AdaptiveGreedy.ComputeIndices(rewards, times, transitions, exits);
    }

    /// <summary>Finds the positions of the classes from which a job can never leave the queue.</summary>
    public static IEnumerable<int> Trapped(IReadOnlyList<JobClass> queue)
    {
        // Search backwards from the classes that a job can leave directly. The classes that are never reached are trapped.
        var unreached = Enumerable.Range(0, queue.Count).ToList();
        var frontier = new Queue<int>();

        MoveToFrontier(position => GetExitProbability(queue[position]) > 0);
        while (frontier.TryDequeue(out var reached))
        {
            MoveToFrontier(position => queue[position].Next[reached] > 0);
        }

        return unreached;

        void MoveToFrontier(Predicate<int> canLeave)
        {
            foreach (var position in unreached.FindAll(canLeave))
            {
                frontier.Enqueue(position);
            }

            unreached.RemoveAll(canLeave);
        }
    }

    // The reward that the thesis gives to the adaptive greedy algorithm: hᵢ − Σⱼ pᵢⱼ hⱼ.
    private static double GetCostRemovedByService(JobClass job, IReadOnlyList<JobClass> queue)
    {
        var expectedCostAfter = job.Next.Zip(queue, (probability, next) => probability * next.HoldingCost).Sum();
        return job.HoldingCost - expectedCostAfter;
    }

    private static double GetExitProbability(JobClass job)
    {
        var remainder = 1 - job.Next.Sum();
        return remainder > RoundingTolerance ? remainder : 0;
    }
}
