using System.CommandLine;
using Admission.V1;
using AdmissionControl.Server;
using Google.Protobuf.WellKnownTypes;

namespace AdmissionControl.Cli;

internal static class DecideCommand
{
    public static Command Create(Terminal terminal)
    {
        var type = new Argument<string>("REQUEST_TYPE") { Description = "A request type of the serving model." };
        var requestId = Options.RequestId("The same id gets the same grant again.");
        var ttl = Options.Time("--ttl", "How long the lease lasts. Default: 10m.", ApiLimits.MaxTtl);
        var json = Options.Json();
        var command =
            new Command("decide", "Ask for one admission. A block is an answer too, with exit status 0.") { type, requestId, ttl, json };
        return ServerConnection.Attach(command, terminal, async (parsed, server, _) =>
        {
            var request = new DecideRequest
            {
                RequestType = parsed.GetRequiredValue(type),
                RequestId = parsed.GetValue(requestId) ?? "",
                Ttl = parsed.GetValue(ttl)?.ToDuration(),
                Domain = server.Domain,
            };
            var answer = await server.Admission.DecideAsync(request, server.Quick);
            terminal.Out.WriteLines(parsed.GetValue(json) ? [MessageJson.Format(answer)] : Table.Lines(Rows(answer), 0, 1));
        });
    }

    public static string Describe(Reason reason) => reason switch
    {
        Reason.Full => "full",
        Reason.KeptForOthers => "kept for others",
        Reason.NotWorthIt => "not worth it",
        _ => reason.ToString(),
    };

    private static string[][] Rows(DecideResponse answer)
    {
        string[] plan = ["plan version", $"{answer.PlanVersion}"];
        if (answer.Reason == Reason.Ended)
        {
            return [["ended", "this request id was cancelled, and holds nothing; use a new one"], plan];
        }

        if (!answer.Admitted)
        {
            return [["blocked", Describe(answer.Reason)], plan];
        }

        string[] lease = ["lease", answer.LeaseId];
        var time = $"{answer.ExpireTime.ToDateTime():u}";
        if (answer.Ended)
        {
            return [["ended", "this request id's lease is over, and holds nothing; use a new id"], lease, ["ended at", time], plan];
        }

        var uses = string.Join(", ", answer.Uses.Select(use => $"{use.Key}: {use.Value}"));
        return [["admitted", answer.Pattern], lease, ["uses", uses], ["expires", time], plan];
    }
}
