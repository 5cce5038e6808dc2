using Admission.V1;

namespace AdmissionControl.Client;

/// <summary>Selects the leases that match every property that is set.</summary>
public sealed class LeaseFilter
{
    /// <summary>Only those that hold units of this pool.</summary>
    public string? Pool { get; init; }

    /// <summary>Only those that hold units of a pool of this link.</summary>
    public string? Link { get; init; }

    /// <summary>Only those that hold units of a pool that leaves or reaches this node.</summary>
    public string? Node { get; init; }

    /// <summary>Only those of this request type.</summary>
    public string? RequestType { get; init; }

    /// <summary>Only those with exactly this label.</summary>
    public string? Label { get; init; }

    /// <summary>Only those that were granted to the caller that has this name in the server's credentials.</summary>
    public string? Holder { get; init; }

    /// <summary>Only those that are broken.</summary>
    public bool OnlyBroken { get; init; }

    /// <exception cref="Grpc.Core.RpcException">A field would not reach the server intact.</exception>
    internal ListLeasesRequest ToMessage()
    {
        ArgumentChecks.CheckFilter("pool", Pool);
        ArgumentChecks.CheckFilter("link", Link);
        ArgumentChecks.CheckFilter("node", Node);
        ArgumentChecks.CheckFilter("request_type", RequestType);
        ArgumentChecks.CheckFilter("label", Label);
        ArgumentChecks.CheckFilter("holder", Holder);

        return new ListLeasesRequest
        {
            Pool = Pool ?? "",
            Link = Link ?? "",
            Node = Node ?? "",
            RequestType = RequestType ?? "",
            Label = Label ?? "",
            Holder = Holder ?? "",
            Broken = OnlyBroken,
        };
    }
}
