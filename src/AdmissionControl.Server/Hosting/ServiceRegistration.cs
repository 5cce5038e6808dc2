using AdmissionControl.Server.Api.Grpc;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Api.Monitoring;
using AdmissionControl.Server.Cluster;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Errors;
using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Security;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Hosting;

/// <summary>Registers the parts of the server that exist once. <see cref="DomainFactory"/> makes those of each domain.</summary>
internal static class ServiceRegistration
{
    /// <summary>How often leases are expired while no calls come.</summary>
    public static readonly TimeSpan TickPeriod = TimeSpan.FromMilliseconds(100);

    /// <summary>How often the plan file, the credentials and the certificates are checked for changes.</summary>
    public static readonly TimeSpan FilePollPeriod = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan HealthWatchPeriod = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(10);

    public static void AddAdmissionServer(this IServiceCollection services, ServerOptions options, ServerTls? tls, ShutdownSignal shutdown)
    {
        services.Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout);
        services.AddSingleton<IHostLifetime, NoSignalsLifetime>();
        services.AddSingleton(options);
        services.AddSingleton(shutdown);
        services.AddSingleton<ServerMetrics>();

        AddMiddlewares(services);
        AddDomains(services, options);
        AddApi(services);
        AddPeriodicWork(services, options, tls);
    }

    private static void AddMiddlewares(IServiceCollection services)
    {
        services.AddSingleton<RejectionWriter>();
        services.AddSingleton<BrowserGuardMiddleware>();
        services.AddSingleton<CallerAuthenticator>();
        services.AddSingleton<AuthorizationMiddleware>();
        services.AddSingleton<OverloadSignal>();
        services.AddSingleton<LoadSheddingMiddleware>();
    }

    private static void AddDomains(IServiceCollection services, ServerOptions options)
    {
        services.AddSingleton<IDomainFactory, DomainFactory>();
        services.AddSingleton<DomainRegistry>();
        services.AddSingleton<DomainRouter>();

        // A single server has neither of these. The classes that use them then get null, the default of their parameters.
        if (options.Storage is ICluster cluster)
        {
            services.AddSingleton(cluster);
            services.AddSingleton<LeaderForwarder>();
        }
    }

    private static void AddApi(IServiceCollection services)
    {
        services.AddSingleton<AdmissionHandlers>();
        services.AddSingleton<WatchHandler>();
        services.AddSingleton<StatusHandlers>();
        services.AddSingleton<PlanHandlers>();
        services.AddSingleton<ExplainHandler>();
        services.AddSingleton<LeaseHandlers>();
        services.AddSingleton<CapacityHandler>();
        services.AddSingleton<LinkStateHandler>();
        services.AddGrpcApi();

        services.AddHealthChecks().AddCheck<ReadinessCheck>("ready");
        services.Configure<HealthCheckPublisherOptions>(publisher =>
        {
            publisher.Delay = HealthWatchPeriod;
            publisher.Period = HealthWatchPeriod;
        });
    }

    private static void AddPeriodicWork(IServiceCollection services, ServerOptions options, ServerTls? tls)
    {
        services.AddSingleton<IHostedService>(provider =>
        {
            var domains = provider.GetRequiredService<DomainRegistry>();
            return new PeriodicService(options.Time, TickPeriod, domains.TickAll);
        });
        services.AddSingleton<IHostedService>(provider =>
        {
            var domains = provider.GetRequiredService<DomainRegistry>();
            return new PeriodicService(options.Time, FilePollPeriod, () => domains.Find(options.Domain)!.PollPlanFileAsync());
        });
        services.AddSingleton<IHostedService>(provider =>
        {
            var authenticator = provider.GetRequiredService<CallerAuthenticator>();
            return new PeriodicService(options.Time, FilePollPeriod, authenticator.ReloadIfChanged);
        });

        if (tls is not null)
        {
            services.AddSingleton<IHostedService>(provider =>
            {
                var logger = provider.GetRequiredService<ILoggerFactory>().CreateLogger(LogCategories.Tls);
                return new PeriodicService(options.Time, FilePollPeriod, () => tls.ReloadIfChanged(logger));
            });
        }
    }
}
