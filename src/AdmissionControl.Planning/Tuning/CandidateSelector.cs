using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Selects the best of several plans by simulating them on the same arrivals. It works in stages of increasing length, and drops the
/// plans that are clearly behind after each one.
/// </summary>
internal static class CandidateSelector
{
    private const int Replications = 4;

    // A short stage is still influenced by the state that it started in, so a plan must be further behind to be dropped there.
    private static readonly Stage[] Stages =
    [
        new(Arrivals: 2_000, HoldingTimes: 0.1, Margin: 0.02),
        new(Arrivals: 20_000, HoldingTimes: 1, Margin: 0.005),
        new(Arrivals: 40_000, HoldingTimes: 3, Margin: 0.001),
        new(Arrivals: 200_000, HoldingTimes: 6, Margin: 0),
    ];

    /// <param name="plans">Plans for one model. The first is selected unless another is measurably better.</param>
    /// <param name="warmNetworks">Networks in a steady state to start from. If there are none, one is warmed up here.</param>
    public static Plan SelectBest(
        IReadOnlyList<Plan> plans, LinearBound bound, IReadOnlyList<SimulatedNetwork> warmNetworks, long seed, Job job)
    {
        var defaultPlan = plans[0];
        var timeScales = TimeScales.From(defaultPlan.Model);
        if (warmNetworks.Count == 0)
        {
            warmNetworks = [WarmUp(defaultPlan, timeScales, seed, job)];
        }

        var candidates = job.ParallelMap(plans.Count, index => CreateCandidate(plans[index], defaultPlan.Model, warmNetworks, seed));
        foreach (var stage in Stages)
        {
            if (candidates.Length <= 1)
            {
                return candidates[0].Plan;
            }

            job.Report($"simulating {candidates.Length} candidates");
            Simulate(candidates, timeScales.SecondsFor(stage.Arrivals, stage.HoldingTimes), bound, job);
            candidates = DropLosers(candidates, margin: stage.Margin * bound.Revenue);
        }

        // None of the remaining candidates is measurably behind the leader, so the default plan wins if it is among them.
        if (candidates[0].Plan == defaultPlan)
        {
            return defaultPlan;
        }

        return FindLeader(candidates).Plan;
    }

    private static SimulatedNetwork WarmUp(Plan plan, TimeScales timeScales, long seed, Job job)
    {
        var network = SimulatedNetwork.Create(plan.Model, seed, SeedOffsets.PlanSelectionWarmUp, routePolicy: new PlanRoutePolicy(plan));
        network.Run(Policies.Of(plan), timeScales.SecondsFor(arrivals: 2000, holdingTimes: 5), job.Stop);
        return network;
    }

    private static Candidate CreateCandidate(Plan plan, Model model, IReadOnlyList<SimulatedNetwork> warmNetworks, long seed)
    {
        var policy = Policies.Of(plan);
        var networks = new SimulatedNetwork[Replications];
        for (var replication = 0; replication < Replications; replication++)
        {
            var stream = SeedOffsets.PlanSelection + replication;
            networks[replication] = SimulatedNetwork.Create(model, seed, stream, routePolicy: new PlanRoutePolicy(plan));
            networks[replication].CopyLeasesFrom(warmNetworks[replication % warmNetworks.Count]);
        }

        return new Candidate(plan, policy, networks);
    }

    /// <summary>Continues every replication of every candidate, and stores the revenues in the candidates.</summary>
    private static void Simulate(Candidate[] candidates, double seconds, LinearBound bound, Job job)
    {
        job.ParallelFor(candidates.Length * Replications, run =>
        {
            var candidate = candidates[run / Replications];
            var replication = run % Replications;
            var statistics = candidate.Networks[replication].Run(candidate.Policy, seconds, job.Stop);
            candidate.Revenues[replication] = statistics.AdjustedRevenue(bound);
        });
    }

    /// <summary>Drops each candidate that is behind the leader by more than the margin, with 95% confidence.</summary>
    private static Candidate[] DropLosers(Candidate[] candidates, double margin)
    {
        var leader = FindLeader(candidates);
        return Array.FindAll(candidates, candidate =>
        {
            var lead = Estimate.OfDifference(leader.Revenues, candidate.Revenues);
            return lead.Mean - lead.HalfWidth <= margin;
        });
    }

    private static Candidate FindLeader(Candidate[] candidates) => candidates.MaxBy(candidate => candidate.Revenues.Average())!;

    /// <summary>The length of one stage, as arguments of <see cref="TimeScales.SecondsFor"/>, and its rule for dropping plans.</summary>
    /// <param name="Margin">How far a plan may be behind the leader, as a share of the bound.</param>
    private sealed record Stage(double Arrivals, double HoldingTimes, double Margin);

    /// <summary>A plan that is still being considered, with one simulated network for each replication.</summary>
    private sealed record Candidate(Plan Plan, Policy Policy, SimulatedNetwork[] Networks)
    {
        /// <summary>The revenue per second of each replication in the latest stage.</summary>
        public double[] Revenues { get; } = new double[Replications];
    }
}
