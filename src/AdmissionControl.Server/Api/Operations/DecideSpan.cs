using System.Diagnostics;
using AdmissionControl.Core;
using AdmissionControl.Server.Telemetry;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Records the trace span of one decision.</summary>
internal static class DecideSpan
{
    private const double NsPerSecond = 1e9;

    /// <summary>The span is made after the decision and dated back, so that the spans of a batch are siblings and not nested.</summary>
    public static void Record(DecideOperation operation, string domain, TimeSpan duration)
    {
        // With no valid parent of its own, the span joins the trace of the call.
        if (!ActivityContext.TryParse(operation.Traceparent, traceState: null, isRemote: true, out var parent))
        {
            parent = default;
        }

        using var span = Tracing.Source.StartActivity("Decide", ActivityKind.Internal, parent, startTime: DateTimeOffset.UtcNow - duration);
        if (span is null)
        {
            return;
        }

        span.SetTag("admission.domain", domain);
        TagRequest(span, operation);
        if (operation.GetError() is { } error)
        {
            span.SetStatus(ActivityStatusCode.Error, error.Status.Detail);
            return;
        }

        var result = operation.Result;
        var reason = operation.IsRefusedAsEnded ? "ended" : DomainMetrics.LabelOf(result.Reason);
        span.SetTag("admission.admitted", result.Lease is not null && !operation.IsRefusedAsEnded);
        span.SetTag("admission.reason", reason);
        span.SetTag("admission.plan_version", result.PlanVersion);
        span.SetTag("admission.repeated", result.Outcome == DecideOutcome.Repeated);
        if (result.Lease is { } lease)
        {
            TagLease(span, lease);
        }
    }

    /// <summary>A tag whose value is null is left out. The names to avoid are only counted, because there may be thousands.</summary>
    private static void TagRequest(Activity span, DecideOperation operation)
    {
        span.SetTag("admission.label", operation.Label);
        if (operation.Route is not { } route)
        {
            span.SetTag("admission.request_type", operation.RequestType);
            return;
        }

        var limits = route.Limits;
        span.SetTag("admission.source", route.Source);
        span.SetTag("admission.target", route.Target);
        span.SetTag("admission.bidirectional", route.IsBidirectional ? true : null);
        span.SetTag("admission.backup", route.HasBackup ? true : null);
        span.SetTag("admission.bandwidth", route.Bandwidth);
        span.SetTag("admission.service_class", route.Class.Length == 0 ? null : route.Class);
        span.SetTag("admission.max_hops", limits.MaxHops);
        span.SetTag("admission.max_latency", limits.MaxLatencyNs / NsPerSecond);
        span.SetTag("admission.avoided_links", limits.AvoidLinks.IsEmpty ? null : limits.AvoidLinks.Length);
        span.SetTag("admission.avoided_nodes", limits.AvoidNodes.IsEmpty ? null : limits.AvoidNodes.Length);
    }

    private static void TagLease(Activity span, LeaseState lease)
    {
        var grant = lease.Grant;
        if (grant.Route is { } route)
        {
            span.SetTag("admission.service_class", route.Class);
        }
        else
        {
            span.SetTag("admission.pattern", grant.Pattern);
        }

        if (grant.Hops.Length > 0 && !lease.Ended)
        {
            span.SetTag("admission.hops", Array.ConvertAll(grant.Hops, hop => hop.Pool));
        }
    }
}
