using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

internal static class ReleaseCommand
{
    public static Command Create(Terminal terminal)
    {
        var lease = new Argument<string?>("LEASE_ID") { Arity = ArgumentArity.ZeroOrOne, Description = "As decide printed it." };
        var requestId = Options.RequestId("Name the lease by the id given to decide.");
        var cancel = new Option<bool>("--cancel") { Description = "Close that id, so that a late decide with it takes nothing." };
        var json = Options.Json();
        var command = new Command("release", "End a lease and free its units.") { lease, requestId, cancel, json };
        return ServerConnection.Attach(command, terminal, async (parsed, server, _) =>
        {
            var request = new ReleaseRequest { LeaseId = parsed.GetValue(lease) ?? "", RequestId = parsed.GetValue(requestId) ?? "" };
            if ((request.LeaseId.Length == 0) == (request.RequestId.Length == 0))
            {
                throw CommandException.BadInput("give either LEASE_ID or --request-id ID");
            }

            Options.RefuseAny(parsed, "needs --request-id", request.RequestId.Length > 0 ? [] : [cancel]);
            request.Cancel = parsed.GetValue(cancel);
            request.Domain = server.Domain;
            var answer = await server.Admission.ReleaseAsync(request, server.Quick);
            terminal.Out.WriteLine(parsed.GetValue(json) ? MessageJson.Format(answer) : Describe(request, answer));
        });
    }

    private static string Describe(ReleaseRequest request, ReleaseResponse answer)
    {
        if (answer.Released)
        {
            return "released";
        }

        return request.Cancel ? "cancelled: the request id holds nothing" : "not released: the lease has ended or is unknown";
    }
}
