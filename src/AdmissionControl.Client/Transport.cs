using System.Net.Security;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Client;

/// <summary>What all of a client's calls share: how a channel is made, and the credentials that a call carries.</summary>
internal static class Transport
{
    /// <param name="certificateHost">The name that the server's certificate must have.</param>
    /// <param name="pingPeriod">After this much silence the server is pinged, and after as much again the connection is closed.</param>
    public static GrpcChannel CreateChannel(Uri url, string certificateHost, AdmissionClientOptions options, TimeSpan pingPeriod)
    {
        var handler = new SocketsHttpHandler
        {
            SslOptions = CopyTlsOptions(options.Tls ?? new(), certificateHost),
            UseProxy = !url.IsLoopback,
            KeepAlivePingDelay = pingPeriod,
            KeepAlivePingTimeout = pingPeriod,
        };
        var http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        if (certificateHost != url.IdnHost)
        {
            // The handler checks the server's certificate against the Host header.
            http.DefaultRequestHeaders.Host = new UriBuilder(url) { Host = certificateHost }.Uri.Authority;
        }

        var channelOptions = new GrpcChannelOptions { HttpClient = http, DisposeHttpClient = true, MaxReceiveMessageSize = null };
        return GrpcChannel.ForAddress(url, channelOptions);
    }

    public static Metadata? CreateHeaders(AdmissionClientOptions options)
    {
        if (options.Token is not { } getToken)
        {
            return null;
        }

        return new Metadata { { "authorization", $"Bearer {getToken()}" } };
    }

    /// <summary>A stream outlives the call that opened it, so it must not inherit that call's trace.</summary>
    public static void StartWithoutExecutionContext(Func<Task> work)
    {
        if (ExecutionContext.IsFlowSuppressed())
        {
            _ = Task.Run(work);
            return;
        }

        using (ExecutionContext.SuppressFlow())
        {
            _ = Task.Run(work);
        }
    }

    private static SslClientAuthenticationOptions CopyTlsOptions(SslClientAuthenticationOptions source, string targetHost) => new()
    {
        TargetHost = targetHost,
        CertificateChainPolicy = source.CertificateChainPolicy,
        CertificateRevocationCheckMode = source.CertificateRevocationCheckMode,
        RemoteCertificateValidationCallback = source.RemoteCertificateValidationCallback,
        ClientCertificateContext = source.ClientCertificateContext,
        ClientCertificates = source.ClientCertificates,
        LocalCertificateSelectionCallback = source.LocalCertificateSelectionCallback,
        EnabledSslProtocols = source.EnabledSslProtocols,
        CipherSuitesPolicy = source.CipherSuitesPolicy,
    };
}
