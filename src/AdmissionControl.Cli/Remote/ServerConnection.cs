using System.CommandLine;
using System.Security.Authentication;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using Google.Rpc;
using Grpc.Core;
using Grpc.Net.Client;

namespace AdmissionControl.Cli;

/// <summary>A command's link to a running server.</summary>
internal sealed class ServerConnection(GrpcChannel channel, Uri url, string domain, CancellationToken stop)
{
    /// <summary>Empty for the default one.</summary>
    public string Domain => domain;

    public AdmissionService.AdmissionServiceClient Admission { get; } = new(channel);

    public OperatorService.OperatorServiceClient Operator { get; } = new(channel);

    /// <summary>For one ordinary call: a server that has hung must not hang the command.</summary>
    public CallOptions Quick => new(deadline: DateTime.UtcNow.AddSeconds(15), cancellationToken: stop);

    /// <summary>For a call that carries a plan.</summary>
    public CallOptions Slow => new(deadline: DateTime.UtcNow.AddMinutes(5), cancellationToken: stop);

    /// <summary>Gives a command the options of a connection, and turns its failed calls into messages and exit statuses.</summary>
    public static Command Attach(Command command, Terminal terminal, Func<ParseResult, ServerConnection, CancellationToken, Task> action)
    {
        var options = new ConnectionOptions();
        Array.ForEach(options.All, option => command.Add(option.FromEnvironment()));
        command.SetAction(async (parsed, stop) =>
        {
            using var channel = options.Open(parsed, terminal);
            var server = new ServerConnection(channel, options.Url(parsed), options.Domain(parsed), stop);
            try
            {
                await action(parsed, server, stop);
            }
            catch (RpcException error)
            {
                stop.ThrowIfCancellationRequested();
                throw server.Explain(error);
            }
        });
        return command;
    }

    /// <summary>Those that an operator has set.</summary>
    public static Dictionary<string, long> CapacitiesIn(GetStatusResponse status) =>
        status.Pools.Where(pool => pool.Overridden).ToDictionary(pool => pool.Name, pool => pool.Capacity);

    public async Task<Dictionary<string, long>> CapacitiesAsync() => CapacitiesIn(await StatusAsync());

    public async Task<GetStatusResponse> StatusAsync() => await Operator.GetStatusAsync(new GetStatusRequest { Domain = domain }, Quick);

    public async Task<(Plan Plan, long Version)> PlanAsync(Terminal terminal)
    {
        var serving = await Operator.GetPlanAsync(new GetPlanRequest { Domain = domain }, Slow);
        return (Files.Accept(PlanFile.Read(new SourceFile("the server's plan", serving.Plan.Memory)), terminal), serving.PlanVersion);
    }

    /// <summary>Prints the server's warnings.</summary>
    public async Task<ApplyPlanResponse> ApplyAsync(ApplyPlanRequest request, Terminal terminal)
    {
        var response = await Operator.ApplyPlanAsync(request, Slow);
        terminal.Error.WriteLines(response.Warnings.Select(SafeText.Escape));
        return response;
    }

    public CommandException Explain(RpcException error)
    {
        var server = url.GetLeftPart(UriPartial.Authority);
        var violations = error.GetRpcStatus()?.GetDetail<BadRequest>()?.FieldViolations ?? [];
        return error.StatusCode switch
        {
            StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.AlreadyExists => new CommandException(
                CommandException.BadInputStatus,
                [$"error: {error.Status.Detail}", .. violations.Skip(1).Select(violation => violation.Description)]),
            StatusCode.DeadlineExceeded => CommandException.Failed($"{server} did not answer in time"),
            StatusCode.Unauthenticated =>
                CommandException.Failed($"{error.Status.Detail}; give --token-file, ADMISSION_TOKEN, or --cert and --key"),
            _ when error.Status.DebugException is { InnerException: AuthenticationException } cause => CommandException.Failed(
                $"TLS with {server} failed: {cause.GetBaseException().Message.TrimEnd('.')}. Check --ca, and that the server has TLS on."),
            _ when error.Status.DebugException?.GetBaseException() is HttpProtocolException or HttpIOException =>
                CommandException.Failed(
                    $"{server} broke off or does not speak gRPC; --server takes the --grpc address, not the --http one, "
                    + "with https:// if the server has TLS on. It also breaks off from a --cert that it does not believe."),
            _ when error.Status.DebugException is { } cause =>
                CommandException.Failed(
                    $"cannot reach {server}: {cause.GetBaseException().Message}. Is \"admission serve\" running there?"),
            _ => CommandException.Failed(error.Status.Detail),
        };
    }
}
