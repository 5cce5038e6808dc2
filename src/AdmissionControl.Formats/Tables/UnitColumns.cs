namespace AdmissionControl.Formats;

/// <summary>Finds the column that gives each row's unit for a column of speeds, such as "capacity unit".</summary>
internal static class UnitColumns
{
    /// <summary>Returns the column, or -1 if there is none.</summary>
    /// <param name="sample">The first rows of the table.</param>
    public static int Find(InputTable table, List<TableRow> sample, int speedColumn)
    {
        var speedWords = table.Header[speedColumn].Words;
        var candidates = table.AllColumns
            .Where(column => column != speedColumn && HoldsUnits(table.Header[column], column, sample, speedWords));

        // A heading that has its own unit is compared only with a column that directly follows it.
        if (table.Header[speedColumn].Unit is not null)
        {
            return candidates.Contains(speedColumn + 1) ? speedColumn + 1 : -1;
        }

        // One that shares a word with the column is its own. Of the others, the nearest to its right is.
        return candidates
            .OrderByDescending(column => table.Header[column].Words.Any(speedWords.Contains))
            .ThenBy(column => column < speedColumn)
            .ThenBy(column => Math.Abs(column - speedColumn))
            .FirstOrDefault(-1);
    }

    private static bool HoldsUnits(Heading heading, int column, List<TableRow> sample, string[] speedWords)
    {
        // "Traffic unit" is not the unit of "capacity".
        var otherWords = heading.Words.Where(word => !SpeedWords.NamesUnit(word) && !speedWords.Contains(word)).ToList();
        if (otherWords.Exists(SpeedWords.Use.Contains))
        {
            return false;
        }

        var values = sample.Select(row => row[column]).Where(text => !Placeholders.IsNoValue(text)).ToList();
        if (!heading.Words.Any(SpeedWords.NamesUnit))
        {
            return values.Count > 0 && values.TrueForAll(text => SpeedUnit.Parse(text) is { IsPerSecond: true });
        }

        if (heading.Words.Any(word => SpeedWords.NamesSpeed(word) || speedWords.Contains(word)))
        {
            return true;
        }

        // A column that is just named "unit" may hold business units, or the logical units of a router's ports.
        var isPlain = otherWords.TrueForAll(word => word == "OF" || SpeedWords.Neutral.Contains(word));
        return isPlain && values.Exists(text => SpeedUnit.Parse(text) is not null);
    }
}
