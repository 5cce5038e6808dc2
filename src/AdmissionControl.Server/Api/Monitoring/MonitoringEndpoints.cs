using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Security;
using AdmissionControl.Server.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace AdmissionControl.Server.Api.Monitoring;

/// <summary>Maps /healthz, /readyz and /metrics.</summary>
internal static class MonitoringEndpoints
{
    private static readonly EndpointPolicy MetricsPolicy = new(new RoleRequirement(Role.Viewer, CoversAllDomains: true), CallKind.Metrics);

    public static void MapMonitoringEndpoints(this WebApplication app)
    {
        // Liveness runs no check: a restart would not fix a failing store.
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false }).Add(EndpointPolicy.Open.ApplyTo);
        app.MapHealthChecks("/readyz").Add(EndpointPolicy.Open.ApplyTo);

        var metrics = app.Services.GetRequiredService<ServerMetrics>();
        var domains = app.Services.GetRequiredService<DomainRegistry>();
        app.Map("/metrics", http => WriteMetricsAsync(http, metrics, domains)).Add(MetricsPolicy.ApplyTo);
    }

    private static async Task WriteMetricsAsync(HttpContext http, ServerMetrics metrics, DomainRegistry domains)
    {
        var snapshot = MetricsSnapshot.Capture(domains);

        using var text = new MemoryStream();
        await metrics.Registry.CollectAndExportAsTextAsync(text, http.RequestAborted);
        await snapshot.CollectAndExportAsTextAsync(text, http.RequestAborted);

        http.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await http.Response.Body.WriteAsync(text.GetBuffer().AsMemory(0, (int)text.Length), http.RequestAborted);
    }
}
