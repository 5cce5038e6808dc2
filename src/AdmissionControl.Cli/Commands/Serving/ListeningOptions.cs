using System.CommandLine;
using System.Net;
using System.Text.Encodings.Web;
using System.Text.Json;
using AdmissionControl.Server;
using Microsoft.Extensions.Logging;

namespace AdmissionControl.Cli;

/// <summary>The options of <c>serve</c> that say where the server listens, who may call it, and how it logs.</summary>
internal sealed class ListeningOptions
{
    private const string TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ";

    private static readonly TimeSpan DefaultDrain = TimeSpan.FromSeconds(1);

    private readonly Option<IPEndPoint?> _grpc = CreateEndPointOption("--grpc", "Where gRPC listens. Default: 127.0.0.1:50051.");

    private readonly Option<IPEndPoint?> _http = CreateEndPointOption(
        "--http", "Where HTTP/JSON, health and metrics listen. Default: 127.0.0.1:8080.");

    private readonly Option<string?> _credentials = Options.Path("--credentials", "FILE", "The callers, their roles and their tokens.");

    private readonly Option<string?> _certificate = Options.Path("--tls-cert", "PEM", "Serve both ports over TLS with this certificate.");

    private readonly Option<string?> _key = Options.Path("--tls-key", "PEM", "The certificate's private key.");

    private readonly Option<string?> _clientCa = Options.Path(
        "--client-ca", "PEM", "Trust client certificates that these authorities sign.");

    private readonly Option<bool> _insecure = Options.Flag(
        "--insecure", "Allow an address other than loopback, open to all who can reach it.");

    private readonly Option<int?> _maxCalls = Options.Number(
        "--max-calls", "N", "Refuse controllers' calls while this many are in progress. Default: 4096.", min: 1, max: 1_000_000);

    private readonly Option<TimeSpan?> _drain = Options.Duration(
        "--drain",
        "On SIGTERM, go on answering for this long after readiness drops. Default: 1s.",
        max: TimeSpan.FromDays(1),
        allowZero: true);

    private readonly Option<string?> _logFormat = Options.Choice(
        "--log-format", "Default: text on a terminal, and otherwise json.", choices: ["text", "json"]);

    public Option[] All => [_grpc, _http, _credentials, _certificate, _key, _clientCa, _insecure, _maxCalls, _drain, _logFormat];

    public ServerOptions Read(ParseResult parsed, Terminal terminal)
    {
        var defaults = new ServerOptions();
        var logsJson = LogsJson(parsed, terminal);
        var options = new ServerOptions
        {
            Grpc = parsed.GetValue(_grpc) ?? defaults.Grpc,
            Http = parsed.GetValue(_http) ?? defaults.Http,
            CredentialsFile = parsed.GetValue(_credentials),
            Tls = ReadTlsFiles(parsed),
            MaxCalls = parsed.GetValue(_maxCalls) ?? defaults.MaxCalls,
            Drain = parsed.GetValue(_drain) ?? DefaultDrain,
            Time = terminal.Time,
            Logging = logging => LogToStandardError(logging, logsJson),
            Telemetry = GetOpenTelemetryVariables(terminal),
        };

        ValidateSecurity(options, allowInsecure: parsed.GetValue(_insecure), terminal);
        return options;
    }

    private static Option<IPEndPoint?> CreateEndPointOption(string name, string description) =>
        Options.Custom(name, "IP:PORT", description, expected: "an address and port such as 127.0.0.1:8080 or [::1]:8080", ParseEndPoint);

    private static IPEndPoint? ParseEndPoint(string text)
    {
        var numeric = text.Replace("localhost:", "127.0.0.1:", StringComparison.OrdinalIgnoreCase);
        if (!IPEndPoint.TryParse(numeric, out var endPoint))
        {
            return null;
        }

        // TryParse also accepts an address with no port, and gives it port 0.
        var hasPort = text.EndsWith($":{endPoint.Port}", StringComparison.Ordinal);
        return hasPort ? endPoint : null;
    }

    /// <summary>Rejects settings that would open the server to the network by accident, and warns of tokens sent without TLS.</summary>
    private static void ValidateSecurity(ServerOptions options, bool allowInsecure, Terminal terminal)
    {
        var hasCredentials = options.CredentialsFile is not null;
        if (options.Tls?.ClientCa is not null && !hasCredentials)
        {
            throw CommandException.BadInput("--client-ca needs --credentials, which gives each certificate its role");
        }

        IPEndPoint[] endPoints = [options.Grpc, options.Http];
        var exposed = endPoints.FirstOrDefault(endPoint => !IPAddress.IsLoopback(endPoint.Address));
        if (exposed is null)
        {
            return;
        }

        if (!hasCredentials && !allowInsecure)
        {
            throw CommandException.BadInput(
                $"anyone who can reach {exposed} could take leases and replace the plan; give --credentials, or --insecure to allow that");
        }

        if (hasCredentials && options.Tls is null)
        {
            terminal.Error.WriteLine("warning: without --tls-cert, tokens cross the network unencrypted");
        }
    }

    private static Dictionary<string, string?> GetOpenTelemetryVariables(Terminal terminal) => terminal.Variables
        .Where(variable => variable.Key.StartsWith("OTEL_", StringComparison.Ordinal))
        .ToDictionary(variable => variable.Key, string? (variable) => variable.Value);

    private static void LogToStandardError(ILoggingBuilder logging, bool json)
    {
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (json)
        {
            logging.AddJsonConsole(console =>
            {
                console.UseUtcTimestamp = true;
                console.TimestampFormat = TimestampFormat;
                console.JsonWriterOptions = new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
            });
        }
        else
        {
            logging.AddSimpleConsole(console =>
            {
                console.SingleLine = true;
                console.UseUtcTimestamp = true;
                console.TimestampFormat = $"{TimestampFormat} ";
            });
        }
    }

    private bool LogsJson(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(_logFormat) is { } format)
        {
            return format == "json";
        }

        return !terminal.ErrorIsScreen;
    }

    /// <returns>Null if TLS is off.</returns>
    private TlsFiles? ReadTlsFiles(ParseResult parsed)
    {
        var certificate = parsed.GetValue(_certificate);
        var key = parsed.GetValue(_key);
        var clientCa = parsed.GetValue(_clientCa);
        if (certificate is null && key is null && clientCa is null)
        {
            return null;
        }

        if (certificate is null || key is null)
        {
            throw CommandException.BadInput("TLS needs both --tls-cert and --tls-key");
        }

        return new TlsFiles(certificate, key, clientCa);
    }
}
