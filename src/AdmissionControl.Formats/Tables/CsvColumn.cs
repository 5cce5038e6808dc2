using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>A column to look for in the header of a CSV file.</summary>
/// <param name="Aliases">Other headings that mean the same, in order of preference.</param>
internal sealed partial record CsvColumn(string Name, params string[] Aliases)
{
    /// <summary>Whether the column's own name may be followed by a unit of speed, as in "Bandwidth (Gbit/s)".</summary>
    public bool MayStateSpeedUnit { get; init; }

    /// <summary>Returns the position of this column in a header, or -1 if it is not there.</summary>
    public int FindIn(string[] header)
    {
        foreach (var name in Aliases.Prepend(Name))
        {
            var normalizedName = Heading.Normalize(name);
            var position = Array.FindIndex(header, heading => NormalizeWithoutSeconds(heading) == normalizedName);
            if (position >= 0)
            {
                return position;
            }
        }

        return MayStateSpeedUnit ? Array.FindIndex(header, IsNameWithSpeedUnit) : -1;
    }

    // A heading may end in its unit, as "Duration (s)" does. Only seconds can be ignored, because they are the unit that is assumed.
    private static string NormalizeWithoutSeconds(string heading) =>
        Heading.Normalize(heading.Replace("(s)", "", StringComparison.Ordinal));

    // Such as MB/s or GBps. Headings are compared without their case, which would take these for bits.
    [GeneratedRegex("[kKMGT]B(?!PS|IT|it)")]
    private static partial Regex UnitOfBytes();

    private bool IsNameWithSpeedUnit(string heading) =>
        Heading.Parse(heading).Matches(Heading.Normalize(Name)) && !UnitOfBytes().IsMatch(heading);
}
