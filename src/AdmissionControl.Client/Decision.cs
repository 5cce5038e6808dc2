using System.Diagnostics.CodeAnalysis;
using Admission.V1;

namespace AdmissionControl.Client;

/// <summary>The service's answer to a request: either a lease or a block.</summary>
public sealed class Decision
{
    internal Decision(DecideResponse response, Lease? lease)
    {
        Reason = response.Reason;
        PlanVersion = response.PlanVersion;
        Lease = lease;
    }

    /// <summary>Whether the request was admitted, and so has a <see cref="Lease"/>.</summary>
    [MemberNotNullWhen(true, nameof(Lease))]
    public bool Admitted => Lease is not null;

    /// <summary>The lease, or null if the request was blocked.</summary>
    public Lease? Lease { get; }

    /// <summary>Why the request was admitted or blocked.</summary>
    public Reason Reason { get; }

    /// <summary>The version of the plan that made the decision.</summary>
    public long PlanVersion { get; }
}
