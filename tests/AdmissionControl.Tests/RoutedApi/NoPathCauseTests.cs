using AdmissionControl.Core;

namespace AdmissionControl.Tests.RoutedApi;

public sealed class NoPathCauseTests
{
    [Fact]
    public void The_cause_and_the_nearest_path_are_those_that_a_list_of_all_paths_gives()
    {
        HashSet<RouteCause> causesSeen = [];
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var plan = RandomRoutes.NextPlan(random);
            var builder = new RouteExplanationBuilder(plan);
            for (var round = 0; round < 30; round++)
            {
                var request = RandomRoutes.NextRequest(random, plan.Model.Graph);
                var explanation = builder.Explain(request, new Occupancy(plan.Model));
                if (explanation.Decision.Reason == DecisionReason.NoPath)
                {
                    CheckAgainstAllPaths(plan.Model, request, explanation);
                    causesSeen.Add(explanation.Cause);
                }
            }
        }

        Assert.Equal(5, causesSeen.Count);
    }

    private static void CheckAgainstAllPaths(Model model, RouteRequest request, RouteExplanation explanation)
    {
        var open = ListPaths(model.Graph, request, start: []).Where(path => WidthOf(path) > 0).ToList();
        var wide = open.FindAll(path => WidthOf(path) >= request.Bandwidth);
        var allowed = wide.FindAll(path => !path.Any(IsAvoided));
        var near = allowed.FindAll(path => path.Length <= (request.MaxHops ?? int.MaxValue));
        var shown = explanation.Hops.Select(hop => hop.Arc).ToArray();
        var obstacles = explanation.Hops.Where(hop => hop.IsObstacle).Select(hop => hop.Arc);

        if (open.Count == 0)
        {
            Assert.Equal(RouteCause.CutOff, explanation.Cause);
            Assert.Empty(shown);
        }
        else if (wide.Count == 0)
        {
            AssertBestOf(open, RouteCause.TooWide, measure: path => -WidthOf(path));
            Assert.Equal(shown.Where(arc => model.Pools[arc.Pool].Capacity < request.Bandwidth), obstacles);
        }
        else if (allowed.Count == 0)
        {
            AssertBestOf(wide, RouteCause.Excluded, measure: path => path.Length);
            Assert.Equal(shown.Where(IsAvoided), obstacles);
        }
        else if (near.Count == 0)
        {
            AssertBestOf(allowed, RouteCause.TooManyHops, measure: path => path.Length);
        }
        else
        {
            AssertBestOf(near, RouteCause.TooSlow, measure: path => path.Sum(arc => arc.LatencyNs));
            Assert.True(shown.Sum(arc => arc.LatencyNs) > request.MaxLatencyNs);
        }

        long WidthOf(GraphArc[] path) => path.Min(arc => model.Pools[arc.Pool].Capacity);

        bool IsAvoided(GraphArc arc) => request.AvoidLinks.Span.Contains(arc.Link) || request.AvoidNodes.Span.Contains(arc.To);

        void AssertBestOf(List<GraphArc[]> paths, RouteCause cause, Func<GraphArc[], long> measure)
        {
            Assert.Equal(cause, explanation.Cause);
            Assert.Contains(paths, path => path.SequenceEqual(shown));
            Assert.Equal(paths.Min(measure), measure(shown));
        }
    }

    /// <summary>Lists every simple path between the request's ends that begins with <paramref name="start"/>.</summary>
    private static IEnumerable<GraphArc[]> ListPaths(RoutingGraph graph, RouteRequest request, GraphArc[] start)
    {
        var node = start.Length == 0 ? request.Source : start[^1].To;
        if (node == request.Target)
        {
            return [start];
        }

        var onward = graph.Arcs.Where(arc => arc.From == node && start.All(earlier => earlier.From != arc.To));
        return onward.SelectMany(arc => ListPaths(graph, request, [.. start, arc]));
    }
}
