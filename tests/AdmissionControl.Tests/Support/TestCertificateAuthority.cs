using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using AdmissionControl.Formats;
using AdmissionControl.Server;

namespace AdmissionControl.Tests;

/// <summary>A self-signed certificate authority that writes its PEM files into a test's directory.</summary>
internal sealed class TestCertificateAuthority
{
    private readonly TempDirectory _directory;
    private readonly X509Certificate2 _certificate;

    public TestCertificateAuthority(TempDirectory directory, string name)
    {
        var request = CreateRequest(name, ECDsa.Create(ECCurve.NamedCurves.nistP256));
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());

        _directory = directory;
        _certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-3), DateTimeOffset.UtcNow.AddDays(3));
        File = directory.Write($"{name}.pem", _certificate.ExportCertificatePem());
    }

    /// <summary>The path of the authority's own certificate.</summary>
    public string File { get; }

    /// <summary>Issues a certificate for an IP address, and writes it and its key to NAME.crt and NAME.key.</summary>
    public TlsFiles Issue(string name, bool expired = false, string address = "127.0.0.1")
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = CreateRequest(name, key);
        var alternativeNames = new SubjectAlternativeNameBuilder();
        alternativeNames.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(alternativeNames.Build());

        var daysLeft = expired ? -1 : 1;
        var notBefore = DateTimeOffset.UtcNow.AddDays(-2);
        var notAfter = DateTimeOffset.UtcNow.AddDays(daysLeft);
        using var issued = request.Create(_certificate, notBefore, notAfter, serialNumber: Guid.NewGuid().ToByteArray());

        var certificatePath = _directory.Write($"{name}.crt", issued.ExportCertificatePem());
        var keyPath = _directory.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return new TlsFiles(certificatePath, keyPath);
    }

    /// <summary>Creates the TLS options of a client that trusts this authority.</summary>
    /// <param name="clientCertificate">The certificate that the client presents, if any.</param>
    public SslClientAuthenticationOptions CreateClientOptions(TlsFiles? clientCertificate = null)
    {
        var options = new SslClientAuthenticationOptions { CertificateChainPolicy = Pem.Trust(Read(File)) };
        if (clientCertificate is not null)
        {
            options.ClientCertificateContext = Pem.Identity(Read(clientCertificate.Certificate), Read(clientCertificate.Key));
        }

        return options;
    }

    private static SourceFile Read(string path) => SourceFile.Open(path).Valid();

    private static CertificateRequest CreateRequest(string name, ECDsa key) => new($"CN={name}", key, HashAlgorithmName.SHA256);
}
