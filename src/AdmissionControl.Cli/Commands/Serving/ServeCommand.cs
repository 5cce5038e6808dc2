using System.CommandLine;
using System.Net.Sockets;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission serve</c> runs the server until it is interrupted, on a plan file or on a model that it plans first.</summary>
internal sealed class ServeCommand(Terminal terminal)
{
    private readonly Option<string?> _domain = Options.Domain("The domain that the model or plan is for. Default: default.");

    private readonly Option<Uri?> _advertise = Options.Url(
        "--advertise", "On etcd, where others reach this replica. Default: the --grpc address.");

    private readonly Option<TimeSpan?> _grace = Options.Duration(
        "--grace",
        "How long a lease whose TTL ran out during an outage has to renew. Default: 10s.",
        max: TimeSpan.FromDays(1),
        allowZero: true);

    private readonly Option<int?> _maxLeases = Options.Number(
        "--max-leases", "N", "The most live leases in a domain. Default: 20000000.", min: 1, max: 1_000_000_000);

    private readonly ListeningOptions _listening = new();
    private readonly StoreOptions _store = new();
    private readonly PlanSourceOptions _source = new(terminal);

    public static Command Create(Terminal terminal) => new ServeCommand(terminal).Build();

    private static async Task<AdmissionServer> StartServerAsync(ServerOptions options, PlanSource source, CancellationToken stop)
    {
        try
        {
            return await AdmissionServer.StartAsync(options, source, stop);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            var reason = error.Message.TrimEnd('.');
            throw CommandException.Failed(
                $"cannot listen on {options.Grpc} and {options.Http}: {reason}. Choose others with --grpc and --http.");
        }
    }

    private Command Build()
    {
        var command = new Command("serve", "Run the service. Each option may also be a variable: --tls-key is ADMISSION_TLS_KEY.");
        command.AddOptionsWithVariables([.. _source.Files, _domain]);
        command.AddOptionsWithVariables(_listening.All);
        command.AddOptionsWithVariables(_store.All);
        command.AddOptionsWithVariables([_advertise, _grace, _maxLeases]);
        command.AddOptionsWithVariables(_source.Planning);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var options = ReadServerOptions(parsed);
        var source = _source.Read(parsed, stop);
        options = options with { Storage = _store.Open(parsed, terminal) };

        await using var server = await StartServerAsync(options, source, stop);
        var scheme = options.Tls is null ? Uri.UriSchemeHttp : Uri.UriSchemeHttps;
        terminal.Out.WriteLine($"Serving gRPC on {scheme}://{server.GrpcEndPoint} and HTTP on {scheme}://{server.HttpEndPoint}");

        var stoppedCleanly = await server.RunAsync(stop);
        if (!stoppedCleanly)
        {
            throw CommandException.Failed("the server stopped for the fault logged above");
        }
    }

    private ServerOptions ReadServerOptions(ParseResult parsed)
    {
        var options = _listening.Read(parsed, terminal);
        var advertise = ReadAdvertisedUrl(parsed, options);

        var limits = options.Limits;
        if (parsed.GetValue(_grace) is { } grace)
        {
            limits = limits with { GraceMs = (long)grace.TotalMilliseconds };
        }

        if (parsed.GetValue(_maxLeases) is { } maxLeases)
        {
            limits = limits with { MaxLiveLeases = maxLeases };
        }

        return options with
        {
            Domain = parsed.GetValue(_domain) ?? options.Domain,
            Advertise = advertise,
            Limits = limits,
        };
    }

    /// <summary>Reads <c>--advertise</c>, and checks that other replicas will be able to call this one.</summary>
    private Uri? ReadAdvertisedUrl(ParseResult parsed, ServerOptions options)
    {
        if (!_store.IsEtcd(parsed))
        {
            Options.RejectIfGiven(parsed, [_advertise], "needs --store etcd");
            return null;
        }

        if (parsed.GetValue(_advertise) is not { } advertise)
        {
            var listensOnWildcard = options.Grpc.Address.GetAddressBytes().All(part => part == 0);
            if (listensOnWildcard)
            {
                throw CommandException.BadInput(
                    $"other replicas cannot call {options.Grpc}; say where they reach this one with --advertise URL");
            }

            return null;
        }

        var advertisesTls = advertise.Scheme == Uri.UriSchemeHttps;
        var servesTls = options.Tls is not null;
        if (advertisesTls != servesTls)
        {
            throw CommandException.BadInput("--advertise must start with https:// if TLS is on, and with http:// if it is not");
        }

        return advertise;
    }
}
