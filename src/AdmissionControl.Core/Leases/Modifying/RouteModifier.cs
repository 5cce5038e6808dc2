namespace AdmissionControl.Core;

/// <summary>Chooses the paths that the lease of a request by its ends should have. It changes no lease.</summary>
/// <param name="wanted">The lease's terms, with the command's changes.</param>
internal sealed class RouteModifier(PreparedPlan plan, Grant present, RouteTerms wanted)
{
    private readonly RoutingGraph _graph = plan.Plan.Model.Graph;
    private readonly RouteTerms _presentTerms = present.Route!;

    private bool AddsNoLimit => wanted.Limits == _presentTerms.Limits || wanted.Limits == RouteLimits.None;

    private bool AddsBackup => wanted.HasBackup && !_presentTerms.HasBackup;

    private bool DropsBackup => _presentTerms.HasBackup && !wanted.HasBackup;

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
                var meetsNewLimits = PathsThatWouldStay().All(path => path is not null && router.MeetsLimits(request, path));
                return ShrinkInPlaceOr(block.Decision.Reason, meetsLimits: meetsNewLimits || AddsNoLimit);
            }

            paths = missed;
        }

        var grant = plan.Hops.CreateGrant(wanted, paths, label: null);
        if (AddsBackup && !router.JudgePrice(request, paths, heldBandwidth: 0, occupancy).Admitted)
        {
            // Otherwise a caller could get a backup at any price, by asking for it afterwards.
            return new Proposal(DecisionReason.KeptForOthers);
        }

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
        var takesMore = wanted.Bandwidth > _presentTerms.Bandwidth || AddsBackup;
        var givesBack = wanted.Bandwidth < _presentTerms.Bandwidth || DropsBackup;
        if (takesMore || !givesBack || !meetsLimits)
        {
            return new Proposal(refusal);
        }

        var extraPaths = DropsBackup ? ExtraPaths.Create(backup: [], present.ExtraPaths.Return, backupReturn: []) : present.ExtraPaths;
        return Proposal.GiveWithoutRoom(new Grant(wanted, present.Hops, label: null) { ExtraPaths = extraPaths });
    }

    /// <summary>The lease's main path and then its backup, leaving out one that the model no longer has.</summary>
    private List<FlowPath> FindPresentPaths() => [.. new[] { FindMainPath(), FindBackup() }.OfType<FlowPath>()];

    /// <summary>The paths that the lease has if it shrinks in place. One that the model no longer has is null.</summary>
    private FlowPath?[] PathsThatWouldStay() => wanted.HasBackup ? [FindMainPath(), FindBackup()] : [FindMainPath()];

    private FlowPath? FindMainPath() => FindPath(present.Hops, present.ExtraPaths.Return);

    private FlowPath? FindBackup() => FindPath(present.ExtraPaths.Backup, present.ExtraPaths.BackupReturn);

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
