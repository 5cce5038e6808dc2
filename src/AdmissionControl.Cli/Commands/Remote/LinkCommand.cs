using System.CommandLine;
using Admission.V1;
using AdmissionControl.Formats;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary><c>admission link</c> sets a link or a node down or up, and lists the leases that are broken there.</summary>
internal sealed class LinkCommand(Terminal terminal)
{
    private const string Up = "up";
    private const string Down = "down";

    private readonly Argument<string> _name = new("NAME") { Description = "A link of the serving model, as status shows it." };
    private readonly Argument<string> _state = new("STATE") { Description = $"{Up} or {Down}." };
    private readonly Option<bool> _node = Options.Flag("--node", "NAME is a node, and all its links close or open.");
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new LinkCommand(terminal).Build();

    private static string Describe(SetLinkStateRequest request, SetLinkStateResponse response)
    {
        var subject = request.Node.Length > 0 ? $"The node {request.Node}" : $"The link {request.Link}";
        var state = request.Up ? Up : Down;
        var text = response.Changed ? $"{subject} is {state}" : $"{subject} was {state} already";
        if (!request.Up)
        {
            return $"{text}, with {TextFormat.Count(response.Leases.Count, "broken lease")}.";
        }

        var stillDown = response.Pools.Where(pool => pool.Down).Select(pool => pool.Name).ToList();
        if (stillDown.Count > 0)
        {
            return $"{text}. Another link or node that is down keeps these pools closed: {string.Join(", ", stillDown)}";
        }

        return $"{text}.";
    }

    private Command Build()
    {
        var command = new Command("link", "Set a link or a node down or up, and list the leases that are broken there.");
        command.Add(_name);
        command.Add(_state);
        command.AddOptions([_node, _json]);
        command.SetRemoteAction(terminal, RunAsync);
        return command;
    }

    private SetLinkStateRequest CreateRequest(ParseResult parsed, string domain)
    {
        var state = parsed.GetRequiredValue(_state);
        if (state is not (Up or Down))
        {
            throw CommandException.BadInput($"STATE: expected {Up} or {Down}, but found {SafeText.Quote(state)}");
        }

        var request = new SetLinkStateRequest { Up = state == Up, Domain = domain };
        if (parsed.GetValue(_node))
        {
            request.Node = parsed.GetRequiredValue(_name);
        }
        else
        {
            request.Link = parsed.GetRequiredValue(_name);
        }

        return request;
    }

    private async Task RunAsync(ParseResult parsed, ServerConnection server)
    {
        var request = CreateRequest(parsed, server.Domain);

        // The response holds only the first page of the broken leases.
        var response = await server.Operator.SetLinkStateAsync(request, server.ShortDeadline());
        if (response.NextPageToken.Length > 0)
        {
            var rest = new ListLeasesRequest
            {
                Link = request.Link,
                Node = request.Node,
                Broken = true,
                PageToken = response.NextPageToken,
            };
            response.Leases.AddRange(await server.ListLeasesAsync(rest));
            response.NextPageToken = "";
        }

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(MessageJson.Format(response));
            return;
        }

        terminal.Out.WriteLine(SafeText.Escape(Describe(request, response)));
        if (response.Leases.Count > 0)
        {
            terminal.Out.WriteLines(LeaseView.FormatTable(response.Leases, await server.GetAmountFormatAsync()));
        }
    }
}
