using System.CommandLine;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission modify</c> resizes a lease or moves it to another path, and prints the lease as it then stands.</summary>
internal sealed class ModifyCommand(Terminal terminal)
{
    private readonly Argument<string> _leaseId = new("LEASE_ID") { Description = "With no option, it is moved only if it must be." };
    private readonly BandwidthOption _bandwidth = new();
    private readonly LimitOptions _limits = new();
    private readonly Option<bool> _clearLimits = Options.Flag("--clear-limits", "Drop the lease's limits, but for those given here.");
    private readonly Option<bool> _backup = Options.Flag("--backup", "Add a backup, if it has none.");
    private readonly Option<bool> _noBackup = Options.Flag("--no-backup", "Give its backup up, and keep whichever path works.");
    private readonly Option<bool> _reoptimize = Options.Flag("--reoptimize", "Move it if another path is cheaper.");
    private readonly Option<bool> _keepOld = Options.Flag("--keep-old", "Also hold the old path, until the next modify.");

    private readonly Option<long?> _expectedRevision = Options.Number<long>(
        "--expected-revision", "N", "Fail unless the lease has this revision.", min: 1, max: long.MaxValue);

    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new ModifyCommand(terminal).Build();

    private static List<string[]> CreateRows(ModifyResponse response, AmountFormat amounts)
    {
        if (response.Reason == Reason.Ended)
        {
            return [["ended", "the lease has ended or is unknown"]];
        }

        var held = PathText.PatternOrNodes(response.Pattern, response.Hops);
        List<string[]> rows = [];
        if (response.Modified)
        {
            rows.Add(["modified", held]);
        }
        else
        {
            rows.Add(["refused", TextFormat.Describe(response.Reason)]);
            rows.Add(["stays on", held]);
        }

        rows.AddRange(LeaseRows.OtherPaths(response.ReturnHops, response.BackupHops, response.BackupReturnHops, response.OldHops));
        if (response.Bandwidth > 0)
        {
            rows.Add(["bandwidth", amounts.Exact.Format(response.Bandwidth)]);
        }

        rows.Add(LeaseRows.Uses(response.Uses, amounts));
        rows.Add(["revision", $"{response.Revision}"]);
        if (response.Broken)
        {
            rows.Add(LeaseRows.Broken(response.DownLinks));
        }

        if (response is { Modified: false, Broken: true, BackupHops.Count: > 0 })
        {
            rows.Add(["hint", "--no-backup would settle for one path"]);
        }

        return rows;
    }

    private Command Build()
    {
        var command = new Command("modify", "Resize a lease or move it, in one step. A refusal is an answer too, with exit status 0.");
        command.Add(_leaseId);
        command.AddOptions([_bandwidth.Option, .. _limits.All, _clearLimits, _backup, _noBackup]);
        command.AddOptions([_reoptimize, _keepOld, _expectedRevision, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    /// <returns>Null if the backup is to stay as it is.</returns>
    private bool? GetBackup(ParseResult parsed)
    {
        var adds = parsed.GetValue(_backup);
        var drops = parsed.GetValue(_noBackup);
        if (adds && drops)
        {
            throw CommandException.BadInput("give --backup or --no-backup, and not both");
        }

        return adds || drops ? adds : null;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var request = new ModifyRequest
        {
            LeaseId = parsed.GetRequiredValue(_leaseId),
            MaxHops = _limits.GetMaxHops(parsed),
            MaxLatency = _limits.GetMaxLatency(parsed),
            AvoidLinks = { _limits.GetAvoidLinks(parsed) },
            AvoidNodes = { _limits.GetAvoidNodes(parsed) },
            ClearLimits = parsed.GetValue(_clearLimits),
            Backup = GetBackup(parsed),
            Reoptimize = parsed.GetValue(_reoptimize),
            KeepOld = parsed.GetValue(_keepOld),
            ExpectedRevision = parsed.GetValue(_expectedRevision) ?? 0,
            Domain = server.Domain,
        };
        if (Options.IsGiven(parsed, _bandwidth.Option))
        {
            request.Bandwidth = await _bandwidth.GetUnitsAsync(parsed, server);
        }

        var response = await server.Admission.ModifyAsync(request, server.ShortDeadline());
        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
        }
        else
        {
            var amounts = await server.GetAmountFormatAsync();
            terminal.Out.WriteLines(Table.Format(CreateRows(response, amounts), leftAligned: [0, 1]));
        }
    }
}
