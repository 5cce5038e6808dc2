using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using AdmissionControl.Formats;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

/// <summary>Kinds of option that several commands have. Each says what it expected when it is given something else.</summary>
internal static class Options
{
    public static Option<bool> Json() => new("--json") { Description = "Print JSON." };

    public static Option<long?> Seed() => Number<long>("--seed", "N", "Chooses the random numbers. Default: 1.", 0, long.MaxValue);

    public static Option<decimal?> Scale() =>
        Number("--scale", "H", "Multiplies every capacity and arrival rate.", 0.000001m, 1_000_000_000m);

    public static Option<string?> Path(string name, string valueName, string description) =>
        Parsed(name, valueName, description, "a path", text => text.Length > 0 ? text : null);

    public static Option<string?> Name(string name, string valueName, string description) =>
        Parsed(name, valueName, description, "a name", text => text.Length > 0 ? text : null);

    /// <summary>The runtime replaces each byte of an argument that is not UTF-8 by one character, which would make two ids one.</summary>
    public static Option<string?> RequestId(string description) =>
        Parsed("--request-id", "ID", description, "text in UTF-8", text => text.Contains('\ufffd') ? null : text);

    public static Option<string?> Domain(string description) =>
        Parsed("--domain", "NAME", description, DomainNames.Expected, text => DomainNames.IsValid(text) ? text : null);

    public static Option<Uri?> Url(string name, string description) =>
        Parsed(name, "URL", description, "a URL such as http://127.0.0.1:50051", ParseUrl);

    public static Uri? ParseUrl(string text) =>
        Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
            ? url
            : null;

    /// <summary>An option that would be ignored is a mistake that the user should hear of.</summary>
    public static void RefuseAny(ParseResult parsed, string why, IEnumerable<Option> options)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw CommandException.BadInput($"{given.Name} {why}");
        }
    }

    public static Option<T?> Number<T>(string name, string valueName, string description, T least, T most)
        where T : struct, INumber<T>
    {
        var kind = T.One / (T.One + T.One) == T.Zero ? "whole number" : "number";
        return Parsed<T?>(name, valueName, description, $"a {kind} from {least} to {most}", text =>
            T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
                ? number
                : null);
    }

    public static Option<TimeSpan?> Time(string name, string description, TimeSpan most, bool orZero = false) =>
        Parsed<TimeSpan?>(name, "TIME", description, $"{Durations.Expected}, from {(orZero ? "0" : "1ms")} to {most.TotalDays}d", text =>
            Durations.TryParseSeconds(text, out var seconds) && seconds >= (orZero ? 0 : 0.001) && seconds <= most.TotalSeconds
                ? TimeSpan.FromMilliseconds(Math.Round(seconds * 1000))
                : null);

    public static Option<string?> Choice(string name, string description, params string[] choices) =>
        Parsed(name, string.Join('|', choices), description, $"one of {string.Join(", ", choices)}", text =>
            choices.Contains(text) ? text : null);

    public static Option<string?> Output(string what) =>
        new("--output", "-o") { HelpName = "FILE", Description = $"Where to write the {what}. Default: standard output." };

    /// <param name="parse">Gives null for text that is not valid.</param>
    public static Option<T?> Parsed<T>(string name, string valueName, string description, string expected, Func<string, T?> parse)
    {
        return new(name) { Description = description, HelpName = valueName, Arity = ArgumentArity.ExactlyOne, CustomParser = Parse };

        T? Parse(ArgumentResult result)
        {
            var text = result.Tokens[^1].Value;
            var value = parse(text);
            if (value is null)
            {
                result.AddError($"{name}: expected {expected}, but found {SafeText.Quote(text)}");
            }

            return value;
        }
    }
}
