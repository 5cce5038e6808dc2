using System.Net;
using AdmissionControl.Server.Api.Grpc;
using AdmissionControl.Server.Api.Handlers;
using AdmissionControl.Server.Api.Http;
using AdmissionControl.Server.Api.Monitoring;
using AdmissionControl.Server.Cluster;
using AdmissionControl.Server.Domains;
using AdmissionControl.Server.Hosting;
using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Security;
using AdmissionControl.Server.Telemetry;
using AdmissionControl.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server;

/// <summary>A running service: gRPC on one port, and HTTP/JSON, health and metrics on another.</summary>
public sealed class AdmissionServer : IAsyncDisposable
{
    private readonly ServerOptions _options;
    private readonly ServerTls? _tls;
    private readonly Listeners _listeners;
    private readonly WebApplication _app;

    /// <summary>It is cancelled when the time to drain is over, and ends the open streams and the <see cref="DomainBalancer"/>.</summary>
    private readonly CancellationTokenSource _shutdown = new();
    private Task _balancing = Task.CompletedTask;

    private AdmissionServer(ServerOptions options)
    {
        _options = options;
        if (options.Tls is not null)
        {
            _tls = new ServerTls(options.Tls);
        }

        _listeners = new Listeners(options, _tls);

        // The empty builder takes no settings from stray files or environment variables.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(_listeners.Configure);
        FilterFrameworkLogs(builder.Logging);
        options.Logging?.Invoke(builder.Logging);
        builder.AddTracing(options.Telemetry);
        builder.Services.AddAdmissionServer(options, _tls, new ShutdownSignal(_shutdown.Token));
        _app = builder.Build();
    }

    /// <summary>The address that gRPC listens on. If port 0 was asked for, this has the port that was chosen.</summary>
    public IPEndPoint GrpcEndPoint => _listeners.GrpcEndPoint;

    public IPEndPoint HttpEndPoint => _listeners.HttpEndPoint;

    internal IServiceProvider Services => _app.Services;

    /// <summary>Reads the store, loads or computes the plan if it must, and begins to serve.</summary>
    /// <exception cref="IOException">An address cannot be listened on.</exception>
    /// <exception cref="BadFileException">A file that it was given has faults.</exception>
    /// <exception cref="StoreException">The store cannot be read.</exception>
    public static async Task<AdmissionServer> StartAsync(ServerOptions options, PlanSource source, CancellationToken cancel)
    {
        AdmissionServer? server = null;
        try
        {
            server = new AdmissionServer(options);
            await server.StartServingAsync(source, cancel);
            return server;
        }
        catch
        {
            if (server is not null)
            {
                await server._app.DisposeAsync();
            }

            options.Storage?.Dispose();
            throw;
        }
    }

    /// <summary>Serves until the token is cancelled. Then it drops readiness, drains, and lets running calls finish.</summary>
    /// <returns>False if it stopped by itself, for a fault that is in the log.</returns>
    public async Task<bool> RunAsync(CancellationToken stop)
    {
        using var stopOrFault = CancellationTokenSource.CreateLinkedTokenSource(stop, _app.Lifetime.ApplicationStopping);
        await Task.Delay(Timeout.Infinite, stopOrFault.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // This drops readiness, and makes a replica hand its domains over. Calls are still answered.
        _app.Lifetime.StopApplication();
        await Task.Delay(_options.Drain, _options.Time, CancellationToken.None);

        await StopAsync();
        return stop.IsCancellationRequested;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await _app.DisposeAsync();
    }

    private static void FilterFrameworkLogs(ILoggingBuilder logging)
    {
        logging.AddFilter("Microsoft", LogLevel.Warning);
        logging.AddFilter("Grpc", LogLevel.Warning);

        // A failure to start is thrown to the caller, which reports it in one line.
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);

        // A failing store is logged once, and not at each probe.
        logging.AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.Critical);

        // While this category is on at any level, ASP.NET Core makes an activity and a log scope for each call.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);
    }

    private async Task StartServingAsync(PlanSource source, CancellationToken cancel)
    {
        BuildPipeline();
        _listeners.CheckPortsAreFree();

        var domains = Services.GetRequiredService<DomainRegistry>();
        domains.RecoverAll(_options.Domain, source);

        // No journal is appended to until the ports are open, so a start that fails changes no lease and uses up no grace.
        await _app.StartAsync(cancel);
        domains.StartAll();

        if (Services.GetService<ICluster>() is { } cluster)
        {
            JoinCluster(cluster, domains);
        }
    }

    private void BuildPipeline()
    {
        // Every request passes these three, in this order, before its body is read.
        _app.Use(Services.GetRequiredService<BrowserGuardMiddleware>().InvokeAsync);
        _app.Use(Services.GetRequiredService<AuthorizationMiddleware>().InvokeAsync);
        _app.Use(Services.GetRequiredService<LoadSheddingMiddleware>().InvokeAsync);

        _app.MapGrpcApi();
        _app.MapJsonApi();
        _app.MapStatusPage();
        _app.MapMonitoringEndpoints();
    }

    private void JoinCluster(ICluster cluster, DomainRegistry domains)
    {
        var url = _options.Advertise?.GetLeftPart(UriPartial.Authority) ?? _listeners.ToUrl(GrpcEndPoint);
        var logger = Services.GetRequiredService<ILoggerFactory>().CreateLogger(LogCategories.Membership);
        var membership = new Membership(cluster, url, () => _tls?.CertificateHash, logger);

        var balancer = new DomainBalancer(cluster, membership, domains);
        _balancing = balancer.RunAsync(leaving: _app.Lifetime.ApplicationStopping, stop: _shutdown.Token);
    }

    private async Task StopAsync()
    {
        await _shutdown.CancelAsync();
        await _balancing;
        await _app.StopAsync(CancellationToken.None);
    }
}
