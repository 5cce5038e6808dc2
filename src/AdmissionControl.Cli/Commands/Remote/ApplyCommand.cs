using System.CommandLine;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using AdmissionControl.Server;
using Google.Protobuf;

namespace AdmissionControl.Cli;

/// <summary><c>admission apply</c> sends a plan file to a running server, or previews what the plan would change.</summary>
internal sealed class ApplyCommand(Terminal terminal)
{
    private readonly Argument<string> _plan = new("PLAN") { Description = "The plan file." };

    private readonly Option<bool> _dryRun = Options.Flag(
        "--dry-run", "Show what would change and what each plan would earn; change nothing.");

    private readonly Option<long?> _expectedVersion = Options.Number<long>(
        "--expected-version", "N", "Fail unless this version is the one serving.", min: 1, max: long.MaxValue);

    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new ApplyCommand(terminal).Build();

    private static string Describe(ApplyPlanRequest request, ApplyPlanResponse response)
    {
        var domain = SafeText.Quote(request.Domain.Length > 0 ? request.Domain : "default");
        if (request.ValidateOnly)
        {
            return $"The plan would be accepted, and would create the domain {domain}.";
        }

        if (response.PlanVersion == 1)
        {
            return $"Plan version 1 is serving the new domain {domain}.";
        }

        return $"Plan version {response.PlanVersion} is serving.";
    }

    private Command Build()
    {
        var command = new Command("apply", "Swap a plan into a running server. Every lease is kept.");
        command.Add(_plan);
        command.AddOptions([_dryRun, _expectedVersion, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server, CancellationToken stop)
    {
        // The plan is validated here first, because a gRPC status has room for only some of a bad plan's faults.
        // Its warnings are not printed here, because the server returns them along with its own.
        var file = InputFiles.Open(parsed.GetRequiredValue(_plan), terminal);
        var plan = InputFiles.RequireValid(PlanFile.Read(file), terminal with { Error = TextWriter.Null });

        var request = new ApplyPlanRequest
        {
            Plan = UnsafeByteOperations.UnsafeWrap(file.Bytes),
            Source = Path.GetFileName(file.Name),
            ValidateOnly = parsed.GetValue(_dryRun),
            ExpectedVersion = parsed.GetValue(_expectedVersion) ?? 0,
            Domain = server.Domain,
        };
        var response = await server.ApplyPlanAsync(request, terminal);

        // A dry run for a domain that does not exist yet has no serving plan to compare with.
        var json = parsed.GetValue(_json);
        var domainExists = response.PlanVersion > 0;
        if (request.ValidateOnly && domainExists)
        {
            await PrintPreviewAsync(plan, response, server, json, stop);
        }
        else if (json)
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
        }
        else
        {
            terminal.Out.WriteLine(Describe(request, response));
        }
    }

    /// <summary>Prints how the new plan differs from the serving one, and what each would earn.</summary>
    private async Task PrintPreviewAsync(
        Plan newPlan, ApplyPlanResponse response, ServerConnection server, bool json, CancellationToken stop)
    {
        var (oldPlan, version) = await server.GetPlanAsync(terminal);
        var status = await server.GetStatusAsync();

        var changes = PlanChanges.Describe(oldPlan, newPlan, status.Pools, forJson: json);
        var capacities = ServerConnection.GetChangedCapacities(status);
        var contest = ProgressLine.Run(terminal, job => PlanContest.Of(oldPlan, newPlan, capacities, Options.DefaultSeed, job), stop);

        if (json)
        {
            var preview = new { PlanVersion = version, Changes = changes, response.Warnings, contest.Old, contest.New, contest.Gain };
            terminal.Out.WriteLine(JsonOutput.Format(preview));
            return;
        }

        terminal.Out.WriteLines(changes.DefaultIfEmpty("Nothing would change.").Select(SafeText.Escape));
        terminal.Out.WriteLine($"Predicted revenue under the new plan's traffic: {TextFormat.Describe(contest)}.");
        terminal.Out.WriteLine($"The plan would be accepted. Version {version} goes on serving.");
    }
}
