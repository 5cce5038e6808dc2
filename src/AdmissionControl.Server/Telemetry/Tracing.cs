using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace AdmissionControl.Server;

internal static class Tracing
{
    public static readonly ActivitySource Source = new("AdmissionControl");

    /// <summary>Does nothing unless the variables name an endpoint, so that tracing costs nothing until it is wanted.</summary>
    public static void AddTracing(this WebApplicationBuilder builder, IReadOnlyDictionary<string, string?> variables)
    {
        builder.Configuration.AddInMemoryCollection(variables);
        var exportsTraces = IsExported("TRACES", builder.Configuration);
        var exportsLogs = IsExported("LOGS", builder.Configuration);
        if (!exportsTraces && !exportsLogs)
        {
            return;
        }

        builder.Services.AddOpenTelemetry()
            .ConfigureResource(
                resource => resource.AddService("admission", autoGenerateServiceInstanceId: false).AddEnvironmentVariableDetector())
            .WithTracing(tracing => tracing.AddSource(Source.Name).AddAspNetCoreInstrumentation(calls => calls.Filter = IsApiCall))
            .UseOtlpExporter();

        // Only UseOtlpExporter reads each signal's own variables. But it turns all three signals on and ignores
        // OTEL_*_EXPORTER, so those that are not wanted are taken out again. Our metrics are for Prometheus alone.
        builder.Services.Replace(ServiceDescriptor.Singleton(_ => Sdk.CreateMeterProviderBuilder().Build()));
        if (!exportsTraces)
        {
            builder.Services.RemoveAll<TracerProvider>();
        }

        if (!exportsLogs)
        {
            builder.Logging.AddFilter<OpenTelemetryLoggerProvider>(null, LogLevel.None);
        }
    }

    /// <summary>Whether the signal has an endpoint, and its list of exporters is unset or has otlp.</summary>
    private static bool IsExported(string signal, ConfigurationManager settings)
    {
        if (string.IsNullOrEmpty(settings["OTEL_EXPORTER_OTLP_ENDPOINT"] + settings[$"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"]))
        {
            return false;
        }

        var exporters = settings[$"OTEL_{signal}_EXPORTER"];
        return string.IsNullOrWhiteSpace(exporters)
            || exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp", StringComparer.OrdinalIgnoreCase);
    }

    private static bool IsApiCall(HttpContext http) => http.Request.Path.Value is { } path
        && (path.StartsWith("/admission.", StringComparison.Ordinal) || path.StartsWith("/v1/", StringComparison.Ordinal));
}
