using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>The name of a column or attribute, such as "Capacity (Gbit/s)" or "bw_mbps", split from the unit of speed at its end.</summary>
/// <param name="Name">The normalized name without the unit. It is empty if the heading is only a unit.</param>
/// <param name="Unit">The size of the unit in Mbit/s, or null if the heading states none.</param>
internal readonly partial record struct Heading(string Name, double? Unit)
{
    /// <summary>In a list of names to look for, this stands for a heading that is only a unit, such as "Mbit/s".</summary>
    public const string UnitOnly = "";

    // A longer heading is not searched for a unit.
    private const int MaxLength = 200;

    public static Heading Parse(string text)
    {
        var normalized = Normalize(text);
        if (normalized.Length <= MaxLength && NameAndUnit().Match(normalized) is { Success: true } match)
        {
            var unit = Speed.MegabitsOfPrefix(match.Groups["prefix"].Value);
            return new Heading(match.Groups["name"].Value, unit);
        }

        return new Heading(normalized, Unit: null);
    }

    /// <summary>Keeps only the letters and digits, in upper case, so that "Request_Type" equals "request type".</summary>
    public static string Normalize(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <param name="name">A normalized name, or <see cref="UnitOnly"/>.</param>
    public bool Matches(string name)
    {
        if (name == UnitOnly)
        {
            return Name.Length == 0 && Unit is not null;
        }

        return Name == name;
    }

    [GeneratedRegex(
        "^(?<name>.*?)(IN)?(?<prefix>[KMGT]?)(BPS|BITS?(PERSEC|PS|S)?|(?<=[KMGT])BS?)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex NameAndUnit();
}
