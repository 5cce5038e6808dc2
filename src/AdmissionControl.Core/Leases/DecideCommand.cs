namespace AdmissionControl.Core;

/// <summary>A request for admission, as <see cref="Ledger.Decide"/> takes it.</summary>
/// <param name="RequestType">The name of a request type of the serving model. It is empty for a request by its ends.</param>
/// <param name="Request">The request id that makes a retry safe, or the default value if there is none.</param>
/// <param name="Secret">Fresh random bits, which become part of the lease id if a lease is granted.</param>
public readonly record struct DecideCommand(string RequestType, RequestKey Request, uint TtlMs, LeaseSecret Secret)
{
    /// <summary>The request by its ends, or null for a request type.</summary>
    internal RouteTerms? Route { get; init; }

    /// <summary>The caller's own text, for the lease to keep. It is null, and not empty, if there is none.</summary>
    internal string? Label { get; init; }

    /// <summary>The caller's name, for the lease to keep. It is null if the caller has none.</summary>
    internal string? Holder { get; init; }

    /// <summary>Whether this command has the same content as the one that a lease was granted to.</summary>
    /// <param name="model">The serving model.</param>
    internal bool IsRepeatOf(in LeaseState lease, Model model)
    {
        var grant = lease.Grant;
        if (lease.TtlMs != TtlMs || grant.Label != Label)
        {
            return false;
        }

        if (Route is null)
        {
            return grant.Route is null && grant.RequestType == RequestType;
        }

        return grant.FirstTerms is { } firstTerms && RouteNames.IsSameRequest(model, Route, firstTerms);
    }
}
