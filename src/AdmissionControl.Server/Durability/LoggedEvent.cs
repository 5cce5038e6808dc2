using AdmissionControl.Core;

namespace AdmissionControl.Server.Durability;

internal enum LoggedEventKind
{
    Revoked,
    Expired,

    /// <summary>Leases may have broken. There may be very many, so they are not listed, and each watch scans for its own.</summary>
    Breakage,
}

/// <summary>One item of the <see cref="LeaseEventLog"/>. It does not refer to its lease's grant, so it keeps no path alive.</summary>
internal readonly record struct LoggedEvent(LoggedEventKind Kind)
{
    public LeaseId Lease { get; private init; }

    public long Revision { get; private init; }

    public string? Label { get; private init; }

    public string? Holder { get; private init; }

    /// <summary>For a breakage, what went down. It is null if a new plan may have broken leases anywhere.</summary>
    public NetworkElement? Element { get; private init; }

    public static LoggedEvent EndOf(in LostLease lost)
    {
        var kind = lost.Cause == RecordKind.Revoked ? LoggedEventKind.Revoked : LoggedEventKind.Expired;
        var lease = lost.Lease;
        var grant = lease.Grant;
        return new LoggedEvent(kind) { Lease = lease.Id, Revision = grant.Revision, Label = grant.Label, Holder = lease.Holder };
    }

    public static LoggedEvent BreakageAt(NetworkElement? element) => new(LoggedEventKind.Breakage) { Element = element };
}
