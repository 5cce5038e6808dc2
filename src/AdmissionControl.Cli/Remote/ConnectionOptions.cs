using System.CommandLine;
using AdmissionControl.Server;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Cli;

/// <summary>The options that say which server to call, and as whom.</summary>
internal sealed class ConnectionOptions
{
    // There is no option for it, because every user of a machine can see a process's arguments.
    private const string TokenVariable = "ADMISSION_TOKEN";

    private readonly Option<Uri?> _server = Options.Url("--server", "The server's gRPC address. Default: http://127.0.0.1:50051.");
    private readonly Option<string?> _domain = Options.Domain("Which of the server's models. Default: default.");
    private readonly Option<string?> _tokenFile = Options.Path("--token-file", "FILE", $"Holds a bearer token; or set {TokenVariable}.");
    private readonly TlsOptions _tls = new("", "the server");

    public Option[] All => [_server, _domain, _tokenFile, .. _tls.All];

    public string Domain(ParseResult parsed) => parsed.GetValue(_domain) ?? "";

    public Uri Url(ParseResult parsed) => parsed.GetValue(_server) ?? new Uri($"http://{new ServerOptions().Grpc}");

    public GrpcChannel Open(ParseResult parsed, Terminal terminal)
    {
        var url = Url(parsed);
        Options.RefuseAny(
            parsed, "needs an https:// address in --server", url.Scheme == Uri.UriSchemeHttps ? [] : _tls.All);
        var tls = _tls.Read(parsed, terminal);
        var token = Token(parsed, terminal);
        var bearer = CallCredentials.FromInterceptor((_, headers) =>
        {
            // Read again for each call, so that a replanner outlives a change of token.
            headers.Add("authorization", $"Bearer {Token(parsed, terminal)}");
            return Task.CompletedTask;
        });
        var transport = url.Scheme == Uri.UriSchemeHttps ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure;
        return GrpcChannel.ForAddress(url, new GrpcChannelOptions
        {
            MaxReceiveMessageSize = GrpcLimits.MaxPlanMessageBytes,
            HttpHandler = new SocketsHttpHandler { UseProxy = !url.IsLoopback, EnableMultipleHttp2Connections = true, SslOptions = tls }
                .PingEvery(KeepAlivePings.DefaultPeriod),
            DisposeHttpClient = true,
            Credentials = token is null ? transport : ChannelCredentials.Create(transport, bearer),
            UnsafeUseInsecureChannelCallCredentials = true,
            MaxReconnectBackoff = TimeSpan.FromSeconds(1),
        });
    }

    private string? Token(ParseResult parsed, Terminal terminal)
    {
        var path = parsed.GetValue(_tokenFile);
        var token = path is null ? terminal.Variable(TokenVariable)?.Trim() : Files.Open(path, terminal).Text().Trim();
        return path is null && string.IsNullOrEmpty(token) ? null
            : token is { Length: > 0 } && token.All(character => character is > ' ' and <= '~') ? token
            : throw CommandException.BadInput($"{path ?? TokenVariable}: expected one token and nothing else");
    }
}
