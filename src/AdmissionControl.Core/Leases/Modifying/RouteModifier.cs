namespace AdmissionControl.Core;

/// <summary>Chooses the paths that the lease of a request by its ends should have. It changes no lease.</summary>
/// <param name="wanted">The lease's terms, with the command's changes.</param>
internal sealed class RouteModifier(PreparedPlan plan, Grant present, RouteTerms wanted)
{
    private readonly RoutingGraph _graph = plan.Plan.Model.Graph;
    private readonly RouteTerms _presentTerms = present.Route!;

    private bool AddsNoLimit => wanted.Limits == _presentTerms.Limits || wanted.Limits == RouteLimits.None;

    /// <param name="occupancy">Without the lease's own units.</param>
    public Proposal Propose(bool reoptimize, Occupancy occupancy)
    {
        if (!RouteNames.TryResolveWhatRemains(plan.Plan.Model, wanted, out var request))
        {
            // The model has lost one of the lease's ends.
            return ShrinkInPlaceOr(DecisionReason.NoPath, meetsLimits: AddsNoLimit);
        }

        var router = plan.FlowRouter!;
        var presentPaths = FindPresentPaths();
        if (router.FindForLease(request, presentPaths, reoptimize, occupancy) is not { } paths)
        {
            var block = router.Block(request, occupancy);
            if (router.PathsWithRoomOf(block, request, occupancy) is not { } missed)
            {
                var isWhole = presentPaths.Count == (wanted.HasBackup ? 2 : 1);
                var meetsNewLimits = isWhole && presentPaths.TrueForAll(path => router.MeetsLimits(request, path));
                return ShrinkInPlaceOr(block.Decision.Reason, meetsLimits: meetsNewLimits || AddsNoLimit);
            }

            paths = missed;
        }

        var grant = plan.Hops.CreateGrant(wanted, paths, label: null);
        if (wanted.Bandwidth <= _presentTerms.Bandwidth)
        {
            // A move is not priced. The flow was admitted already, and refusing would only leave it on a path that does not work.
            return Proposal.Give(grant);
        }

        var growth = router.JudgePrice(request, paths, _presentTerms.Bandwidth, occupancy);
        return growth.Admitted ? Proposal.Give(grant, growth.Reward) : new Proposal(growth.Reason);
    }

    /// <summary>Giving units back needs no room, so it succeeds even on a path that is down or over its capacity.</summary>
    private Proposal ShrinkInPlaceOr(DecisionReason refusal, bool meetsLimits)
    {
        if (wanted.Bandwidth >= _presentTerms.Bandwidth || !meetsLimits)
        {
            return new Proposal(refusal);
        }

        return Proposal.GiveWithoutRoom(new Grant(wanted, present.Hops, label: null) { ExtraPaths = present.ExtraPaths });
    }

    /// <summary>The lease's main path and then its backup, leaving out one that the model no longer has.</summary>
    private List<FlowPath> FindPresentPaths()
    {
        var extra = present.ExtraPaths;
        FlowPath?[] paths = [FindPath(present.Hops, extra.Return), FindPath(extra.Backup, extra.BackupReturn)];
        return [.. paths.OfType<FlowPath>()];
    }

    private FlowPath? FindPath(GrantedHop[] hops, GrantedHop[] returnHops)
    {
        var path = new FlowPath(Array.ConvertAll(hops, FindArc), Array.ConvertAll(returnHops, FindArc));
        if (hops.Length == 0 || path.Arcs.Contains(-1) || path.ReturnArcs.Contains(-1))
        {
            return null;
        }

        return path;
    }

    /// <returns>-1 if the hop's pool has left the model, or now joins other nodes.</returns>
    private int FindArc(GrantedHop hop)
    {
        var arc = _graph.FindArc(hop.Pool, hop.From);
        return arc >= 0 && _graph.Nodes[_graph.Arcs[arc].To] == hop.To ? arc : -1;
    }
}
