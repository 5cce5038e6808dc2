namespace AdmissionControl.Formats;

/// <summary>
/// Finds speeds in the labels of links, such as "OC-192" or "Lit fibre (10 Gbps)". A label may hold anything, so it is wary.
/// </summary>
internal sealed class LabelSpeeds
{
    // These describe a kind of link, so an E1 there is a line.
    private static readonly string[] TypeNames = ["LINKLABEL", "LINKTYPE", "TYPE", "CIRCUITTYPE", "INTERFACETYPE", "PORTTYPE"];

    private static readonly string[] Names = [.. TypeNames[..2], "LABEL", .. TypeNames[2..]];

    private readonly List<(int Column, Heading Heading, bool AllowsLineNames)> _columns = [];

    public LabelSpeeds(LinkTable links)
    {
        foreach (var column in links.FindColumns(Names))
        {
            // Labels such as E1, E2, E3 and E4 number the edges of a drawing, and all others in their column then fail to be speeds.
            var heading = links.Table.Header[column];
            var labels = links.Table.CellsOf(column).Select(cell => cell.Text).Where(text => text.Length > 0);
            var allowsLineNames = TypeNames.Contains(heading.Name) || labels.All(IsSpeedOrLineName);
            _columns.Add((column, heading, allowsLineNames));
        }
    }

    /// <summary>Whether the text is one speed, and would be wherever it stood.</summary>
    public static bool IsSurelySpeed(string text) => Parse(text, allowsLineNames: false) is { Reading.IsExact: true };

    /// <summary>Returns the speed in the first of the row's labels that has one.</summary>
    public (Amount Amount, Heading Heading)? Find(TableRow row)
    {
        foreach (var (column, heading, allowsLineNames) in _columns)
        {
            if (Parse(row[column], allowsLineNames) is { } amount)
            {
                return (amount, heading);
            }
        }

        return null;
    }

    private static bool IsSpeedOrLineName(string label) => Parse(label, allowsLineNames: true) is { Reading.OtherText: "" };

    private static Amount? Parse(string label, bool allowsLineNames)
    {
        // In a label, nothing could settle what the point of "10.000 Mbps" is.
        if (SpeedParser.Parse(label) is not { } reading || NumberMarks.LooksGrouped(label))
        {
            return null;
        }

        var isSpeed = reading.ShortForms.All(form => IsSureShortForm(form, reading) || (allowsLineNames && IsLineName(form)));
        return isSpeed ? Amount.From(reading, label) : null;
    }

    /// <summary>
    /// 10G is a speed, and so is 100M by itself. But "30m" and "patch 30M" are lengths, and 4G and "5G backhaul" are radios.
    /// </summary>
    private static bool IsSureShortForm(string form, SpeedReading reading)
    {
        if (!form.Any(char.IsAsciiDigit) || char.IsAsciiDigit(form[^1]))
        {
            return reading.IsBundle;
        }

        if (form.Contains('g', StringComparison.OrdinalIgnoreCase))
        {
            var generation = form.ToUpperInvariant();
            return generation is not ("2.4G" or "3G" or "4G") && (reading.IsExact || generation is not ("2G" or "5G"));
        }

        return reading.OtherText.Length == 0 && !form.EndsWith('m');
    }

    // In lower case these are ports, as in e1 or ge.
    private static bool IsLineName(string form) => form is "E1" or "E3" or "T1" or "T3" or "E-1" or "E-3" or "T-1" or "T-3" or "GE" or "FE";
}
