using Admission.V1;

namespace AdmissionControl.Client;

/// <summary>The service's answer to a change of a lease. A refusal is an answer too, and changes nothing.</summary>
public sealed class Modification
{
    internal Modification(bool modified, Reason reason, LeaseState state)
    {
        Modified = modified;
        Reason = reason;
        State = state;
    }

    /// <summary>Whether the lease is as asked, even if nothing had to change.</summary>
    public bool Modified { get; }

    /// <summary>Why the change was made or refused. With <see cref="Reason.Ended"/>, the lease holds nothing.</summary>
    public Reason Reason { get; }

    /// <summary>The lease as this call left it. If the lease has ended, it is the last state that was known.</summary>
    public LeaseState State { get; }
}
