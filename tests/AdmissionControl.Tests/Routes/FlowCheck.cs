using AdmissionControl.Core;

namespace AdmissionControl.Tests.Routes;

/// <summary>Decides requests under one plan, and checks each decision and its explanation against a <see cref="FlowOracle"/>.</summary>
/// <remarks>One router answers them all, so that anything left over from an earlier search shows.</remarks>
internal sealed class FlowCheck(Plan plan)
{
    private readonly Model _model = plan.Model;
    private readonly FlowRouter _router = new(plan.Model, new Router(plan));
    private readonly RouteExplanationBuilder _explainer = new(plan);

    /// <summary>Checks all that the contract promises of this request, which is less if its problem is a hard one.</summary>
    public CheckedFlow Decide(RouteTerms terms, Occupancy occupancy)
    {
        Assert.True(RouteNames.TryResolve(_model, terms, out var request, out _));
        request = request with { Path = terms.Path is null ? null : ResolvedPath.Resolve(_model.Graph, terms).Arcs };
        var (decision, paths) = _router.Decide(request, occupancy);
        var choice = paths is null ? [] : Way.Of(_model, paths);
        var oracle = new FlowOracle(plan, occupancy, terms);
        var flow = new CheckedFlow(oracle, decision, choice, oracle.FindLeastPrice(), _explainer.Explain(request, occupancy));

        FlowOracle.AssertClose(oracle.RewardBeyond(held: 0), decision.Reward);
        if (flow.HasRoom)
        {
            CheckChoice(terms, flow);
        }
        else
        {
            CheckBlock(flow);
        }

        CheckExplanation(terms, occupancy, flow);
        return flow;
    }

    private static void CheckChoice(RouteTerms terms, CheckedFlow flow)
    {
        var (oracle, decision, choice, leastPrice, _) = flow;
        oracle.AssertIsValid(choice);
        Assert.All(choice, way => Assert.True(oracle.HasRoom(way), $"{way} has no room."));
        FlowOracle.AssertClose(oracle.PriceOf(choice), decision.Price);
        Assert.Equal(terms.Path is not null || oracle.IsWorthItsPrice(choice), decision.Admitted);
        if (oracle.MustBeCheapest)
        {
            FlowOracle.AssertClose(leastPrice!.Value, decision.Price);
        }
    }

    private static void CheckBlock(CheckedFlow flow)
    {
        var (oracle, decision, choice, leastPrice, _) = flow;
        Assert.False(oracle.MustBeFound && leastPrice is not null, "A path or a pair that has room was missed.");
        if (decision.Reason == DecisionReason.Full)
        {
            oracle.AssertIsValid(choice);
            Assert.False(choice.All(oracle.HasRoom), "The network is said to be full, on paths that have room.");
            return;
        }

        Assert.Equal(DecisionReason.NoPath, decision.Reason);
        Assert.False(oracle.MustBeFound && oracle.HasChoiceWhenIdle(), "An idle network would have room.");
    }

    private void CheckExplanation(RouteTerms terms, Occupancy occupancy, CheckedFlow flow)
    {
        var explanation = flow.Explanation;
        Assert.Equal(flow.Decision, explanation.Decision);
        if (flow.Decision.Reason == DecisionReason.NoPath)
        {
            CheckCauseOfNoPath(terms, occupancy, explanation.Cause);
            return;
        }

        var hops = explanation.Hops.AddRange(explanation.BackupHops);
        Assert.Equal(flow.Choice[0].Out.Length, explanation.Hops.Length);
        Assert.Equal(flow.Choice.SelectMany(way => way.Out).Select(hop => hop.Pool), hops.Select(hop => hop.Arc.Pool));
        Assert.Equal(!flow.Decision.Admitted, hops.Any(hop => hop.IsObstacle));
        RouteCause[] causes = flow.Decision.Reason switch
        {
            DecisionReason.Full => [RouteCause.NoRoom],
            DecisionReason.KeptForOthers => [RouteCause.PriceAboveReward],
            _ when terms.Path is not null => [RouteCause.PathGiven],
            _ when flow.Decision.Price <= flow.Decision.Reward => [RouteCause.PriceCovered],
            _ => [RouteCause.PriceCovered, RouteCause.AlwaysAdmit, RouteCause.NoForecast],
        };
        Assert.Contains(explanation.Cause, causes);
        if (flow.HasRoom)
        {
            FlowOracle.AssertClose(flow.Decision.Price, hops.Sum(hop => hop.Price!.Value));
        }
    }

    /// <summary>Adds the request's conditions one at a time. The cause is the first that leaves nothing on an idle network.</summary>
    private void CheckCauseOfNoPath(RouteTerms terms, Occupancy occupancy, RouteCause cause)
    {
        var oneWay = terms with { HasBackup = false, IsBidirectional = false };
        var unlimited = oneWay with { Limits = RouteLimits.None };
        (RouteTerms Terms, RouteCause Cause)[] conditions =
        [
            (unlimited with { Bandwidth = 1 }, RouteCause.CutOff),
            (unlimited, RouteCause.TooWide),
            (oneWay with { Limits = terms.Limits with { MaxHops = null, MaxLatencyNs = null } }, RouteCause.Excluded),
            (oneWay with { Limits = terms.Limits with { MaxLatencyNs = null } }, RouteCause.TooManyHops),
            (oneWay, RouteCause.TooSlow),
            (terms with { HasBackup = false }, RouteCause.NoWayBack),
        ];
        foreach (var condition in conditions)
        {
            var oracle = new FlowOracle(plan, occupancy, condition.Terms);
            var mayBeMissed = !oracle.MustBeFound && cause == condition.Cause;
            if (mayBeMissed || !oracle.HasChoiceWhenIdle())
            {
                Assert.Equal(condition.Cause, cause);
                return;
            }
        }

        Assert.Equal(RouteCause.NoBackup, cause);
        Assert.True(terms.HasBackup);
    }
}

/// <summary>A decision that has passed its checks.</summary>
/// <param name="LeastPrice">That of the cheapest choice with room, by brute force. It is null if there is none.</param>
internal sealed record CheckedFlow(
    FlowOracle Oracle, RouteDecision Decision, Way[] Choice, double? LeastPrice, RouteExplanation Explanation)
{
    public bool HasRoom => Decision.Reason is DecisionReason.Admitted or DecisionReason.KeptForOthers;
}
