using Admission.V1;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Client;

/// <summary>What a lease should become. A property that is not set leaves that part as it is.</summary>
public sealed class LeaseChange
{
    /// <summary>The new bandwidth, in the model's unit. Growth is priced like a new request, and shrinking always succeeds.</summary>
    public long? Bandwidth { get; init; }

    /// <summary>False gives the backup up, and keeps whichever path works. True adds one, priced like a new request with one.</summary>
    public bool? Backup { get; init; }

    /// <summary>The most hops that the path may have. Like the other limits, it replaces the lease's own, and is kept.</summary>
    public int? MaxHops { get; init; }

    /// <summary>The most that the latencies of the path's hops may add up to.</summary>
    public TimeSpan? MaxLatency { get; init; }

    /// <summary>The links that the path must not use. An empty list leaves the lease's own.</summary>
    public IReadOnlyList<string> AvoidLinks { get; init; } = [];

    /// <summary>The nodes that the path must not pass. An empty list leaves the lease's own.</summary>
    public IReadOnlyList<string> AvoidNodes { get; init; } = [];

    /// <summary>Drops all the lease's limits, so that it has only those given here.</summary>
    public bool ClearLimits { get; init; }

    /// <summary>Moves the lease if another path is cheaper. Without this it keeps its path while that is up, fits and is allowed.</summary>
    public bool Reoptimize { get; init; }

    /// <summary>Make before break: the lease also holds what it had, until it is next modified or moved.</summary>
    public bool KeepOld { get; init; }

    /// <exception cref="Grpc.Core.RpcException">A field would not reach the server intact.</exception>
    internal ModifyRequest ToMessage(string leaseId)
    {
        ArgumentChecks.CheckPositive("bandwidth", Bandwidth);
        ArgumentChecks.CheckPositive("max_hops", MaxHops);
        ArgumentChecks.CheckNames("avoid_links", AvoidLinks);
        ArgumentChecks.CheckNames("avoid_nodes", AvoidNodes);

        return new ModifyRequest
        {
            LeaseId = leaseId,
            Bandwidth = Bandwidth ?? 0,
            Backup = Backup,
            MaxHops = MaxHops ?? 0,
            MaxLatency = MaxLatency?.ToDuration(),
            AvoidLinks = { AvoidLinks },
            AvoidNodes = { AvoidNodes },
            ClearLimits = ClearLimits,
            Reoptimize = Reoptimize,
            KeepOld = KeepOld,
        };
    }
}
