namespace AdmissionControl.Formats;

/// <summary>
/// Finds the k shortest loop-free paths into one node, within a hop limit. The graph libraries for .NET take no hop limit.
/// </summary>
/// <remarks>
/// This is Yen's algorithm. Each further path follows a known path as far as some node, the spur node, and then leaves it by an arc that no
/// known path with the same start has taken. The search from the spur node is A*, guided by the distances to the target.
/// </remarks>
internal sealed class PathFinder
{
    private static readonly HashSet<SitePair> NoLinks = [];

    private readonly WeightedGraph _graph;
    private readonly double[] _distanceToTarget;

    // For each node, the fewest hops with which the current search has expanded it. A longer way to the node matters only if it has fewer
    // hops, so zero closes the node.
    private readonly int[] _fewestHops;

    public PathFinder(WeightedGraph graph, int target)
    {
        _graph = graph;
        Target = target;
        _distanceToTarget = ComputeDistancesTo(graph, target);
        _fewestHops = new int[graph.NodeCount];
    }

    public int Target { get; }

    /// <summary>Returns at most <paramref name="count"/> paths, the shortest first, each as a list of nodes.</summary>
    public List<int[]> FindPaths(int source, int count, int maxHops)
    {
        List<int[]> found = [];
        var candidates = new CandidateQueue();
        AddCandidate(candidates, root: [source], rootLength: 0, excludedNextNodes: [], maxHops);

        while (found.Count < count && candidates.TryDequeue(out var shortest))
        {
            found.Add(shortest.Nodes);
            if (found.Count < count)
            {
                AddDeviations(candidates, shortest, found, maxHops);
            }
        }

        return found;
    }

    /// <summary>Returns the shortest of the paths that use the fewest of these links, or null if there is no path at all.</summary>
    /// <param name="links">Undirected pairs of nodes.</param>
    public int[]? FindPathAvoiding(int source, HashSet<SitePair> links, int maxHops)
    {
        var lastStep = SearchFromRoot(root: [source], rootLength: 0, excludedNextNodes: [], links, maxHops);
        return lastStep?.TraceNodes().ToArray();
    }

    /// <summary>Runs Dijkstra's algorithm backwards from the target. A node that cannot reach it has an infinite distance.</summary>
    private static double[] ComputeDistancesTo(WeightedGraph graph, int target)
    {
        var distances = new double[graph.NodeCount];
        Array.Fill(distances, double.PositiveInfinity);

        var queue = new PriorityQueue<int, double>();
        queue.Enqueue(target, 0);
        while (queue.TryDequeue(out var node, out var distance))
        {
            if (distance < distances[node])
            {
                distances[node] = distance;
                foreach (var (from, arcLength) in graph.Incoming[node])
                {
                    queue.Enqueue(from, distance + arcLength);
                }
            }
        }

        return distances;
    }

    /// <summary>Adds, for each node of a path, the shortest new path that leaves it there.</summary>
    private void AddDeviations(CandidateQueue candidates, Candidate path, List<int[]> found, int maxHops)
    {
        var rootLength = 0.0;
        for (var spurIndex = 0; spurIndex < path.Nodes.Length - 1; spurIndex++)
        {
            // This is Lawler's improvement. Earlier spur nodes were tried for the path's parent, so no candidate is added twice.
            if (spurIndex >= path.SpurIndex)
            {
                var root = path.Nodes[..(spurIndex + 1)];
                var pathsWithSameRoot = found.Where(other => other.AsSpan().StartsWith(root));
                int[] takenNextNodes = [.. pathsWithSameRoot.Select(other => other[root.Length])];
                AddCandidate(candidates, root, rootLength, takenNextNodes, maxHops);
            }

            rootLength += _graph.GetArcLength(path.Nodes[spurIndex], path.Nodes[spurIndex + 1]);
        }
    }

    private void AddCandidate(CandidateQueue candidates, int[] root, double rootLength, int[] excludedNextNodes, int maxHops)
    {
        if (SearchFromRoot(root, rootLength, excludedNextNodes, unwantedLinks: NoLinks, maxHops) is not { } lastStep)
        {
            return;
        }

        // The steps begin at the spur node, which is also the last node of the root.
        int[] nodes = [.. root[..^1], .. lastStep.TraceNodes()];
        candidates.Enqueue(new Candidate(nodes, SpurIndex: root.Length - 1), lastStep.Length, lastStep.Hops);
    }

    /// <summary>Finds the shortest way on from the end of a root to the target. Returns its last step, or null if there is none.</summary>
    /// <param name="root">The nodes from the source to the spur node.</param>
    /// <param name="excludedNextNodes">The nodes that may not come directly after the spur node.</param>
    /// <param name="unwantedLinks">Undirected pairs of nodes. A way that uses fewer of them is better, whatever its length.</param>
    private Step? SearchFromRoot(int[] root, double rootLength, int[] excludedNextNodes, HashSet<SitePair> unwantedLinks, int maxHops)
    {
        Array.Fill(_fewestHops, int.MaxValue);
        foreach (var node in root.AsSpan(..^1))
        {
            _fewestHops[node] = 0;
        }

        // No loop-free path can reach a limit as high as the number of nodes. Each node is then expanded only once.
        var hasHopLimit = maxHops < _graph.NodeCount;

        var queue = new PriorityQueue<Step, (int UnwantedCount, double EstimatedLength, int Hops, int Node)>();
        queue.Enqueue(new Step(root[^1], Hops: root.Length - 1, rootLength, Previous: null), priority: default);
        while (queue.TryDequeue(out var step, out var priority))
        {
            if (step.Node == Target)
            {
                return step;
            }

            if (step.Hops >= maxHops || step.Hops >= _fewestHops[step.Node])
            {
                continue;
            }

            _fewestHops[step.Node] = hasHopLimit ? step.Hops : 0;
            var isSpurNode = step.Previous is null;
            foreach (var (to, arcLength) in _graph.Outgoing[step.Node])
            {
                var isUseful = step.Hops + 1 < _fewestHops[to] && double.IsFinite(_distanceToTarget[to]);
                var isExcluded = isSpurNode && excludedNextNodes.Contains(to);
                if (isUseful && !isExcluded)
                {
                    var next = new Step(to, step.Hops + 1, step.Length + arcLength, Previous: step);
                    var isUnwanted = unwantedLinks.Contains(new SitePair(step.Node, to).Undirected);
                    var unwantedCount = priority.UnwantedCount + (isUnwanted ? 1 : 0);
                    queue.Enqueue(next, (unwantedCount, next.Length + _distanceToTarget[to], next.Hops, to));
                }
            }
        }

        return null;
    }

    /// <summary>A whole path, and the position in it at which it leaves the path that it was derived from.</summary>
    private readonly record struct Candidate(int[] Nodes, int SpurIndex);

    /// <summary>A node that a search has reached, with the hops and the length from the source.</summary>
    private sealed record Step(int Node, int Hops, double Length, Step? Previous)
    {
        /// <summary>Returns the nodes from the start of the search to this one.</summary>
        public Stack<int> TraceNodes()
        {
            Stack<int> nodes = [];
            for (var step = this; step is not null; step = step.Previous)
            {
                nodes.Push(step.Node);
            }

            return nodes;
        }
    }

    /// <summary>Candidates by length, then by hops, then in the order in which they were added.</summary>
    private sealed class CandidateQueue
    {
        private readonly PriorityQueue<Candidate, (double Length, int Hops, int Sequence)> _queue = new();
        private int _nextSequence;

        public void Enqueue(Candidate candidate, double length, int hops)
        {
            _queue.Enqueue(candidate, (length, hops, _nextSequence));
            _nextSequence++;
        }

        public bool TryDequeue(out Candidate candidate) => _queue.TryDequeue(out candidate, out _);
    }
}
