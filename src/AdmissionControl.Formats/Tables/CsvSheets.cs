using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace AdmissionControl.Formats;

/// <summary>Splits CSV into rows. The delimiter is not known until a header is found, so each common one gives a sheet.</summary>
internal static class CsvSheets
{
    // The parser holds a whole line, with some 30 bytes for each of its cells.
    private const int MaxLineLength = 1_000_000;

    private static readonly string[] Delimiters = [",", ";", "\t", "|"];

    /// <exception cref="SyntaxException">A line is too long.</exception>
    public static List<Sheet> Read(string text)
    {
        foreach (var line in text.AsSpan().SplitAny("\r\n"))
        {
            if (line.GetOffsetAndLength(text.Length) is (var start, > MaxLineLength))
            {
                var lineNumber = text.AsSpan(0, start).Count('\n') + 1;
                throw new SyntaxException(lineNumber, $"this line is longer than the limit of {MaxLineLength:N0} characters for CSV");
            }
        }

        return [.. Delimiters.Select(delimiter => new Sheet(ParseRows(text, delimiter)) { Delimiter = delimiter })];
    }

    private static IEnumerable<TableRow> ParseRows(string text, string delimiter)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = null,
        };

        using var parser = new CsvParser(new StringReader(text), settings);
        while (parser.Read())
        {
            var cells = Array.ConvertAll(parser.Record!, cell => cell.Trim());
            if (Array.Find(cells, cell => cell.Length > 0) is not { } first)
            {
                continue;
            }

            // Quotes are the way to keep a name that starts with #.
            var looksLikeComment = TableRow.StartsComment(first) && !parser.RawRecord.TrimStart().StartsWith('"');
            var swallowedLines = CountSwallowedLines(parser, cells, looksLikeComment);
            yield return new TableRow(parser.RawRow - swallowedLines, cells)
            {
                LooksLikeComment = looksLikeComment,
                HasOpenQuote = swallowedLines > 0,
            };
        }
    }

    /// <summary>A quote that is not closed makes one cell of the lines after it. A comment has no business spanning lines at all.</summary>
    private static int CountSwallowedLines(CsvParser parser, string[] cells, bool isComment)
    {
        if (!Array.Exists(cells, cell => cell.AsSpan().ContainsAny('\r', '\n')))
        {
            return 0;
        }

        var raw = parser.RawRecord;
        var isClosed = raw.AsSpan().Count('"') % 2 == 0 && !isComment;
        return isClosed ? 0 : raw.TrimEnd().ReplaceLineEndings("\n").AsSpan().Count('\n');
    }
}
