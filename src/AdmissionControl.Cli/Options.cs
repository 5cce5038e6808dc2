using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using AdmissionControl.Formats;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

/// <summary>
/// Creates the kinds of option that several commands have. Each says what it expected when its value is not valid.
/// An option that takes a value is null when it is not given, and the command applies the default.
/// </summary>
internal static class Options
{
    public const long DefaultSeed = 1;

    private const char ReplacementCharacter = '\ufffd';

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<bool> Json() => Flag("--json", "Print JSON.");

    public static Option<long?> Seed() =>
        Number<long>("--seed", "N", $"Chooses the random numbers. Default: {DefaultSeed}.", min: 0, max: long.MaxValue);

    public static Option<decimal?> Scale() =>
        Number("--scale", "H", "Multiplies every capacity and arrival rate.", min: 0.000001m, max: 1_000_000_000m);

    public static Option<string?> Output(string what) => new("--output", "-o")
    {
        HelpName = "FILE",
        Description = $"Where to write the {what}. Default: standard output.",
    };

    public static Option<string?> Path(string name, string valueName, string description) =>
        Text(name, valueName, description, expected: "a path", isValid: text => text.Length > 0);

    public static Option<string?> Name(string name, string valueName, string description) =>
        Text(name, valueName, description, expected: "a name", isValid: text => text.Length > 0);

    public static Option<string[]> List(string name, string valueName, string description) => new(name)
    {
        HelpName = valueName,
        Description = $"{description} It may be given several times.",
        Arity = ArgumentArity.OneOrMore,
    };

    /// <summary>
    /// Creates <c>--request-id</c>, which must be valid UTF-8. The runtime turns every invalid byte of an argument into the same
    /// replacement character, which could make two different ids equal.
    /// </summary>
    public static Option<string?> RequestId(string description) =>
        Text("--request-id", "ID", description, expected: "text in UTF-8", isValid: text => !text.Contains(ReplacementCharacter));

    public static Option<string?> Domain(string description) =>
        Text("--domain", "NAME", description, DomainNames.Expected, DomainNames.IsValid);

    public static Option<string?> Choice(string name, string description, params string[] choices)
    {
        var valueName = string.Join('|', choices);
        var expected = $"one of {string.Join(", ", choices)}";
        return Text(name, valueName, description, expected, isValid: text => choices.Contains(text));
    }

    public static Option<Uri?> Url(string name, string description) =>
        Custom(name, "URL", description, expected: "a URL such as http://127.0.0.1:50051", ParseUrl);

    public static Option<T?> Number<T>(string name, string valueName, string description, T min, T max)
        where T : struct, INumber<T>
    {
        // Only an integer type rounds a half down to zero.
        var half = T.One / (T.One + T.One);
        var kind = half == T.Zero ? "whole number" : "number";
        return Custom<T?>(name, valueName, description, expected: $"a {kind} from {min} to {max}", Parse);

        T? Parse(string text)
        {
            if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= min && number <= max)
            {
                return number;
            }

            return null;
        }
    }

    /// <summary>Creates <c>--load</c>, a multiple that may be written as a percentage.</summary>
    public static Option<double?> Load(string description)
    {
        return Custom<double?>("--load", "X", description, expected: "a number from 0.001 to 1000, or a percentage such as 120%", Parse);

        static double? Parse(string text)
        {
            var load = Numbers.ParseShare(text);
            return load is >= 0.001 and <= 1000 ? load : null;
        }
    }

    /// <summary>Creates an option for a length of time, which is rounded to whole milliseconds.</summary>
    public static Option<TimeSpan?> Duration(string name, string description, TimeSpan max, bool allowZero = false)
    {
        var minSeconds = 0.001;
        var minText = "1ms";
        if (allowZero)
        {
            minSeconds = 0;
            minText = "0";
        }

        var expected = $"{Durations.Expected}, from {minText} to {max.TotalDays}d";
        return Custom<TimeSpan?>(name, "TIME", description, expected, Parse);

        TimeSpan? Parse(string text)
        {
            if (Durations.TryParseSeconds(text, out var seconds) && seconds >= minSeconds && seconds <= max.TotalSeconds)
            {
                return TimeSpan.FromMilliseconds(Math.Round(seconds * 1000));
            }

            return null;
        }
    }

    /// <summary>Creates an option that takes one value and has its own parser.</summary>
    /// <param name="expected">Describes a valid value, for the error message.</param>
    /// <param name="parse">Returns null for text that is not valid.</param>
    public static Option<T?> Custom<T>(string name, string valueName, string description, string expected, Func<string, T?> parse)
    {
        return new Option<T?>(name)
        {
            Description = description,
            HelpName = valueName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = ParseOrReport,
        };

        T? ParseOrReport(ArgumentResult result)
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

    /// <summary>Parses an HTTP or HTTPS address with no path, query or user. The scheme defaults to HTTP.</summary>
    /// <returns>Null if the text is not such an address.</returns>
    public static Uri? ParseUrl(string text)
    {
        if (!text.Contains("://", StringComparison.Ordinal))
        {
            text = $"http://{text}";
        }

        if (Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            return url;
        }

        return null;
    }

    public static bool IsGiven(ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Ends the command if any of these options was given, so that the user learns of an option that would be ignored.</summary>
    /// <param name="reason">Follows the option's name in the error message.</param>
    public static void RejectIfGiven(ParseResult parsed, IEnumerable<Option> options, string reason)
    {
        foreach (var option in options)
        {
            if (IsGiven(parsed, option))
            {
                throw CommandException.BadInput($"{option.Name} {reason}");
            }
        }
    }

    private static Option<string?> Text(string name, string valueName, string description, string expected, Func<string, bool> isValid) =>
        Custom(name, valueName, description, expected, text => isValid(text) ? text : null);
}
