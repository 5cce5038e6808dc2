namespace AdmissionControl.Formats;

/// <summary>The unit of the bare numbers in a column of speeds, and where it was stated.</summary>
/// <param name="Source">Follows the unit in the report, such as "by its heading".</param>
internal sealed record ColumnUnit(SpeedUnit? Unit, string Source)
{
    private static readonly HashSet<string> VolumeWords = ["VOLUME", "VOLUMEN", "TRANSFERRED", "DATA"];
    private static readonly HashSet<string> MultipleWords = ["TENS", "HUNDREDS", "THOUSAND", "THOUSANDS", "MILLION", "MILLIONS"];

    public static ColumnUnit Unknown { get; } = new(Unit: null, Source: "");

    /// <summary>Why the numbers cannot be read in that unit, if they cannot.</summary>
    public Cell? Problem { get; private init; }

    /// <summary>Whether the user gave the unit. It then replaces whatever the heading, a title or a column of units says.</summary>
    public bool IsChosen { get; private init; }

    /// <summary>Finds the unit: the user's, or else the heading's, the one that the file's format gives the column, or a title's.</summary>
    public static ColumnUnit Find(InputTable table, Heading heading, ColumnRole role, TableOptions options, ColumnUnit? byFormat)
    {
        if (options.FindSpeedUnit(role) is { } chosen)
        {
            return new ColumnUnit(chosen, $"by {role.UnitFlag}") { IsChosen = true };
        }

        if (heading.IsMultiple)
        {
            var advice = $"give what 1 stands for with {role.UnitFlag}, such as {role.UnitFlag} 10G";
            return Refuse(table.HeaderLine, $"the heading seems to count in multiples of a unit; {advice}");
        }

        if (heading.HasSeveralUnits)
        {
            return Refuse(table.HeaderLine, $"the heading names several units; give the right one with {role.UnitFlag}");
        }

        if (heading.Unit is { } unit)
        {
            return Check(unit, table.HeaderLine, "by its heading", heading, role);
        }

        return byFormat ?? FindInTitles(table, heading, role);
    }

    /// <summary>Says why a unit is refused, and how to confirm or replace it.</summary>
    public static string DescribeRefusal(SpeedUnit unit, ColumnRole role)
    {
        if (unit.Kind == UnitKind.Bytes)
        {
            return $"{unit.DescribeProblem()}; if bytes are meant, give {role.UnitFlag} {SafeText.Escape(unit.Text.Replace(' ', '_'))}";
        }

        return unit.DescribeProblem() ?? $"{SafeText.Quote(unit.Text)} looks like a volume of data, not a rate";
    }

    private static ColumnUnit Refuse(int line, string message) => new(Unit: null, Source: "") { Problem = new Cell(line, message) };

    private static ColumnUnit Check(SpeedUnit unit, int line, string source, Heading heading, ColumnRole role)
    {
        // A link of "10 Gb" has a speed, since a link has no volume. Traffic of "10 Gb" may be either.
        var couldBeVolume = unit.CouldBeVolume || (!unit.IsPerSecond && heading.HasAnyWord(VolumeWords));
        if (unit.Kind == UnitKind.Bits && (role == ColumnRole.Capacity || !couldBeVolume))
        {
            return new ColumnUnit(unit, source);
        }

        var advice = $"if the numbers are in bits per second, give their unit, as in {role.UnitFlag} Mbit/s";
        return Refuse(line, $"{DescribeRefusal(unit, role)}; {advice}");
    }

    private static ColumnUnit FindInTitles(InputTable table, Heading heading, ColumnRole role)
    {
        var stated = table.Titles
            .Where(title => role != ColumnRole.Capacity || !SpeedWords.IsOnlyAboutUse(title.Text))
            .SelectMany(title => Heading.FindUnitsInTitle(title.Text).Select(unit => (Unit: unit, title.Line)))
            .DistinctBy(item => (item.Unit.BitsPerSecond, item.Unit.Kind))
            .ToList();
        if (stated is not [var (first, line), ..])
        {
            return Unknown;
        }

        if (table.Titles.Any(title => title.Line == line && Heading.SplitWords(title.Text).Any(MultipleWords.Contains)))
        {
            return Refuse(line, $"this line seems to give a multiple of a unit; give what 1 stands for with {role.UnitFlag}");
        }

        if (stated.Count > 1)
        {
            var units = SafeText.QuoteList(stated.Select(item => item.Unit.Text));
            return Refuse(line, $"the titles and comments name several units, {units}; give that of this column with {role.UnitFlag}");
        }

        return Check(first, line, $"by line {line}", heading, role);
    }
}
