using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission leases</c> lists the live leases of a running server.</summary>
internal sealed class LeasesCommand(Terminal terminal)
{
    private readonly LeaseFilterOptions _filter = new();
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new LeasesCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("leases", "List the live leases.");
        command.AddOptions([.. _filter.All, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var leases = await server.ListLeasesAsync(_filter.GetPool(parsed), _filter.GetRequestType(parsed));

        if (parsed.GetValue(_json))
        {
            var allPages = new ListLeasesResponse { Leases = { leases } };
            terminal.Out.WriteLine(MessageJson.Format(allPages));
        }
        else
        {
            terminal.Out.WriteLines(LeaseView.FormatTable(leases));
        }
    }
}
