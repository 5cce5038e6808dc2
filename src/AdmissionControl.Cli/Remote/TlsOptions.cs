using System.CommandLine;
using System.Net.Security;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary>The options of a TLS client: which authorities it trusts, and which certificate it presents.</summary>
/// <param name="prefix">Starts each option's name, as "etcd-" does in <c>--etcd-ca</c>.</param>
/// <param name="peer">What the help calls the other end of the connection.</param>
internal sealed class TlsOptions(string prefix, string peer)
{
    private readonly Option<string?> _ca = Options.Path(
        $"--{prefix}ca", "PEM", $"Trust {peer} if one of these authorities signed its certificate. Default: the system's.");

    private readonly Option<string?> _certificate = Options.Path($"--{prefix}cert", "PEM", $"A client certificate for {peer}.");

    private readonly Option<string?> _key = Options.Path($"--{prefix}key", "PEM", "That certificate's private key.");

    public Option[] All => [_ca, _certificate, _key];

    public SslClientAuthenticationOptions Read(ParseResult parsed, Terminal terminal)
    {
        var tls = new SslClientAuthenticationOptions();
        if (parsed.GetValue(_ca) is { } caPath)
        {
            tls.CertificateChainPolicy = Pem.Trust(InputFiles.Open(caPath, terminal));
        }

        tls.ClientCertificateContext = ReadClientCertificate(parsed, terminal);
        return tls;
    }

    private SslStreamCertificateContext? ReadClientCertificate(ParseResult parsed, Terminal terminal)
    {
        var certificatePath = parsed.GetValue(_certificate);
        var keyPath = parsed.GetValue(_key);
        if (certificatePath is null && keyPath is null)
        {
            return null;
        }

        if (certificatePath is null || keyPath is null)
        {
            throw CommandException.BadInput($"a client certificate needs both {_certificate.Name} and {_key.Name}");
        }

        var certificate = InputFiles.Open(certificatePath, terminal);
        var key = InputFiles.Open(keyPath, terminal);
        return Pem.Identity(certificate, key);
    }
}
