using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Lays out rows of cells in aligned columns.</summary>
internal static class Table
{
    private const string ColumnGap = "  ";

    /// <summary>Gives one line for each row, with control characters escaped. Rows may have different numbers of cells.</summary>
    /// <param name="leftAligned">The indices of the columns that hold text. The others hold numbers, and are aligned right.</param>
    public static IEnumerable<string> Format(IEnumerable<string[]> rows, int[] leftAligned)
    {
        var escapedRows = rows.Select(row => Array.ConvertAll(row, SafeText.Escape)).ToList();
        var widths = MeasureColumns(escapedRows);
        return escapedRows.Select(row => FormatRow(row, widths, leftAligned));
    }

    private static int[] MeasureColumns(List<string[]> rows)
    {
        var widths = new int[rows.Max(row => row.Length)];
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Length; column++)
            {
                widths[column] = Math.Max(widths[column], row[column].Length);
            }
        }

        return widths;
    }

    private static string FormatRow(string[] row, int[] widths, int[] leftAligned)
    {
        var cells = new string[row.Length];
        for (var column = 0; column < row.Length; column++)
        {
            if (leftAligned.Contains(column))
            {
                cells[column] = row[column].PadRight(widths[column]);
            }
            else
            {
                cells[column] = row[column].PadLeft(widths[column]);
            }
        }

        return string.Join(ColumnGap, cells).TrimEnd();
    }
}
