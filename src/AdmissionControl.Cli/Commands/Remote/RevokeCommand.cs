using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission revoke</c> lets an operator end leases, such as those on a failed link, by id or by filter.</summary>
internal sealed class RevokeCommand(Terminal terminal)
{
    private readonly Argument<string[]> _leaseIds = new("LEASE_ID") { Arity = ArgumentArity.ZeroOrMore };
    private readonly LeaseFilterOptions _filter = new();
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new RevokeCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("revoke", "End leases whose flows are down. Their units are granted again at once.");
        command.Add(_leaseIds);
        command.AddOptions([.. _filter.All, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var request = new RevokeLeasesRequest
        {
            LeaseIds = { parsed.GetValue(_leaseIds) ?? [] },
            Pool = _filter.GetPool(parsed),
            RequestType = _filter.GetRequestType(parsed),
            Domain = server.Domain,
        };

        var hasIds = request.LeaseIds.Count > 0;
        var hasFilter = request.Pool.Length > 0 || request.RequestType.Length > 0;
        if (hasIds == hasFilter)
        {
            throw CommandException.BadInput("give either lease ids, or --pool, --type or both");
        }

        var response = await server.Operator.RevokeLeasesAsync(request, server.LongDeadline());
        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
        }
        else
        {
            terminal.Out.WriteLine($"Revoked {TextFormat.Count(response.Revoked, "lease")}.");
        }
    }
}
