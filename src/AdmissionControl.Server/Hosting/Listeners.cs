using System.Net;
using AdmissionControl.Server.Configuration;
using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Security;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace AdmissionControl.Server.Hosting;

/// <summary>The server's two ports, and Kestrel's limits on them.</summary>
/// <param name="tls">Null without TLS.</param>
internal sealed class Listeners(ServerOptions options, ServerTls? tls)
{
    private ListenOptions? _grpc;
    private ListenOptions? _http;

    public IPEndPoint GrpcEndPoint => _grpc!.IPEndPoint!;

    public IPEndPoint HttpEndPoint => _http!.IPEndPoint!;

    public string ToUrl(IPEndPoint address)
    {
        var scheme = tls is null ? Uri.UriSchemeHttp : Uri.UriSchemeHttps;
        return $"{scheme}://{address}";
    }

    public void Configure(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = ApiLimits.MaxConnections;
        kestrel.Limits.MaxRequestLineSize = ApiLimits.MaxUrlBytes;
        kestrel.Limits.Http2.MaxStreamsPerConnection = ApiLimits.MaxCallsOnAConnection;
        kestrel.Limits.Http2.PingEvery(options.PingPeriod);

        // Every call has a limit of its own. Kestrel's would cut a large plan off at 30 MB, with an error that names no cause.
        kestrel.Limits.MaxRequestBodySize = null;

        kestrel.Listen(options.Grpc, ConfigureGrpcPort);
        kestrel.Listen(options.Http, ConfigureHttpPort);
    }

    private void ConfigureGrpcPort(ListenOptions listener)
    {
        _grpc = listener;
        listener.Protocols = HttpProtocols.Http2;
        tls?.EnableOn(listener);
        listener.Use(BackpressurePipeReader.WrapConnectionAsync);
    }

    private void ConfigureHttpPort(ListenOptions listener)
    {
        _http = listener;
        listener.Protocols = HttpProtocols.Http1;
        tls?.EnableOn(listener);
    }
}
