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

namespace AdmissionControl.Server.Telemetry;

/// <summary>Sets up the export of traces and logs through OpenTelemetry.</summary>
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
            .ConfigureResource(DescribeService)
            .WithTracing(AddSources)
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

    private static void DescribeService(ResourceBuilder resource)
    {
        resource.AddService("admission", autoGenerateServiceInstanceId: false);
        resource.AddEnvironmentVariableDetector();
    }

    private static void AddSources(TracerProviderBuilder tracing)
    {
        tracing.AddSource(Source.Name);
        tracing.AddAspNetCoreInstrumentation(requests => requests.Filter = IsApiCall);
    }

    /// <summary>Whether the signal has an endpoint, and its list of exporters is unset or includes otlp.</summary>
    private static bool IsExported(string signal, ConfigurationManager settings)
    {
        var commonEndpoint = settings["OTEL_EXPORTER_OTLP_ENDPOINT"];
        var signalEndpoint = settings[$"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"];
        if (string.IsNullOrEmpty(commonEndpoint) && string.IsNullOrEmpty(signalEndpoint))
        {
            return false;
        }

        var exporters = settings[$"OTEL_{signal}_EXPORTER"];
        if (string.IsNullOrWhiteSpace(exporters))
        {
            return true;
        }

        return exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp", StringComparer.OrdinalIgnoreCase);
    }

    private static bool IsApiCall(HttpContext http)
    {
        var path = http.Request.Path.Value ?? "";
        return path.StartsWith("/admission.", StringComparison.Ordinal) || path.StartsWith("/v1/", StringComparison.Ordinal);
    }
}
