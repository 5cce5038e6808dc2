using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>What would happen to a request by its ends, and why.</summary>
/// <param name="Hops">The path that the cause is about, from source to target. It is empty if the ends are cut off from each other.</param>
internal sealed record RouteExplanation(RouteDecision Decision, RouteCause Cause, ImmutableArray<ExplainedArc> Hops)
{
    /// <summary>The second path of a request with a backup. It is empty if there is no pair.</summary>
    public ImmutableArray<ExplainedArc> BackupHops { get; init; } = [];
}

/// <summary>One hop of an explained path.</summary>
/// <param name="Price">What the request would pay in this pool. It is null if the pool has no room, or the request has no path.</param>
/// <param name="IsObstacle">Whether this hop stops the request, in the way that the <see cref="RouteCause"/> says.</param>
internal readonly record struct ExplainedArc(GraphArc Arc, double? Price, bool IsObstacle)
{
    /// <summary>Makes the highest-priced hop the obstacle.</summary>
    public static void MarkHighestPriced(ExplainedArc[] hops)
    {
        var highestPriced = hops.Index().MaxBy(hop => hop.Item.Price).Index;
        hops[highestPriced] = hops[highestPriced] with { IsObstacle = true };
    }
}

/// <summary>Why a request by its ends gets its answer. The last seven are the causes of no path, in the order of their tests.</summary>
internal enum RouteCause
{
    /// <summary>The reward covers the price of the path.</summary>
    PriceCovered,

    /// <summary>The price is above the reward, but the class is always admitted.</summary>
    AlwaysAdmit,

    /// <summary>The price is above the reward, but the model has no forecast to keep room for.</summary>
    NoForecast,

    /// <summary>The request gives its path, and so is admitted whatever the price.</summary>
    PathGiven,

    /// <summary>The price is above the reward. The obstacle is the highest-priced hop.</summary>
    PriceAboveReward,

    /// <summary>The path is one that an idle network would have room on. The obstacles are the hops that have none now.</summary>
    NoRoom,

    /// <summary>No pools with any capacity lead from the source to the target.</summary>
    CutOff,

    /// <summary>No path has the capacity. The path is the widest, and the obstacles are its hops that are too narrow.</summary>
    TooWide,

    /// <summary>Every path that is wide enough is excluded. The path is the shortest, and the obstacles are its excluded hops.</summary>
    Excluded,

    /// <summary>Every path that is wide enough and not excluded has too many hops. The path is the one with the fewest.</summary>
    TooManyHops,

    /// <summary>Every path that meets the rest of the request has too much latency. The path is the one with the least.</summary>
    TooSlow,

    /// <summary>The path meets the rest of the request, but none also has a way back that does.</summary>
    NoWayBack,

    /// <summary>The path meets the rest of the request, but no disjoint pair was found.</summary>
    NoBackup,
}
