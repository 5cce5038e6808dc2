namespace AdmissionControl.Core;

/// <summary>The answer of <see cref="Ledger.Modify"/>.</summary>
/// <param name="Lease">The lease as it is after the call. It is null only if the lease has ended.</param>
/// <param name="Reason">For a refusal, why.</param>
internal readonly record struct ModifyResult(ModifyOutcome Outcome, LeaseState? Lease, DecisionReason Reason = DecisionReason.Admitted)
{
    /// <summary>The name at fault, for <see cref="ModifyOutcome.UnknownName"/> or <see cref="ModifyOutcome.AvoidsAnEnd"/>.</summary>
    public UnknownName? Name { get; init; }
}

/// <summary>How the ledger handled a <see cref="ModifyCommand"/>. Only the first of these changes anything.</summary>
internal enum ModifyOutcome
{
    /// <summary>The lease is as asked, and has a new revision.</summary>
    Changed,

    /// <summary>The lease was as asked already.</summary>
    Unchanged,

    /// <summary>Nothing fits, or the growth is not worth its price.</summary>
    Refused,

    /// <summary>The lease has ended, or is unknown.</summary>
    Ended,

    /// <summary>The lease has another revision than the one expected.</summary>
    WrongRevision,

    /// <summary>The command gives a bandwidth, a limit or a backup for the lease of a request type.</summary>
    HasNoTerms,

    /// <summary>The command names a link or node that the serving model does not have, or grows a lease whose class it has lost.</summary>
    UnknownName,

    /// <summary>The command avoids the lease's source or target.</summary>
    AvoidsAnEnd,
}
