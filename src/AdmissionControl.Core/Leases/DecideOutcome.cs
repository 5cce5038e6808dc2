namespace AdmissionControl.Core;

/// <summary>How the ledger handled a <see cref="DecideCommand"/>.</summary>
public enum DecideOutcome
{
    /// <summary>The decision rule answered, with a lease or a block.</summary>
    Decided,

    /// <summary>The request id was known, and the answer is its first grant.</summary>
    Repeated,

    /// <summary>The serving model has no request type of that name.</summary>
    UnknownRequestType,

    /// <summary>The request id was first used for a request with other content.</summary>
    RequestIdConflict,

    /// <summary>The request would be admitted, but the ledger is at <see cref="LedgerLimits.MaxLiveLeases"/>.</summary>
    TooManyLeases,

    /// <summary>The request id was cancelled before this request arrived, so it takes nothing.</summary>
    Cancelled,

    /// <summary>A request by its ends names a node, link or class that the serving model does not have.</summary>
    UnknownName,

    /// <summary>The pools that a request gives are not a path from its source to its target.</summary>
    InvalidPath,
}
