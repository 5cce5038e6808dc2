using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission release</c> ends one lease, which is named by its own id or by the id of the request.</summary>
internal sealed class ReleaseCommand(Terminal terminal)
{
    private readonly Argument<string?> _leaseId = new("LEASE_ID")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "As decide printed it.",
    };

    private readonly Option<string?> _requestId = Options.RequestId("Name the lease by the id given to decide.");
    private readonly Option<bool> _cancel = Options.Flag("--cancel", "Close that id, so that a late decide with it takes nothing.");
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new ReleaseCommand(terminal).Build();

    private static string Describe(ReleaseRequest request, ReleaseResponse response)
    {
        if (response.Released)
        {
            return "released";
        }

        if (request.Cancel)
        {
            return "cancelled: the request id holds nothing";
        }

        return "not released: the lease has ended or is unknown";
    }

    private Command Build()
    {
        var command = new Command("release", "End a lease and free its units.");
        command.Add(_leaseId);
        command.AddOptions([_requestId, _cancel, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var request = new ReleaseRequest
        {
            LeaseId = parsed.GetValue(_leaseId) ?? "",
            RequestId = parsed.GetValue(_requestId) ?? "",
            Cancel = parsed.GetValue(_cancel),
            Domain = server.Domain,
        };

        var hasLeaseId = request.LeaseId.Length > 0;
        var hasRequestId = request.RequestId.Length > 0;
        if (hasLeaseId == hasRequestId)
        {
            throw CommandException.BadInput("give either LEASE_ID or --request-id ID");
        }

        if (!hasRequestId)
        {
            Options.RejectIfGiven(parsed, [_cancel], "needs --request-id");
        }

        var response = await server.Admission.ReleaseAsync(request, server.ShortDeadline());
        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
        }
        else
        {
            terminal.Out.WriteLine(Describe(request, response));
        }
    }
}
