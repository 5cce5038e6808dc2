using System.CommandLine;
using Admission.V1;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>The argument and options that describe one request, which <c>decide</c> and <c>explain</c> share.</summary>
internal sealed class RequestOptions
{
    private readonly Argument<string?> _requestType = new("REQUEST_TYPE")
    {
        Description = "A request type of the serving model, in place of --from, --to and --bandwidth.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> _from = Options.Name("--from", "NODE", "The node where the flow enters.");
    private readonly Option<string?> _to = Options.Name("--to", "NODE", "The node where the flow leaves.");
    private readonly BandwidthOption _bandwidth = new();
    private readonly Option<string?> _class = Options.Name("--class", "CLASS", "A class of the serving model. Default: its first.");
    private readonly LimitOptions _limits = new();
    private readonly Option<bool> _bidirectional = Options.Flag("--bidirectional", "Also the way back, over the same links.");
    private readonly Option<bool> _backup = Options.Flag("--backup", "Also a second path that shares no link or risk group.");

    private readonly Option<string[]> _path = Options.List(
        "--path", "POOL", "The next pool of a path to take whatever its price. --from and --to may then be left out.");

    private readonly Option<string?> _label = new("--label") { HelpName = "TEXT", Description = "Your own text, shown with the lease." };

    /// <summary>The options that a server from before Modify would silently ignore.</summary>
    private Option[] NewerOptions => [_bidirectional, _backup, _path];

    private Option[] RouteOptions => [_from, _to, _bandwidth.Option, _class, .. _limits.All, .. NewerOptions];

    public void AddTo(Command command)
    {
        command.Add(_requestType);
        command.AddOptions([.. RouteOptions, _label]);
    }

    /// <summary>
    /// Creates the request. It calls the server only to learn the model's unit, if the bandwidth is a speed, and to check that the
    /// server knows the newer options, if any is given.
    /// </summary>
    public async Task<DecideRequest> CreateRequestAsync(ParseResult parsed, ServerConnection server)
    {
        if (parsed.GetValue(_requestType) is { } requestType)
        {
            Options.RejectIfGiven(parsed, RouteOptions, $"does not go with a request type, and {SafeText.Quote(requestType)} is one");
            return new DecideRequest { RequestType = requestType, Label = parsed.GetValue(_label) ?? "", Domain = server.Domain };
        }

        CheckRequiredOptions(parsed);
        await OlderServer.RejectIfGivenAsync(parsed, NewerOptions, server);
        return new DecideRequest
        {
            Source = parsed.GetValue(_from) ?? "",
            Target = parsed.GetValue(_to) ?? "",
            Bandwidth = await _bandwidth.GetUnitsAsync(parsed, server),
            ServiceClass = parsed.GetValue(_class) ?? "",
            MaxHops = _limits.GetMaxHops(parsed),
            MaxLatency = _limits.GetMaxLatency(parsed),
            AvoidLinks = { _limits.GetAvoidLinks(parsed) },
            AvoidNodes = { _limits.GetAvoidNodes(parsed) },
            Bidirectional = parsed.GetValue(_bidirectional),
            Backup = parsed.GetValue(_backup),
            Path = { parsed.GetValue(_path) ?? [] },
            Label = parsed.GetValue(_label) ?? "",
            Domain = server.Domain,
        };
    }

    private void CheckRequiredOptions(ParseResult parsed)
    {
        if (Options.IsGiven(parsed, _path))
        {
            if (!Options.IsGiven(parsed, _bandwidth.Option))
            {
                throw CommandException.BadInput("--bandwidth is missing; --path needs it");
            }

            return;
        }

        Option[] required = [_from, _to, _bandwidth.Option];
        if (required.FirstOrDefault(option => !Options.IsGiven(parsed, option)) is { } missing)
        {
            throw CommandException.BadInput($"{missing.Name} is missing; give --from, --to and --bandwidth, or else a REQUEST_TYPE");
        }
    }
}
