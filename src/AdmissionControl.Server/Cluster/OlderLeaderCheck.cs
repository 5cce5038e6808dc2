using System.Collections;
using Admission.V1;
using AdmissionControl.Server.Errors;
using AdmissionControl.Storage;
using Grpc.Core;

namespace AdmissionControl.Server.Cluster;

/// <summary>
/// Keeps a request from being forwarded to a leader whose release does not know all its fields. Protobuf ignores unknown fields, so that
/// leader would grant a request type without its label, or in spite of its limits, and nobody would be told.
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

        var field = request switch
        {
            DecideRequest decide => FindNewField(decide),
            ExchangeRequest batch => batch.Operations.Select(operation => FindNewField(operation.Decide)).OfType<string>().FirstOrDefault(),
            _ => null,
        };
        if (field is not null)
        {
            var description = $"is not known to the domain's leader, {leader.Url}, which runs an older release; finish the upgrade first";
            throw new ApiException(StatusCode.FailedPrecondition, field, description);
        }
    }

    private static string? FindNewField(DecideRequest? request)
    {
        if (request is null)
        {
            return null;
        }

        // The older release knows the fields up to the domain.
        return DecideRequest.Descriptor.Fields.InFieldNumberOrder()
            .Where(field => field.FieldNumber > DecideRequest.DomainFieldNumber)
            .FirstOrDefault(field => IsSet(field.Accessor.GetValue(request)))
            ?.Name;
    }

    private static bool IsSet(object? value) => value is not (null or "" or false or 0 or 0L or IList { Count: 0 });
}
