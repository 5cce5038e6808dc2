using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using AdmissionControl.Formats;

namespace AdmissionControl.Server;

/// <summary>
/// Reads certificates from PEM files. A fault is thrown as a <see cref="BadFileException"/> that never quotes the file, since the
/// file may hold a private key.
/// </summary>
public static class Pem
{
    /// <summary>Reads the certificate that we show to others, and its private key.</summary>
    /// <param name="certificates">Our own first, then any intermediates.</param>
    public static SslStreamCertificateContext Identity(SourceFile certificates, SourceFile key)
    {
        var chain = ReadCertificates(certificates);
        try
        {
            using var own = X509Certificate2.CreateFromPem(certificates.Text(), key.Text());

            // Windows cannot use a key for TLS unless it came from a PKCS #12 file.
            var usable = X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), password: null);
            return SslStreamCertificateContext.Create(usable, [.. chain.Skip(1)], offline: true);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw BadFile(key, $"expected the unencrypted PEM private key of the first certificate in {certificates.Name}");
        }
    }

    /// <summary>Makes a policy that trusts only these authorities, and downloads nothing that a certificate points to.</summary>
    public static X509ChainPolicy Trust(SourceFile authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(ReadCertificates(authorities));
        return policy;
    }

    private static X509Certificate2Collection ReadCertificates(SourceFile file)
    {
        X509Certificate2Collection certificates = [];
        try
        {
            certificates.ImportFromPem(file.Text());
        }
        catch (CryptographicException)
        {
            throw BadFile(file, "a certificate in it is damaged");
        }

        if (certificates.Count == 0)
        {
            throw BadFile(file, "expected PEM, with a line -----BEGIN CERTIFICATE-----");
        }

        return certificates;
    }

    private static BadFileException BadFile(SourceFile file, string message) => new([new Fault(file.Name, 0, "", message)]);
}
