using System.CommandLine;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Cli;

/// <summary><c>admission decide</c> asks a running server to admit one request, and prints its answer.</summary>
internal sealed class DecideCommand(Terminal terminal)
{
    private readonly RequestOptions _request = new();
    private readonly Option<string?> _requestId = Options.RequestId("The same id gets the same grant again.");
    private readonly Option<TimeSpan?> _ttl = Options.Duration("--ttl", "How long the lease lasts. Default: 10m.", max: ApiLimits.MaxTtl);
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new DecideCommand(terminal).Build();

    private static string[][] CreateRows(DecideResponse response, AmountFormat amounts)
    {
        string[] planVersion = ["plan version", $"{response.PlanVersion}"];
        if (response.Ended && response.LeaseId.Length == 0)
        {
            return [["ended", "this request id was cancelled, and holds nothing; use a new one"], planVersion];
        }

        var expireTime = $"{response.ExpireTime?.ToDateTime():u}";
        if (response.Ended)
        {
            return
            [
                ["ended", "this request id's lease is over, and holds nothing; use a new id"],
                ["lease", response.LeaseId],
                ["ended at", expireTime],
                planVersion,
            ];
        }

        if (!response.Admitted)
        {
            return [["blocked", TextFormat.Describe(response.Reason)], planVersion];
        }

        return
        [
            ["admitted", PathText.PatternOrNodes(response.Pattern, response.Hops)],
            .. LeaseRows.OtherPaths(response.ReturnHops, response.BackupHops, response.BackupReturnHops, oldHops: []),
            ["lease", response.LeaseId],
            LeaseRows.Uses(response.Uses, amounts),
            ["expires", expireTime],
            planVersion,
        ];
    }

    private Command Build()
    {
        var command = new Command("decide", "Ask for one admission. A block is an answer too, with exit status 0.");
        _request.AddTo(command);
        command.AddOptions([_requestId, _ttl, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var request = await _request.CreateRequestAsync(parsed, server);
        request.RequestId = parsed.GetValue(_requestId) ?? "";
        request.Ttl = parsed.GetValue(_ttl)?.ToDuration();
        var response = await server.Admission.DecideAsync(request, server.ShortDeadline());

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
