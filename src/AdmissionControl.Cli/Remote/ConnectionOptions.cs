using System.CommandLine;
using AdmissionControl.Server;
using AdmissionControl.Server.Api.Grpc;
using AdmissionControl.Server.Configuration;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Cli;

/// <summary>The options that say which server and domain to call, and with which credentials.</summary>
internal sealed class ConnectionOptions
{
    // No option takes the token itself, because every user of a machine can see a process's arguments.
    private const string TokenVariable = "ADMISSION_TOKEN";

    private static readonly TimeSpan MaxReconnectBackoff = TimeSpan.FromSeconds(1);

    private readonly Option<Uri?> _server = Options.Url("--server", "The server's gRPC address. Default: http://127.0.0.1:50051.");
    private readonly Option<string?> _domain = Options.Domain("Which of the server's models. Default: default.");
    private readonly Option<string?> _tokenFile = Options.Path("--token-file", "FILE", $"Holds a bearer token; or set {TokenVariable}.");
    private readonly TlsOptions _tls = new(prefix: "", peer: "the server");

    public Option[] All => [_server, _domain, _tokenFile, .. _tls.All];

    /// <summary>Gives the domain's name, which is empty for the default domain.</summary>
    public string GetDomain(ParseResult parsed) => parsed.GetValue(_domain) ?? "";

    public Uri GetUrl(ParseResult parsed) => parsed.GetValue(_server) ?? new Uri($"http://{new ServerOptions().Grpc}");

    public GrpcChannel CreateChannel(ParseResult parsed, Terminal terminal)
    {
        var url = GetUrl(parsed);
        var usesTls = url.Scheme == Uri.UriSchemeHttps;
        if (!usesTls)
        {
            Options.RejectIfGiven(parsed, _tls.All, "needs an https:// address in --server");
        }

        var tls = _tls.Read(parsed, terminal);
        var credentials = CreateCredentials(parsed, terminal, usesTls);
        var handler = new SocketsHttpHandler
        {
            UseProxy = !url.IsLoopback,
            EnableMultipleHttp2Connections = true,
            SslOptions = tls,
        };

        return GrpcChannel.ForAddress(url, new GrpcChannelOptions
        {
            MaxReceiveMessageSize = GrpcApi.MaxPlanMessageBytes,
            HttpHandler = handler.PingEvery(KeepAlivePings.DefaultPeriod),
            DisposeHttpClient = true,
            Credentials = credentials,
            UnsafeUseInsecureChannelCallCredentials = true,
            MaxReconnectBackoff = MaxReconnectBackoff,
        });
    }

    private static bool IsValidToken(string token) => token.Length > 0 && token.All(character => character is > ' ' and <= '~');

    private ChannelCredentials CreateCredentials(ParseResult parsed, Terminal terminal, bool usesTls)
    {
        var transport = usesTls ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure;
        if (ReadToken(parsed, terminal) is null)
        {
            return transport;
        }

        var bearer = CallCredentials.FromInterceptor((_, headers) =>
        {
            // The token is read again for each call, so that a long-running replanner keeps working when the token is rotated.
            headers.Add("authorization", $"Bearer {ReadToken(parsed, terminal)}");
            return Task.CompletedTask;
        });
        return ChannelCredentials.Create(transport, bearer);
    }

    /// <summary>Reads the token from <c>--token-file</c>, or else from the environment. Returns null if there is none.</summary>
    private string? ReadToken(ParseResult parsed, Terminal terminal)
    {
        var path = parsed.GetValue(_tokenFile);
        string? token;
        if (path is not null)
        {
            token = InputFiles.Open(path, terminal).Text().Trim();
        }
        else
        {
            token = terminal.GetVariable(TokenVariable)?.Trim();
            if (string.IsNullOrEmpty(token))
            {
                return null;
            }
        }

        if (!IsValidToken(token))
        {
            throw CommandException.BadInput($"{path ?? TokenVariable}: expected one token and nothing else");
        }

        return token;
    }
}
