using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>Explains the decisions of a <see cref="FlowRouter"/>. Only one thread may use an instance at a time.</summary>
/// <param name="router">The router of a plan for this model.</param>
internal sealed class FlowExplanationBuilder(Model model, Router router, RouteExplanationOfNoPath noPath)
{
    private readonly RoutingGraph _graph = model.Graph;
    private readonly FlowRouter _flows = new(model, router);

    public RouteExplanation Explain(RouteRequest request, Occupancy occupancy)
    {
        var (decision, paths) = _flows.Decide(request, occupancy);
        if (paths is null)
        {
            return ExplainNoPath(decision, request, occupancy);
        }

        var hops = paths.Both.SelectMany(path => ExplainHops(path, request, occupancy)).ToArray();
        if (decision.Reason == DecisionReason.KeptForOthers)
        {
            ExplainedArc.MarkHighestPriced(hops);
        }

        var cause = decision.Admitted && request.Path is not null ? RouteCause.PathGiven : router.FindCause(decision, request.Class);
        var mainHopCount = paths.Main.Arcs.Length;
        return new RouteExplanation(decision, cause, [.. hops[..mainHopCount]]) { BackupHops = [.. hops[mainHopCount..]] };
    }

    /// <summary>Each hop stands for its way back too, in its price and in its room.</summary>
    private IEnumerable<ExplainedArc> ExplainHops(FlowPath path, RouteRequest request, Occupancy occupancy)
    {
        foreach (var (index, arc) in path.Arcs.Index())
        {
            var step = new FlowPath([arc], request.IsBidirectional ? [path.ReturnArcs[^(index + 1)]] : []);
            if (_flows.HasRoom(request, step, occupancy))
            {
                var price = _flows.JudgePrice(request, new FlowPaths(step), heldBandwidth: 0, occupancy).Price;
                yield return new ExplainedArc(_graph.Arcs[arc], price, IsObstacle: false);
            }
            else
            {
                yield return new ExplainedArc(_graph.Arcs[arc], Price: null, IsObstacle: true);
            }
        }
    }

    /// <summary>Tries one path in one direction, and then with its way back. If both exist, it is the backup that does not.</summary>
    private RouteExplanation ExplainNoPath(RouteDecision decision, RouteRequest request, Occupancy occupancy)
    {
        var unprotected = request with { HasBackup = false };
        if (_flows.Block(unprotected with { IsBidirectional = false }, occupancy).Paths is not { } oneWay)
        {
            if (request.Path is { } given)
            {
                return ExplainGivenPath(decision, request, given, occupancy);
            }

            return noPath.Explain(decision, request, occupancy.Capacities);
        }

        if (_flows.Block(unprotected, occupancy).Paths is not { } withoutBackup)
        {
            return new RouteExplanation(decision, RouteCause.NoWayBack, ToHops(oneWay.Main.Arcs, isObstacle: _ => false));
        }

        return new RouteExplanation(decision, RouteCause.NoBackup, ToHops(withoutBackup.Main.Arcs, isObstacle: _ => false));
    }

    private RouteExplanation ExplainGivenPath(RouteDecision decision, RouteRequest request, int[] arcs, Occupancy occupancy)
    {
        var byClosure = ToHops(arcs, isObstacle: arc => occupancy.Capacity(arc.Pool) == 0);
        if (byClosure.Any(hop => hop.IsObstacle))
        {
            return new RouteExplanation(decision, RouteCause.CutOff, byClosure);
        }

        var byWidth = ToHops(arcs, isObstacle: arc => occupancy.Capacity(arc.Pool) < request.Bandwidth);
        if (byWidth.Any(hop => hop.IsObstacle))
        {
            return new RouteExplanation(decision, RouteCause.TooWide, byWidth);
        }

        var byExclusion = ToHops(arcs, isObstacle: request.Avoids);
        if (byExclusion.Any(hop => hop.IsObstacle))
        {
            return new RouteExplanation(decision, RouteCause.Excluded, byExclusion);
        }

        return new RouteExplanation(decision, arcs.Length > request.MaxHops ? RouteCause.TooManyHops : RouteCause.TooSlow, byExclusion);
    }

    private ImmutableArray<ExplainedArc> ToHops(int[] arcs, Func<GraphArc, bool> isObstacle) =>
        [.. arcs.Select(position => _graph.Arcs[position]).Select(arc => new ExplainedArc(arc, Price: null, isObstacle(arc)))];
}
