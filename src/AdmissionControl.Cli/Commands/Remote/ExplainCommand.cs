using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission explain</c> shows what a running server would decide for a request, and why, without taking a lease.</summary>
internal sealed class ExplainCommand(Terminal terminal)
{
    private readonly Argument<string> _requestType = new("REQUEST_TYPE") { Description = "A request type of the serving model." };
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new ExplainCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("explain", "Show what a request would get now, and what stops each pattern. It takes nothing.");
        command.Add(_requestType);
        command.Add(_json);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var request = new ExplainRequest { RequestType = parsed.GetRequiredValue(_requestType), Domain = server.Domain };
        var response = await server.Operator.ExplainAsync(request, server.ShortDeadline());

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
        }
        else
        {
            terminal.Out.WriteLines(ExplainView.Format(response));
        }
    }
}
