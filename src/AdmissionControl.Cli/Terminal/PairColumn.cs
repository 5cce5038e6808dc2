namespace AdmissionControl.Cli;

/// <summary>Lays out a table's column of pairs such as "7.5 of 10 Gbit/s", with each "of" under the one before.</summary>
internal static class PairColumn
{
    /// <summary>Gives the heading, such as "used of capacity", and then a cell for each pair. The column must be aligned left.</summary>
    public static List<string> Format(string heading, IEnumerable<(string Part, string Capacity)> pairs)
    {
        List<(string Part, string Capacity)> rows = [(heading, "capacity"), .. pairs];
        var width = rows.Max(row => row.Part.Length);
        return rows.ConvertAll(row => $"{row.Part.PadLeft(width)} of {row.Capacity}");
    }
}
