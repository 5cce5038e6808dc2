using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

internal static class RollbackCommand
{
    public static Command Create(Terminal terminal)
    {
        var version = new Argument<long?>(
            "VERSION")
        { Arity = ArgumentArity.ZeroOrOne, Description = "Default: the one before the serving one." };
        var list = new Option<bool>("--list") { Description = "List the plans that are kept, and change nothing." };
        var json = Options.Json();
        var command = new Command("rollback", "Serve a recent plan again, as a new version.") { version, list, json };
        return ServerConnection.Attach(command, terminal, async (parsed, server, _) =>
        {
            var status = await server.StatusAsync();
            if (parsed.GetValue(list))
            {
                var rows = status.RecentPlans.Select(plan =>
                    new[] { $"{plan.Version}", $"{plan.ApplyTime.ToDateTime():u}", plan.Method, plan.Source, plan.AppliedBy });
                terminal.Out.WriteLines(parsed.GetValue(json)
                    ? [$"[{string.Join(',', status.RecentPlans.Select(MessageJson.Format))}]"]
                    : Table.Lines([["version", "applied", "method", "source", "by"], .. rows], 1, 2, 3, 4));
                return;
            }

            var wanted = parsed.GetValue(version) ?? status.PlanVersion - 1;
            if (wanted < 1)
            {
                throw CommandException.BadInput("there is no earlier plan to go back to; versions count up from 1");
            }

            var old = await server.Operator.GetPlanAsync(new GetPlanRequest { Version = wanted, Domain = server.Domain }, server.Slow);
            var request = new ApplyPlanRequest
            {
                Plan = old.Plan,
                Source = $"rollback to version {wanted}",
                ExpectedVersion = status.PlanVersion,
                Domain = server.Domain,
            };
            var applied = await server.ApplyAsync(request, terminal);
            terminal.Out.WriteLine(
                parsed.GetValue(json) ? MessageJson.Format(applied)
                    : $"Plan version {applied.PlanVersion}, a copy of version {wanted}, is serving.");
        });
    }
}
