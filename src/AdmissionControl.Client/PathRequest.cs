using Admission.V1;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Client;

/// <summary>A request by its ends: a bandwidth from one node to another, on whichever path the service chooses.</summary>
/// <param name="source">The node where the flow enters.</param>
/// <param name="target">The node where the flow leaves.</param>
/// <param name="bandwidth">The units to hold on each hop, in the model's unit. It must be at least 1.</param>
public sealed class PathRequest(string source, string target, long bandwidth)
{
    /// <summary>The node where the flow enters.</summary>
    public string Source => source;

    /// <summary>The node where the flow leaves.</summary>
    public string Target => target;

    /// <summary>The units to hold on each hop, in the model's unit.</summary>
    public long Bandwidth => bandwidth;

    /// <summary>A class of the serving model, or null for its first.</summary>
    public string? ServiceClass { get; init; }

    /// <summary>The most hops that the path may have, or null for any number.</summary>
    public int? MaxHops { get; init; }

    /// <summary>The most that the latencies of the path's hops may add up to, or null for no limit.</summary>
    public TimeSpan? MaxLatency { get; init; }

    /// <summary>The links that the path must not use, in either direction.</summary>
    public IReadOnlyList<string> AvoidLinks { get; init; } = [];

    /// <summary>The nodes that the path must not pass.</summary>
    public IReadOnlyList<string> AvoidNodes { get; init; } = [];

    /// <summary>Your own text, which operators see wherever the lease is listed.</summary>
    public string? Label { get; init; }

    /// <summary>Also holds the bandwidth from target to source, over the same links. It is all or nothing.</summary>
    public bool Bidirectional { get; init; }

    /// <summary>Also holds a second path that shares no link or risk group with the first. It is all or nothing.</summary>
    public bool Backup { get; init; }

    /// <summary>
    /// The pools to take, in order, if they have room and whatever their price. Use it to adopt a flow that exists already.
    /// The source and the target may then be empty.
    /// </summary>
    public IReadOnlyList<string> Path { get; init; } = [];

    /// <exception cref="Grpc.Core.RpcException">A field would not reach the server intact.</exception>
    internal DecideRequest ToMessage()
    {
        ArgumentChecks.CheckText("source", Source);
        ArgumentChecks.CheckText("target", Target);
        ArgumentChecks.CheckText("service_class", ServiceClass);
        ArgumentChecks.CheckText("label", Label);
        ArgumentChecks.CheckNames("avoid_links", AvoidLinks);
        ArgumentChecks.CheckNames("avoid_nodes", AvoidNodes);
        ArgumentChecks.CheckNames("path", Path);
        ArgumentChecks.CheckPositive("max_hops", MaxHops);

        return new DecideRequest
        {
            Source = Source,
            Target = Target,
            Bandwidth = Bandwidth,
            ServiceClass = ServiceClass ?? "",
            MaxHops = MaxHops ?? 0,
            MaxLatency = MaxLatency?.ToDuration(),
            AvoidLinks = { AvoidLinks },
            AvoidNodes = { AvoidNodes },
            Label = Label ?? "",
            Bidirectional = Bidirectional,
            Backup = Backup,
            Path = { Path },
        };
    }
}
