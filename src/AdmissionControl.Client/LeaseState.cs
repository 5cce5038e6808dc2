using Admission.V1;

namespace AdmissionControl.Client;

/// <summary>What a lease holds at one revision. It never changes, so all its properties belong together.</summary>
public sealed class LeaseState
{
    private const long FirstRevision = 1;

    /// <param name="bandwidth">That of the request, since the answer does not repeat it.</param>
    internal LeaseState(DecideResponse response, long bandwidth)
    {
        // The answer for a request type has no revision.
        Revision = Math.Max(FirstRevision, response.Revision);
        Pattern = response.Pattern;
        Bandwidth = bandwidth;
        Hops = response.Hops;
        ReturnHops = response.ReturnHops;
        BackupHops = response.BackupHops;
        BackupReturnHops = response.BackupReturnHops;
        OldHops = [];
        Uses = response.Uses;
    }

    internal LeaseState(ModifyResponse response)
    {
        Revision = response.Revision;
        Pattern = response.Pattern;
        Bandwidth = response.Bandwidth;
        Hops = response.Hops;
        ReturnHops = response.ReturnHops;
        BackupHops = response.BackupHops;
        BackupReturnHops = response.BackupReturnHops;
        OldHops = response.OldHops;
        Uses = response.Uses;
    }

    internal LeaseState(ActiveLease lease)
    {
        // An older server lists no revision.
        Revision = Math.Max(FirstRevision, lease.Revision);
        Pattern = lease.Pattern;
        Bandwidth = lease.Bandwidth;
        Hops = lease.Hops;
        ReturnHops = lease.ReturnHops;
        BackupHops = lease.BackupHops;
        BackupReturnHops = lease.BackupReturnHops;
        OldHops = lease.OldHops;
        Uses = lease.Uses;
    }

    /// <summary>It starts at 1, and goes up by one with each change to what the lease holds or to its limits.</summary>
    public long Revision { get; }

    /// <summary>For a request type, the pattern to use. It is empty for a <see cref="PathRequest"/>.</summary>
    public string Pattern { get; }

    /// <summary>The units held on each hop. It is 0 for a request type.</summary>
    public long Bandwidth { get; }

    /// <summary>The path to use, from source to target. A request type has hops only if its pattern's pools form a path.</summary>
    public IReadOnlyList<Hop> Hops { get; }

    /// <summary>With <see cref="PathRequest.Bidirectional"/>, the way back over the links of <see cref="Hops"/>.</summary>
    public IReadOnlyList<Hop> ReturnHops { get; }

    /// <summary>With <see cref="PathRequest.Backup"/>, the second path, from source to target.</summary>
    public IReadOnlyList<Hop> BackupHops { get; }

    /// <summary>With both, the way back over the links of <see cref="BackupHops"/>.</summary>
    public IReadOnlyList<Hop> BackupReturnHops { get; }

    /// <summary>After <see cref="LeaseChange.KeepOld"/>, the path that the lease had before and still holds.</summary>
    public IReadOnlyList<Hop> OldHops { get; }

    /// <summary>All the units that the lease holds, by pool.</summary>
    public IReadOnlyDictionary<string, long> Uses { get; }

    /// <summary>Whether a link or node of the path or its backup is down, as far as the client has been told.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>The links that broke the lease. It is empty if the client was told only that the lease is broken.</summary>
    public IReadOnlyList<string> DownLinks { get; private set; } = [];

    internal LeaseState WithBreak(bool isBroken, IReadOnlyList<string> downLinks)
    {
        var copy = (LeaseState)MemberwiseClone();
        copy.IsBroken = isBroken;
        copy.DownLinks = downLinks;
        return copy;
    }
}
