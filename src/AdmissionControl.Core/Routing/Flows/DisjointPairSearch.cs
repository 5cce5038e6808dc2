namespace AdmissionControl.Core;

/// <summary>
/// Finds two paths within a request's limits that share no link or risk group. Only one thread may use an instance at a time.
/// </summary>
/// <remarks>
/// <para>
/// It starts with the lightest pair that shares no link. If there is none, or that pair meets the limits and shares no risk group, the
/// answer is exact. Otherwise the problem is NP-hard, and a bounded search by conflicts follows. That may return a pair that is not the
/// lightest, and if it runs out of steps it may miss a pair. It never returns one that shares a risk or passes a limit.
/// </para>
/// <para>
/// Each step takes the lightest main path that avoids some risks, and looks for its backup. If there is none, the step finds a risk that
/// stands in the way. One path of any pair must avoid that risk, so the step adds one more step for each of the two.
/// </para>
/// </remarks>
internal sealed class DisjointPairSearch(RoutingGraph graph, SharedRisks risks)
{
    private const int MaxSteps = 64;

    // The steps times the arcs of the graph. A larger graph gets fewer steps, because the search holds up every other decision.
    private const int MaxWork = 200_000;

    // Under a limit on hops or latency, one search for a path may take about this many times the work.
    private const int WorkFactorOfLimits = 8;

    private readonly SuurballeSearch _suurballe = new(graph);
    private readonly PathSearch _search = new(graph);
    private readonly bool[] _isAvoided = new bool[risks.Count];
    private readonly bool[] _isOnMainPath = new bool[risks.Count];

    /// <returns>The pair, with its lighter path as the main one, or null if none was found.</returns>
    public PathPair? FindPair(RouteRequest request, ArcTable weights)
    {
        if (_suurballe.Find(request.Source, request.Target, weights) is not { } lightest)
        {
            return null;
        }

        var pathsWithinLimits = new[] { lightest.Main, lightest.Backup }.Where(path => request.AllowsLengthOf(path, graph)).ToList();
        if (pathsWithinLimits.Count == 2 && !risks.SharedBy(lightest.Main, lightest.Backup).Any())
        {
            return lightest;
        }

        var candidates = pathsWithinLimits.ConvertAll(path => PairWithBackup(request, weights, path));
        candidates.Add(SearchByConflicts(request, weights));
        return candidates.OfType<PathPair>().MinBy(pair => SumWeights(pair.Main, weights) + SumWeights(pair.Backup, weights));
    }

    /// <summary>Finds a light backup for a path. It finds one whenever there is one.</summary>
    public int[]? FindBackup(RouteRequest request, ArcTable weights, int[] main) => FindAvoiding(request, weights, risks.OfPath(main));

    private static void Mark(bool[] marks, IEnumerable<int> markedRisks)
    {
        Array.Clear(marks);
        foreach (var risk in markedRisks)
        {
            marks[risk] = true;
        }
    }

    private PathPair? SearchByConflicts(RouteRequest request, ArcTable weights)
    {
        Queue<Step> steps = new([new Step(MainAvoids: [], BackupAvoids: [])]);
        var maxSteps = MaxStepsFor(request);
        for (var count = 0; count < maxSteps && steps.TryDequeue(out var step); count++)
        {
            if (FindAvoiding(request, weights, step.MainAvoids) is not { } main)
            {
                continue;
            }

            if (PairWithBackup(request, weights, main) is { } pair)
            {
                return pair;
            }

            if (FindConflict(request, weights, main, step.BackupAvoids) is not { } risk)
            {
                continue;
            }

            steps.Enqueue(step with { MainAvoids = [.. step.MainAvoids, risk] });

            // At first the two paths could change places, so the other step would only mirror this one.
            if (count > 0)
            {
                steps.Enqueue(step with { BackupAvoids = [.. step.BackupAvoids, risk] });
            }
        }

        return null;
    }

    private int MaxStepsFor(RouteRequest request)
    {
        var workFactor = request.MaxHops is null && request.MaxLatencyNs is null ? 1 : WorkFactorOfLimits;
        return Math.Clamp(MaxWork / (workFactor * graph.Arcs.Length), 1, MaxSteps);
    }

    private PathPair? PairWithBackup(RouteRequest request, ArcTable weights, int[] path)
    {
        if (FindBackup(request, weights, path) is not { } other)
        {
            return null;
        }

        return SumWeights(other, weights) < SumWeights(path, weights) ? new PathPair(other, path) : new PathPair(path, other);
    }

    /// <summary>For a main path that has no backup, finds the path that shares least with it, and gives a risk that they share.</summary>
    /// <returns>Null if no path at all avoids what the backup must.</returns>
    private int? FindConflict(RouteRequest request, ArcTable weights, int[] main, int[] backupAvoids)
    {
        Mark(_isAvoided, backupAvoids);
        Mark(_isOnMainPath, risks.OfPath(main));
        var usable = new AvoidingWeights(weights, risks, _isAvoided);
        if (!_search.TryFind(request, new ConflictWeights(usable, risks, _isOnMainPath)))
        {
            return null;
        }

        // This prefers a group to a link, since avoiding a group settles all its links at once.
        return risks.SharedBy(main, _search.Path.Arcs.ToArray()).Max();
    }

    private int[]? FindAvoiding(RouteRequest request, ArcTable weights, IEnumerable<int> avoidedRisks)
    {
        Mark(_isAvoided, avoidedRisks);
        return _search.TryFind(request, new AvoidingWeights(weights, risks, _isAvoided)) ? _search.Path.Arcs.ToArray() : null;
    }

    private double SumWeights(int[] path, ArcTable weights) => path.Sum(arc => weights.WeightOf(graph.Arcs[arc]));

    /// <summary>The risks that each path of the pair must avoid.</summary>
    private sealed record Step(int[] MainAvoids, int[] BackupAvoids);

    /// <summary>Rules out the arcs that have a risk to avoid.</summary>
    private readonly struct AvoidingWeights(ArcTable weights, SharedRisks risks, bool[] isAvoided) : IArcWeights
    {
        public double WeightOf(in GraphArc arc)
        {
            foreach (var risk in risks.OfLink(arc.Link))
            {
                if (isAvoided[risk])
                {
                    return double.PositiveInfinity;
                }
            }

            return weights.WeightOf(arc);
        }
    }

    /// <summary>Weighs each usable arc by the number of risks that it shares with the main path.</summary>
    private readonly struct ConflictWeights(AvoidingWeights usable, SharedRisks risks, bool[] isOnMainPath) : IArcWeights
    {
        public double WeightOf(in GraphArc arc)
        {
            if (double.IsPositiveInfinity(usable.WeightOf(arc)))
            {
                return double.PositiveInfinity;
            }

            var shared = 0;
            foreach (var risk in risks.OfLink(arc.Link))
            {
                shared += isOnMainPath[risk] ? 1 : 0;
            }

            return shared;
        }
    }
}
