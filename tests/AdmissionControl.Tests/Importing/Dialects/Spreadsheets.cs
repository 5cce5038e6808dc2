using System.Text;
using AdmissionControl.Formats;

namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Saves rows of cells in one of the many ways that spreadsheets and scripts do.</summary>
internal static class Spreadsheets
{
    public static SourceFile Save(Random random, List<object?[]> rows, bool isWorkbook) =>
        isWorkbook ? SaveWorkbook(random, rows) : SaveCsv(random, rows, random.Pick(',', ';', '\t', '|'));

    public static SourceFile SaveCsv(Random random, List<object?[]> rows, char delimiter)
    {
        var lineEnd = random.Pick("\n", "\r\n");
        var quotesAll = random.OneIn(5);
        var width = random.Pick(0, rows.Max(row => row.Length));
        var lines = rows.Select(row => WriteLine(row, delimiter, width, quotesAll));
        var text = string.Join(lineEnd, lines) + random.Pick("", lineEnd);
        var encoding = random.Pick(new UTF8Encoding(), new UTF8Encoding(), Encoding.UTF8, Encoding.Unicode);
        return MaybePack(random, "table.csv", [.. encoding.Preamble, .. encoding.GetBytes(text)]);
    }

    /// <summary>Compresses one file in four with gzip.</summary>
    public static SourceFile MaybePack(Random random, string name, byte[] bytes) =>
        random.OneIn(4) ? new SourceFile($"{name}.gz", Archives.Gzip(bytes)) : new SourceFile(name, bytes);

    private static SourceFile SaveWorkbook(Random random, List<object?[]> rows)
    {
        Workbooks.Sheet[] others =
        [
            new("Cover", [["Network inventory"], ["Owner", "NOC"]]),
            new("Sites", [["Site", "Country"], ["Oslo", "NO"]]),
            new("Last year", [["source", "target", "capacity", "demand"], ["Old", "Older", 1, 1]]) { IsHidden = true },
        ];
        var sheet = new Workbooks.Sheet("Data", rows) { HasInlineStrings = random.OneIn(2) };
        var sheets = random.Shuffled([sheet, .. others.Where(_ => random.OneIn(2))]);
        return new SourceFile("table.xlsx", Workbooks.Write(sheets));
    }

    private static string WriteLine(object?[] row, char delimiter, int width, bool quotesAll)
    {
        // A comment is typed into the file, and so has no quotes.
        if (row is [string comment] && comment.StartsWith('#'))
        {
            return comment;
        }

        var padding = Enumerable.Repeat("", Math.Max(0, width - row.Length));
        var cells = row.Select(cell => $"{cell}").Concat(padding);
        return string.Join(delimiter, cells.Select(cell => quotesAll || cell.AsSpan().ContainsAny(delimiter, '"') ? Quote(cell) : cell));
    }

    private static string Quote(string cell) => $"\"{cell.Replace("\"", "\"\"")}\"";
}
