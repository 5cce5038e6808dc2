using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission rollback</c> applies one of a server's recent plans again, or lists them.</summary>
internal sealed class RollbackCommand(Terminal terminal)
{
    private readonly Argument<long?> _version = new("VERSION")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Default: the one before the serving one.",
    };

    private readonly Option<bool> _list = Options.Flag("--list", "List the plans that are kept, and change nothing.");
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new RollbackCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("rollback", "Serve a recent plan again, as a new version.");
        command.Add(_version);
        command.AddOptions([_list, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var status = await server.GetStatusAsync();
        if (parsed.GetValue(_list))
        {
            PrintRecentPlans(status, json: parsed.GetValue(_json));
            return;
        }

        var version = parsed.GetValue(_version) ?? status.PlanVersion - 1;
        if (version < 1)
        {
            throw CommandException.BadInput("there is no earlier plan to go back to; versions count up from 1");
        }

        var getRequest = new GetPlanRequest { Version = version, Domain = server.Domain };
        var earlier = await server.Operator.GetPlanAsync(getRequest, server.LongDeadline());

        var applyRequest = new ApplyPlanRequest
        {
            Plan = earlier.Plan,
            Source = $"rollback to version {version}",
            ExpectedVersion = status.PlanVersion,
            Domain = server.Domain,
        };
        var response = await server.ApplyPlanAsync(applyRequest, terminal);

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
        }
        else
        {
            terminal.Out.WriteLine($"Plan version {response.PlanVersion}, a copy of version {version}, is serving.");
        }
    }

    private void PrintRecentPlans(GetStatusResponse status, bool json)
    {
        if (json)
        {
            var items = status.RecentPlans.Select(MessageJson.Format);
            terminal.Out.WriteLine($"[{string.Join(',', items)}]");
            return;
        }

        List<string[]> rows = [["version", "applied", "method", "source", "by"]];
        foreach (var plan in status.RecentPlans)
        {
            rows.Add([$"{plan.Version}", $"{plan.ApplyTime.ToDateTime():u}", plan.Method, plan.Source, plan.AppliedBy]);
        }

        terminal.Out.WriteLines(Table.Format(rows, leftAligned: [1, 2, 3, 4]));
    }
}
