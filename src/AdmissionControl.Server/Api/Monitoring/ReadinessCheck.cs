using AdmissionControl.Server.Domains;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace AdmissionControl.Server.Api.Monitoring;

/// <summary>Answers /readyz and gRPC's health checks.</summary>
internal sealed class ReadinessCheck(IHostApplicationLifetime lifetime, DomainRegistry domains) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var isStopping = lifetime.ApplicationStopping.IsCancellationRequested;

        // One healthy domain is enough, because one domain's trouble must not take the others out of service.
        if (!isStopping && domains.All.Any(domain => domain.IsHealthy))
        {
            return Task.FromResult(HealthCheckResult.Healthy());
        }

        return Task.FromResult(HealthCheckResult.Unhealthy());
    }
}
