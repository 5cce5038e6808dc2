using System.Diagnostics;
using AdmissionControl.Core;
using AdmissionControl.Server.Telemetry;

namespace AdmissionControl.Server.Api.Operations;

/// <summary>Records the trace span of one decision.</summary>
internal static class DecideSpan
{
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
        span.SetTag("admission.request_type", operation.RequestType);
        if (operation.GetError() is { } error)
        {
            span.SetStatus(ActivityStatusCode.Error, error.Status.Detail);
            return;
        }

        var result = operation.Result;
        var reason = operation.IsCancelled ? "ended" : DomainMetrics.LabelOf(result.Reason);
        span.SetTag("admission.admitted", result.Lease is not null);
        span.SetTag("admission.reason", reason);
        span.SetTag("admission.pattern", result.Lease?.Grant.Pattern);
        span.SetTag("admission.plan_version", result.PlanVersion);
        span.SetTag("admission.repeated", result.Outcome == DecideOutcome.Repeated);
    }
}
