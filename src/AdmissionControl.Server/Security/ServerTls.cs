using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Server.Security;

/// <summary>TLS for both ports. Each new connection uses the certificates as they were last read from their files.</summary>
internal sealed class ServerTls
{
    private readonly ReloadableFiles<SslStreamCertificateContext> _identity;
    private readonly ReloadableFiles<X509ChainPolicy>? _clientTrust;

    /// <exception cref="BadFileException">A file cannot be read, or has faults.</exception>
    public ServerTls(TlsFiles paths)
    {
        _identity = new([paths.Certificate, paths.Key], files => Pem.Identity(files[0], files[1]));
        if (paths.ClientCa is { } clientCa)
        {
            _clientTrust = new([clientCa], files => Pem.Trust(files[0]));
        }
    }

    /// <summary>The SHA-256 of the certificate in use, by which other replicas recognise this one.</summary>
    public string CertificateHash => _identity.Value.TargetCertificate.GetCertHashString(HashAlgorithmName.SHA256);

    public void EnableOn(ListenOptions listener)
    {
        listener.UseHttps(new TlsHandshakeCallbackOptions { OnConnection = _ => ValueTask.FromResult(CreateHandshakeOptions()) });
    }

    public void ReloadIfChanged(ILogger logger)
    {
        _identity.ReloadIfChanged(logger);
        _clientTrust?.ReloadIfChanged(logger);
    }

    private SslServerAuthenticationOptions CreateHandshakeOptions() => new()
    {
        ServerCertificateContext = _identity.Value,
        CertificateChainPolicy = _clientTrust?.Value.Clone(),
        ClientCertificateRequired = _clientTrust is not null,

        // Probes and callers with tokens send no certificate. A certificate that is sent must be valid.
        RemoteCertificateValidationCallback = (_, certificate, _, errors) => certificate is null || errors == SslPolicyErrors.None,

        // A resumed session skips the check, so it would still work after its authority was removed.
        AllowTlsResume = false,
    };
}
