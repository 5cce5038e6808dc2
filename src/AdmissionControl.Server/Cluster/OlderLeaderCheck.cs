using System.Collections;
using Admission.V1;
using AdmissionControl.Server.Errors;
using AdmissionControl.Storage;
using Google.Protobuf;
using Grpc.Core;

namespace AdmissionControl.Server.Cluster;

/// <summary>
/// Keeps a request from being forwarded to a leader whose release does not know the call, or all its fields. Protobuf ignores unknown
/// fields, so that leader would grant a request type in spite of its limits, or list leases in spite of a filter, and nobody would be told.
/// </summary>
internal static class OlderLeaderCheck
{
    /// <exception cref="ApiException">The leader would misread the request. For a batch, none of its operations is forwarded.</exception>
    public static void ThrowIfUnknownTo(Replica leader, object request)
    {
        if (leader.JournalVersion >= EntryFormat.RoutingVersion)
        {
            return;
        }

        var description = $"is not known to the domain's leader, {leader.Url}, which runs an older release; finish the upgrade first";
        if (FindNewCall(request) is { } call)
        {
            throw new ApiException(StatusCode.FailedPrecondition, $"the call {call} {description}");
        }

        if (FindNewField(request) is { } field)
        {
            throw new ApiException(StatusCode.FailedPrecondition, field, description);
        }
    }

    private static string? FindNewCall(object request) => request switch
    {
        ModifyRequest => "Modify",
        SetLinkStateRequest => "SetLinkState",
        GetLeaseRequest => "GetLease",
        WatchLeasesRequest => "WatchLeases",
        _ => null,
    };

    // In each of these requests, the domain is the last field that the older release knows.
    private static string? FindNewField(object? request) => request switch
    {
        DecideRequest decide => FindFieldSetAfter(DecideRequest.DomainFieldNumber, decide),
        ExplainRequest explain => FindFieldSetAfter(ExplainRequest.DomainFieldNumber, explain),
        ListLeasesRequest list => FindFieldSetAfter(ListLeasesRequest.DomainFieldNumber, list),
        ExchangeRequest batch => batch.Operations.Select(FindNewField).OfType<string>().FirstOrDefault(),
        Operation { Modify: not null } => "modify",
        Operation operation => FindNewField(operation.Decide),
        _ => null,
    };

    private static string? FindFieldSetAfter(int fieldNumber, IMessage request) => request.Descriptor.Fields.InFieldNumberOrder()
        .Where(field => field.FieldNumber > fieldNumber)
        .FirstOrDefault(field => IsSet(field.Accessor.GetValue(request)))
        ?.Name;

    private static bool IsSet(object? value) => value is not (null or "" or false or 0 or 0L or IList { Count: 0 });
}
