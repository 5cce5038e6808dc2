using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission explain</c> shows what a running server would decide for a request, and why, without taking a lease.</summary>
internal sealed class ExplainCommand(Terminal terminal)
{
    private readonly RequestOptions _request = new();
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new ExplainCommand(terminal).Build();

    private static ExplainRequest ToExplainRequest(DecideRequest request) => new()
    {
        RequestType = request.RequestType,
        Domain = request.Domain,
        Source = request.Source,
        Target = request.Target,
        Bandwidth = request.Bandwidth,
        ServiceClass = request.ServiceClass,
        MaxHops = request.MaxHops,
        MaxLatency = request.MaxLatency,
        AvoidLinks = { request.AvoidLinks },
        AvoidNodes = { request.AvoidNodes },
        Label = request.Label,
        Bidirectional = request.Bidirectional,
        Backup = request.Backup,
        Path = { request.Path },
    };

    private Command Build()
    {
        var command = new Command("explain", "Show what a request would get now, and what stops it. It takes nothing.");
        _request.AddTo(command);
        command.Add(_json);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var request = ToExplainRequest(await _request.CreateRequestAsync(parsed, server));
        var response = await server.Operator.ExplainAsync(request, server.ShortDeadline());

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
        }
        else if (request.RequestType.Length == 0)
        {
            terminal.Out.WriteLines(RouteExplainView.Format(request, response));
        }
        else
        {
            terminal.Out.WriteLines(ExplainView.Format(response, await server.GetAmountFormatAsync()));
        }
    }
}
