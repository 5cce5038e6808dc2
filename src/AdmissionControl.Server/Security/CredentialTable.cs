using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using AdmissionControl.Formats;
using Microsoft.AspNetCore.Http;

namespace AdmissionControl.Server.Security;

/// <summary>The callers of one version of the credentials file, indexed by token and by the name in their certificates.</summary>
internal sealed class CredentialTable
{
    private const string CommonNameOid = "2.5.4.3";

    // Tokens are looked up by their hashes, so that the time that a lookup takes reveals nothing about them.
    private readonly Dictionary<string, Credential> _byTokenHash = [];
    private readonly Dictionary<string, Credential> _byCertificateName = new(StringComparer.OrdinalIgnoreCase);

    private CredentialTable(List<Credential> credentials)
    {
        foreach (var credential in credentials)
        {
            if (credential.Token is { } token)
            {
                _byTokenHash.Add(Hash(token), credential);
            }
            else
            {
                _byCertificateName.Add(credential.Certificate!, credential);
            }
        }
    }

    /// <exception cref="BadFileException">The file has faults.</exception>
    public static CredentialTable Read(SourceFile file)
    {
        var credentials = BadFileException.ValueOrThrow(CredentialsFile.Read(file));
        return new CredentialTable(credentials);
    }

    /// <summary>
    /// A request with an Authorization header is identified by its token, and any other by its client certificate. The TLS handshake
    /// has already checked that a trusted authority signed the certificate.
    /// </summary>
    /// <returns>Null if the caller is unknown.</returns>
    public Credential? FindCaller(HttpContext http)
    {
        var certificateNames = GetNames(http.Connection.ClientCertificate);
        if (http.Request.Headers.Authorization.Count == 0)
        {
            return FindByCertificate(certificateNames);
        }

        var token = GetBearerToken(http.Request);
        if (token is null || !_byTokenHash.TryGetValue(Hash(token), out var caller))
        {
            return null;
        }

        // A caller that is listed with both a token and a certificate must show both.
        if (caller.Certificate is { } requiredName && !certificateNames.Contains(requiredName, StringComparer.OrdinalIgnoreCase))
        {
            return null;
        }

        return caller;
    }

    private Credential? FindByCertificate(IEnumerable<string> names)
    {
        foreach (var name in names)
        {
            if (_byCertificateName.TryGetValue(name, out var caller))
            {
                return caller;
            }
        }

        return null;
    }

    private static string? GetBearerToken(HttpRequest request)
    {
        var parts = request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries);
        if (parts is [var scheme, var token] && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return token;
        }

        return null;
    }

    /// <summary>The certificate's common names, and then its DNS names.</summary>
    private static IEnumerable<string> GetNames(X509Certificate2? certificate)
    {
        if (certificate is null)
        {
            yield break;
        }

        foreach (var part in certificate.SubjectName.EnumerateRelativeDistinguishedNames())
        {
            var isCommonName = !part.HasMultipleElements && part.GetSingleElementType().Value == CommonNameOid;
            if (isCommonName && part.GetSingleElementValue() is { } commonName)
            {
                yield return commonName;
            }
        }

        foreach (var extension in certificate.Extensions.OfType<X509SubjectAlternativeNameExtension>())
        {
            foreach (var dnsName in extension.EnumerateDnsNames())
            {
                yield return dnsName;
            }
        }
    }

    private static string Hash(string token)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(token));
        return Convert.ToBase64String(hash);
    }
}
