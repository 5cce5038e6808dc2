using System.Net;
using System.Net.Sockets;
using AdmissionControl.Server.Configuration;
using AdmissionControl.Server.Overload;
using AdmissionControl.Server.Security;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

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

    /// <summary>
    /// Binds both addresses and lets them go again, so that a taken port is reported before the slow work of recovery and planning.
    /// The ports are not kept, because a client that connected to one would wait until that work was done.
    /// </summary>
    /// <exception cref="IOException">An address is in use. The message is the one that Kestrel would give.</exception>
    /// <exception cref="SocketException">An address cannot be used for another reason.</exception>
    public void CheckPortsAreFree()
    {
        using var grpc = Bind(options.Grpc);

        // On Linux two sockets may be bound to one address, and they conflict only once one of them listens.
        if (options.Grpc.Port != 0 && options.Grpc.Port == options.Http.Port)
        {
            grpc.Listen();
        }

        using var http = Bind(options.Http);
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

    private Socket Bind(IPEndPoint address)
    {
        try
        {
            return SocketTransportOptions.CreateDefaultBoundListenSocket(address);
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            var cause = new AddressInUseException(error.Message, error);
            throw new IOException($"Failed to bind to address {ToUrl(address)}: address already in use.", cause);
        }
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
