using System.CommandLine;
using AdmissionControl.Formats;
using AdmissionControl.Server.Api.Wire;
using Duration = Google.Protobuf.WellKnownTypes.Duration;

namespace AdmissionControl.Cli;

/// <summary>The limits on a path, which <c>decide</c>, <c>explain</c> and <c>modify</c> share. One that is not given is unset.</summary>
internal sealed class LimitOptions
{
    private readonly Option<int?> _maxHops = Options.Number(
        "--max-hops", "N", "The most hops that the path may have.", min: 1, max: int.MaxValue);

    private readonly Option<Duration?> _maxLatency = Options.Custom(
        "--max-latency", "TIME", "The most latency that the path may have.", expected: "a time such as 20ms, up to 1d", ParseLatency);

    private readonly Option<string[]> _avoidLinks = Options.List("--avoid-link", "LINK", "A link that the path must not use.");
    private readonly Option<string[]> _avoidNodes = Options.List("--avoid-node", "NODE", "A node that the path must not pass.");

    public Option[] All => [_maxHops, _maxLatency, _avoidLinks, _avoidNodes];

    public int GetMaxHops(ParseResult parsed) => parsed.GetValue(_maxHops) ?? 0;

    public Duration? GetMaxLatency(ParseResult parsed) => parsed.GetValue(_maxLatency);

    public string[] GetAvoidLinks(ParseResult parsed) => parsed.GetValue(_avoidLinks) ?? [];

    public string[] GetAvoidNodes(ParseResult parsed) => parsed.GetValue(_avoidNodes) ?? [];

    /// <summary>Keeps nanoseconds, as a model's latencies do. Other times on the command line are rounded to milliseconds.</summary>
    private static Duration? ParseLatency(string text)
    {
        if (!Durations.TryParseSeconds(text, out var seconds) || seconds < 0 || seconds > TimeSpan.SecondsPerDay)
        {
            return null;
        }

        var nanoseconds = (long)Math.Round(seconds * Duration.NanosecondsPerSecond);
        return ProtoDuration.FromNanoseconds(nanoseconds);
    }
}
