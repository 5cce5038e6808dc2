namespace AdmissionControl.Core;

/// <summary>Whether a request was admitted and, if it was blocked, why.</summary>
public enum DecisionReason
{
    Admitted,

    /// <summary>No pattern of the type has room.</summary>
    Full,

    /// <summary>The ranking offers a pattern with room, but headroom or a reservation keeps that room for other requests.</summary>
    KeptForOthers,

    /// <summary>The only patterns with room are not on offer: they are below the block, unranked or outside their states.</summary>
    NotWorthIt,
}
