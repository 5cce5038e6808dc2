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

    // Well within the 10 s after which Prometheus gives a scrape up by default. The next scrape goes on with the count.
    private static readonly TimeSpan MaxCountingTime = TimeSpan.FromSeconds(2);

    public static void MapMonitoringEndpoints(this WebApplication app)
    {
        // Liveness runs no check: a restart would not fix a failing store.
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false }).Add(EndpointPolicy.Open.ApplyTo);
        app.MapHealthChecks("/readyz").Add(EndpointPolicy.Open.ApplyTo);

        var metrics = app.Services.GetRequiredService<ServerMetrics>();
        var domains = app.Services.GetRequiredService<DomainRegistry>();
        var time = app.Services.GetRequiredService<ServerOptions>().Time;
        app.Map("/metrics", http => WriteMetricsAsync(http, metrics, domains, time)).Add(MetricsPolicy.ApplyTo);
    }

    private static async Task WriteMetricsAsync(HttpContext http, ServerMetrics metrics, DomainRegistry domains, TimeProvider time)
    {
        using var stopCounting = new CancellationTokenSource(MaxCountingTime, time);
        var snapshot = await MetricsSnapshot.CaptureAsync(domains, stopCounting.Token);

        using var text = new MemoryStream();
        await metrics.Registry.CollectAndExportAsTextAsync(text, http.RequestAborted);
        await snapshot.CollectAndExportAsTextAsync(text, http.RequestAborted);

        http.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await http.Response.Body.WriteAsync(text.GetBuffer().AsMemory(0, (int)text.Length), http.RequestAborted);
    }
}
