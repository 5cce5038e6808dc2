using System.Net;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Storage;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server;

/// <summary>A running service: gRPC on one port; HTTP/JSON, health and metrics on another.</summary>
public sealed class AdmissionServer : IAsyncDisposable
{
    private static readonly TimeSpan ShutdownLimit = TimeSpan.FromSeconds(10);

    private readonly ServerOptions _options;
    private readonly WebApplication _app;
    private readonly ServerTls? _tls;
    private readonly CancellationTokenSource _closing = new();
    private Task _membership = Task.CompletedTask;
    private ListenOptions? _grpc;
    private ListenOptions? _http;

    private AdmissionServer(ServerOptions options, PlanSource source)
    {
        _options = options;
        var tls = _tls = options.Tls is { } files ? new ServerTls(files) : null;

        // The empty builder takes no settings from stray files or variables.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = ApiLimits.MaxConnections;
            kestrel.Limits.Http2.MaxStreamsPerConnection = ApiLimits.MaxCallsOnAConnection;
            kestrel.Limits.Http2.PingEvery(options.PingPeriod);

            // Every call has a limit of its own. Kestrel's would end a large plan at 30 MB, with an error that names no cause.
            kestrel.Limits.MaxRequestBodySize = null;
            kestrel.Limits.MaxRequestLineSize = ApiLimits.MaxUrlBytes;
            kestrel.Listen(options.Grpc, listen => _grpc = Configure(listen, HttpProtocols.Http2, tls));
            kestrel.Listen(options.Http, listen => _http = Configure(listen, HttpProtocols.Http1, tls));
        });
        builder.Logging.AddFilter("Microsoft", LogLevel.Warning).AddFilter("Grpc", LogLevel.Warning);

        // A failure to start is thrown to the caller, which says it in one line; a failing store is logged once, not at each probe.
        builder.Logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
        builder.Logging.AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.Critical);

        // While this is on at any level, each call gets an activity and a scope.
        builder.Logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);
        options.Logging?.Invoke(builder.Logging);
        builder.AddTracing(options.Telemetry);
        AddServices(builder.Services, source);
        AddChores(builder.Services, tls);
        _app = builder.Build();
    }

    public IPEndPoint GrpcEndPoint => _grpc!.IPEndPoint!;

    public IPEndPoint HttpEndPoint => _http!.IPEndPoint!;

    internal IServiceProvider Services => _app.Services;

    /// <exception cref="IOException">An address cannot be listened on.</exception>
    /// <exception cref="BadFileException">A file that it was given has faults.</exception>
    /// <exception cref="Storage.StoreException">The store cannot be read.</exception>
    public static async Task<AdmissionServer> StartAsync(ServerOptions options, PlanSource source, CancellationToken cancel)
    {
        AdmissionServer? server = null;
        try
        {
            server = new AdmissionServer(options, source);
            server.MapRoutes();
            var domains = server.Services.GetRequiredService<Domains>();
            domains.Recover();
            await server._app.StartAsync(cancel);
            domains.Start();
            server.Join(domains);
            return server;
        }
        catch
        {
            await (server?._app.DisposeAsync() ?? ValueTask.CompletedTask);
            options.Storage?.Dispose();
            throw;
        }
    }

    /// <summary>Serves until the token is cancelled. Then it drops readiness, drains, and lets running calls finish.</summary>
    /// <returns>False if it stopped by itself, for a fault that is in the log.</returns>
    public async Task<bool> RunAsync(CancellationToken stop)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, _app.Lifetime.ApplicationStopping);
        await Task.Delay(Timeout.Infinite, either.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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

    private static ListenOptions Configure(ListenOptions listen, HttpProtocols protocols, ServerTls? tls)
    {
        listen.Protocols = protocols;
        tls?.Secure(listen);
        if (protocols == HttpProtocols.Http2)
        {
            listen.Use(Intake.Pace);
        }

        return listen;
    }

    private static void NeedRoleOfCall(EndpointBuilder endpoint) => endpoint.Metadata.Add(
        endpoint.Metadata.OfType<GrpcMethodMetadata>().FirstOrDefault() is { } call ? Needs.Of(call.Method.Name) : Needs.Nothing);

    private static void LimitHealthWatches(EndpointBuilder endpoint)
    {
        var isStream = endpoint.Metadata.OfType<GrpcMethodMetadata>().Any(call => call.Method.Type != MethodType.Unary);
        endpoint.Metadata.Add(isStream ? new Needs(null, CallKind.HealthWatch) : Needs.Nothing);
    }

    private async Task StopAsync()
    {
        await _closing.CancelAsync();
        await _membership;
        await _app.StopAsync(CancellationToken.None);
    }

    private void Join(Domains domains)
    {
        if (_options.Storage is EtcdCluster cluster)
        {
            var url = _options.Advertise?.GetLeftPart(UriPartial.Authority) ?? $"{(_tls is null ? "http" : "https")}://{GrpcEndPoint}";
            var membership = new Membership(
                cluster, domains, url, () => _tls?.CertificateHash, Services.GetRequiredService<ILogger<Membership>>());
            _membership = membership.RunAsync(_app.Lifetime.ApplicationStopping, _closing.Token);
        }
    }

    private void AddServices(IServiceCollection services, PlanSource source)
    {
        services.Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownLimit);
        services.AddSingleton<IHostLifetime, NoSignals>();
        services.AddSingleton(_options).AddSingleton<ServerMetrics>().AddSingleton<Gate>();
        services.AddSingleton<EarlyRefusals>().AddSingleton<LoadShedder>().AddSingleton<OverloadSignal>();
        services.AddSingleton(source).AddSingleton(new Closing(_closing.Token)).AddSingleton<Domains>().AddSingleton<Router>();
        services.AddSingleton<AdmissionApi>().AddSingleton<OperatorApi>().AddSingleton<ApplyPlanApi>();
        services.AddGrpcWithLimits();
        services.AddGrpcReflection();
        services.AddGrpcHealthChecks(health =>
            {
                health.Services.Map(AdmissionService.Descriptor.FullName, _ => true);
                health.Services.Map(OperatorService.Descriptor.FullName, _ => true);
            })
            .AddCheck<Readiness>("ready");
        services.Configure<HealthCheckPublisherOptions>(watch => (watch.Delay, watch.Period) = (Chore.FilePeriod, Chore.FilePeriod));
    }

    private void AddChores(IServiceCollection services, ServerTls? tls)
    {
        Add<Domains>(Domain.TickPeriod, domains => Done(domains.Tick));
        Add<Domains>(Chore.FilePeriod, domains => domains.Find(_options.Domain)!.FollowPlanFileAsync());
        Add<Gate>(Chore.FilePeriod, gate => Done(gate.Reload));
        Add<ILogger<ServerTls>>(Chore.FilePeriod, logger => Done(() => tls?.Reload(logger)));

        void Add<T>(TimeSpan period, Func<T, Task> work)
            where T : notnull =>
            services.AddSingleton<IHostedService>(
                provider => new Chore(_options.Time, period, () => work(provider.GetRequiredService<T>())));

        static Task Done(Action work)
        {
            work();
            return Task.CompletedTask;
        }
    }

    private void MapRoutes()
    {
        _app.Use(Services.GetRequiredService<Gate>().InvokeAsync);
        _app.Use(Services.GetRequiredService<LoadShedder>().InvokeAsync);
        _app.MapGrpcService<AdmissionApi>().Add(NeedRoleOfCall);
        _app.MapGrpcService<OperatorApi>().Add(NeedRoleOfCall);
        _app.MapGrpcService<ApplyPlanApi>().Add(NeedRoleOfCall);
        _app.MapGrpcHealthChecksService().Add(LimitHealthWatches);
        _app.MapGrpcReflectionService().WithMetadata(new Needs(Role.Viewer, CallKind.Reflection));
        _app.MapJsonApi();
        _app.MapStatusPage();
        _app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false }).WithMetadata(Needs.Nothing);
        _app.MapHealthChecks("/readyz").WithMetadata(Needs.Nothing);

        var (metrics, domains) = (Services.GetRequiredService<ServerMetrics>(), Services.GetRequiredService<Domains>());
        _app.Map("/metrics", http => Scrape.WriteAsync(http, metrics, domains))
            .WithMetadata(new Needs(Role.Viewer, CallKind.Metrics, AllDomains: true));
    }

    /// <summary>The process's signals belong to whoever runs the server, and reach it through <see cref="RunAsync"/>.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
