using System.Text.Json.Nodes;
using static AdmissionControl.Formats.SchemaShapes;

namespace AdmissionControl.Formats;

/// <summary>The JSON Schemas of single values. Each matches at least what the method of <see cref="Field"/> for that value reads.</summary>
/// <remarks>
/// The readers take every value as text, while an editor first sorts it into a number, a boolean or a string. So a number may come as a
/// string, such as 10_000, and a name as a number. The patterns check only the outline of a string: a pattern that knew every unit would be
/// a second parser. They use no flags or lookarounds, which some validators lack.
/// </remarks>
internal static class ScalarSchemas
{
    // Any kind of space, and all else that is not visible ASCII.
    private const string Blank = "[^!-~]*";
    private const string Exponent = "([eE][0-9_+-]+)?";
    private const string Signed = $"[+-]?[0-9_.]+{Exponent}";

    // A negative number that is zero, or that may be so small that it is read as zero.
    private const string MinusZero = $"-([0_.]+{Exponent}|[0-9_.]+[eE]_*-[0-9_]+)";
    private const string Unsigned = $@"(\+?[0-9_.]+{Exponent}|{MinusZero})";
    private const string UnsignedText = $"^{Blank}{Unsigned}{Blank}$";

    // Signs before the first digit or letter, such as the < of "< 10 Gbps". A minus is not one of them.
    private const string Lead = "^[^0-9A-Za-z-]*";

    // A time begins with a digit, or with the P of ISO 8601.
    private const string TimeText = $"{Lead}([0-9]|[Pp][Tt_]*[0-9])";

    // A speed has both digits and letters, as 10G and OC-3 do, or else it names a kind of Ethernet.
    private static readonly string UnitsText = string.Join(
        '|',
        UnsignedText,
        $"{Lead}([0-9][^A-Za-z]*[A-Za-z]|[A-Za-z][^0-9]*[0-9])",
        AnyCase("gig|fast.{0,9}eth"),
        $"(^|[^A-Za-z]|{AnyCase("ten|five|ty|hundred")}){AnyCase("(gb?e|fe)")}");

    /// <summary>The pattern of a whole number of units or a speed, where that is the key of a map.</summary>
    public static JsonObject UnitsAsKey() => new()
    {
        // Editors check YAML's merge key as if it were a key like any other.
        ["pattern"] = $"{UnitsText}|^{YamlMerge.Key}$",
        ["patternErrorMessage"] = "Expected a whole number, or a speed such as 10G.",
    };

    public static JsonObject Text() => new() { ["type"] = ToArray("string", "number", "boolean") };

    public static JsonObject Name() => Text().With("minLength", 1).With("maxLength", FileLimits.MaxNameLength);

    /// <summary>One of some words, in any case.</summary>
    public static JsonObject Word(params string[] words) =>
        new JsonObject { ["type"] = "string", ["examples"] = ToArray(words) }
            .Matching($"^({AnyCase(string.Join('|', words))})$", $"one of {string.Join(", ", words)}");

    public static JsonObject Boolean() =>
        new JsonObject { ["type"] = ToArray("boolean", "string") }.Matching($"^{Blank}({AnyCase("true|false")}){Blank}$", "true or false");

    /// <summary>Matches each way to write true, and nothing else.</summary>
    public static JsonObject True() => new()
    {
        ["anyOf"] = new JsonArray(
            new JsonObject { ["const"] = true },
            new JsonObject { ["type"] = "string", ["pattern"] = AnyCase("true") }),
    };

    public static JsonObject Number() => Numeric().Matching($"^{Blank}{Signed}{Blank}$", "a number");

    public static JsonObject Number(double min, double max) => Number().With("minimum", min).With("maximum", max);

    public static JsonObject Amount() => NotNegative().Matching(UnsignedText, "a number from 0, such as 2.5 or 10_000");

    public static JsonObject Share() =>
        NotNegative().Matching($"^{Blank}{Unsigned}{Blank}(%_*)?$", "a number from 0, or a percentage such as 30%");

    public static JsonObject Money() => NotNegative().Matching(
        $"^[^!-#%-~]*{Unsigned}[^!-#%-~]*$", "a number from 0, which may have the sign of a currency, such as $0.10");

    public static JsonObject Integer(long min) => Whole(min).Matching(UnsignedText, $"a whole number from {min}");

    public static JsonObject Version(int newest) =>
        Integer(min: 1).With("maximum", newest).With("examples", new JsonArray(newest));

    public static JsonObject Units(long min) =>
        Whole(min).Matching(UnitsText, $"a whole number from {min}, such as 10_000, or a speed such as 10G");

    public static JsonObject Traffic() => NotNegative().Matching(UnitsText, "a number from 0, or a speed such as 1.5G");

    public static JsonObject Time() =>
        Numeric().With("exclusiveMinimum", 0).With("maximum", FileLimits.MaxNumber).Matching(TimeText, Durations.Expected);

    public static JsonObject Delay(double maxSeconds) =>
        Numeric().With("minimum", 0).With("maximum", maxSeconds)
            .Matching($"{TimeText}|^{Blank}{MinusZero}", "a delay such as 4ms or 0.25ms");

    /// <param name="expected">What an editor says was expected, in place of the pattern.</param>
    public static JsonObject Matching(this JsonObject schema, string pattern, string expected) =>
        schema.With("pattern", pattern).With("patternErrorMessage", $"Expected {expected}.");

    private static JsonObject Numeric() => new() { ["type"] = ToArray("number", "string") };

    private static JsonObject NotNegative() => Numeric().With("minimum", 0).With("maximum", FileLimits.MaxNumber);

    /// <summary>
    /// The type "integer" is not used, because VS Code does not count 3.0 or 1.5e3 as one. The maximum is rounded up to a double, as most
    /// parsers round the value.
    /// </summary>
    private static JsonObject Whole(long min) =>
        Numeric().With("multipleOf", 1).With("minimum", min).With("maximum", (double)long.MaxValue);

    /// <summary>Makes a pattern match each of its letters in either case. It must have no brackets.</summary>
    private static string AnyCase(string pattern) => string.Concat(pattern.Select(InEitherCase));

    private static string InEitherCase(char character) =>
        char.IsAsciiLetterLower(character) ? $"[{char.ToUpperInvariant(character)}{character}]" : $"{character}";
}
