using System.CommandLine;
using Admission.V1;
using AdmissionControl.Formats;
using Duration = Google.Protobuf.WellKnownTypes.Duration;

namespace AdmissionControl.Cli;

/// <summary>The argument and options that describe one request, which <c>decide</c> and <c>explain</c> share.</summary>
internal sealed class RequestOptions
{
    private const long NanosecondsPerSecond = 1_000_000_000;

    private readonly Argument<string?> _requestType = new("REQUEST_TYPE")
    {
        Description = "A request type of the serving model, in place of --from, --to and --bandwidth.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> _from = Options.Name("--from", "NODE", "The node where the flow enters.");
    private readonly Option<string?> _to = Options.Name("--to", "NODE", "The node where the flow leaves.");
    private readonly BandwidthOption _bandwidth = new();
    private readonly Option<string?> _class = Options.Name("--class", "CLASS", "A class of the serving model. Default: its first.");

    private readonly Option<int?> _maxHops = Options.Number(
        "--max-hops", "N", "The most hops that the path may have.", min: 1, max: int.MaxValue);

    private readonly Option<Duration?> _maxLatency = Options.Custom(
        "--max-latency", "TIME", "The most latency that the path may have.", expected: "a time such as 20ms, up to 1d", ParseLatency);

    private readonly Option<string[]> _avoidLinks = CreateList("--avoid-link", "LINK", "A link that the path must not use.");
    private readonly Option<string[]> _avoidNodes = CreateList("--avoid-node", "NODE", "A node that the path must not pass.");
    private readonly Option<string?> _label = new("--label") { HelpName = "TEXT", Description = "Your own text, shown with the lease." };

    private Option[] RequiredOptions => [_from, _to, _bandwidth.Option];

    private Option[] RouteOptions => [.. RequiredOptions, _class, _maxHops, _maxLatency, _avoidLinks, _avoidNodes];

    public void AddTo(Command command)
    {
        command.Add(_requestType);
        command.AddOptions([.. RouteOptions, _label]);
    }

    /// <summary>Creates the request. It calls the server only if the bandwidth is a speed, to learn the model's unit.</summary>
    public async Task<DecideRequest> CreateRequestAsync(ParseResult parsed, ServerConnection server)
    {
        if (parsed.GetValue(_requestType) is { } requestType)
        {
            Options.RejectIfGiven(parsed, RouteOptions, $"does not go with a request type, and {SafeText.Quote(requestType)} is one");
            return new DecideRequest { RequestType = requestType, Label = parsed.GetValue(_label) ?? "", Domain = server.Domain };
        }

        if (RequiredOptions.FirstOrDefault(option => !Options.IsGiven(parsed, option)) is { } missing)
        {
            throw CommandException.BadInput($"{missing.Name} is missing; give --from, --to and --bandwidth, or else a REQUEST_TYPE");
        }

        return new DecideRequest
        {
            Source = parsed.GetValue(_from),
            Target = parsed.GetValue(_to),
            Bandwidth = await _bandwidth.GetUnitsAsync(parsed, server),
            ServiceClass = parsed.GetValue(_class) ?? "",
            MaxHops = parsed.GetValue(_maxHops) ?? 0,
            MaxLatency = parsed.GetValue(_maxLatency),
            AvoidLinks = { parsed.GetValue(_avoidLinks) ?? [] },
            AvoidNodes = { parsed.GetValue(_avoidNodes) ?? [] },
            Label = parsed.GetValue(_label) ?? "",
            Domain = server.Domain,
        };
    }

    private static Option<string[]> CreateList(string name, string valueName, string description) => new(name)
    {
        HelpName = valueName,
        Description = $"{description} It may be given several times.",
        Arity = ArgumentArity.OneOrMore,
    };

    /// <summary>Keeps nanoseconds, as a model's latencies do. Other times on the command line are rounded to milliseconds.</summary>
    private static Duration? ParseLatency(string text)
    {
        if (!Durations.TryParseSeconds(text, out var seconds) || seconds < 0 || seconds > TimeSpan.SecondsPerDay)
        {
            return null;
        }

        var nanoseconds = (long)Math.Round(seconds * NanosecondsPerSecond);
        return new Duration { Seconds = nanoseconds / NanosecondsPerSecond, Nanos = (int)(nanoseconds % NanosecondsPerSecond) };
    }
}
