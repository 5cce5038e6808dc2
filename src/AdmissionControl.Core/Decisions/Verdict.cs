namespace AdmissionControl.Core;

/// <summary>Why a <see cref="Candidate"/> would or would not be chosen.</summary>
public enum Verdict
{
    /// <summary>It is the highest entry of its type that fits.</summary>
    Chosen,

    /// <summary>It fits, but a higher entry was chosen.</summary>
    Outranked,

    /// <summary>A pool has no room for its units.</summary>
    Full,

    /// <summary>Its units fit, but would not leave its headroom free.</summary>
    Headroom,

    /// <summary>Its units and headroom fit, but higher entries have reserved that room.</summary>
    Reserved,

    /// <summary>Its pattern's number of live leases is outside its state range.</summary>
    OutsideStates,

    /// <summary>It is ranked below its type's block entry.</summary>
    BelowBlock,

    /// <summary>The pattern has no entry in the ranking.</summary>
    Unranked,
}
