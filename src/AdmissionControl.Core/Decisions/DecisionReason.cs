namespace AdmissionControl.Core;

/// <summary>Whether a request was admitted and, if it was blocked, why.</summary>
public enum DecisionReason
{
    Admitted,

    /// <summary>No pattern of the type has room. For a request by its ends, no path has room now, but one would if idle.</summary>
    Full,

    /// <summary>
    /// The ranking offers a pattern with room, but headroom or a reservation keeps that room for other requests. For a request by its
    /// ends, a path has room, but its price is above the reward.
    /// </summary>
    KeptForOthers,

    /// <summary>The only patterns with room are not on offer: they are below the block, unranked or outside their states.</summary>
    NotWorthIt,

    /// <summary>No path between a request's ends would have room and be within its limits, even in an idle network.</summary>
    NoPath,
}
