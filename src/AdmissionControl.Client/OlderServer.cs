using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Client;

/// <summary>
/// Recognises the answers of a server from before Modify, which silently ignores the fields that it does not know.
/// Such a server gives no lease a revision.
/// </summary>
internal static class OlderServer
{
    public static bool IgnoredPathOptions(DecideRequest request, DecideResponse response)
    {
        var hasPathOptions = request.Bidirectional || request.Backup || request.Path.Count > 0;
        return hasPathOptions && response.Admitted && response.Revision == 0;
    }

    public static bool IgnoredFilters(ListLeasesRequest request, ListLeasesResponse page)
    {
        string[] newerFilters = [request.Link, request.Node, request.Label, request.Holder];
        var hasNewerFilter = request.Broken || newerFilters.Any(filter => filter.Length > 0);
        return hasNewerFilter && page.Leases.Any(lease => lease.Revision == 0);
    }

    /// <summary>In an Exchange, an operation of a kind that the server does not know looks to it like one with no call.</summary>
    public static bool RejectedOperation(RpcException error) =>
        error.StatusCode == StatusCode.InvalidArgument && error.Status.Detail.StartsWith("call: ", StringComparison.Ordinal);

    public static RpcException CreateError(string feature) =>
        new(new Status(StatusCode.Unimplemented, $"the server is of an older release, which has no {feature}"));
}
