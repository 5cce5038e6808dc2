using System.CommandLine;
using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using AdmissionControl.Server;
using Google.Protobuf;

namespace AdmissionControl.Cli;

internal static class ApplyCommand
{
    public static Command Create(Terminal terminal)
    {
        var path = new Argument<string>("PLAN") { Description = "The plan file." };
        var dryRun = new Option<bool>(
            "--dry-run")
        { Description = "Show what would change and what each plan would earn; change nothing." };
        var expected = Options.Number<long>("--expected-version", "N", "Fail unless this version is the one serving.", 1, long.MaxValue);
        var json = Options.Json();
        var command = new Command("apply", "Swap a plan into a running server. Every lease is kept.") { path, dryRun, expected, json };
        return ServerConnection.Attach(command, terminal, async (parsed, server, stop) =>
        {
            // Read here first, because a gRPC status has room for only some of a bad plan's faults. Its warnings are left
            // to the server, which has more to add.
            var file = Files.Open(parsed.GetRequiredValue(path), terminal);
            var plan = Files.Accept(PlanFile.Read(file), terminal with { Error = TextWriter.Null });
            var request = new ApplyPlanRequest
            {
                Plan = UnsafeByteOperations.UnsafeWrap(file.Bytes),
                Source = Path.GetFileName(file.Name),
                ValidateOnly = parsed.GetValue(dryRun),
                ExpectedVersion = parsed.GetValue(expected) ?? 0,
                Domain = server.Domain,
            };
            var response = await server.ApplyAsync(request, terminal);
            var (version, domain) = (response.PlanVersion, SafeText.Quote(server.Domain.Length > 0 ? server.Domain : "default"));
            terminal.Out.WriteLines(
                request.ValidateOnly && version > 0 ? await PreviewAsync(plan, response, server, parsed.GetValue(json), terminal, stop)
                : parsed.GetValue(json) ? [MessageJson.Format(response)]
                : request.ValidateOnly ? [$"The plan would be accepted, and would create the domain {domain}."]
                : [$"Plan version {version} is serving{(version == 1 ? $" the new domain {domain}" : "")}."]);
        });
    }

    private static async Task<string[]> PreviewAsync(
        Plan next, ApplyPlanResponse answer, ServerConnection server, bool json, Terminal terminal, CancellationToken stop)
    {
        var ((old, version), status) = (await server.PlanAsync(terminal), await server.StatusAsync());
        var changes = PlanChanges.Between(old, next, status.Pools);
        var contest = ProgressLine.During(
            terminal, job => PlanContest.Of(old, next, ServerConnection.CapacitiesIn(status), seed: 1, job), stop);
        if (json)
        {
            return [JsonOutput.Format(new { PlanVersion = version, changes, answer.Warnings, contest.Old, contest.New, contest.Gain })];
        }

        return
        [
            .. changes.DefaultIfEmpty("Nothing would change.").Select(SafeText.Escape),
            $"Predicted revenue under the new plan's traffic: {Words.Describe(contest)}.",
            $"The plan would be accepted. Version {version} goes on serving.",
        ];
    }
}
