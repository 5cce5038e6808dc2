using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace AdmissionControl.Formats;

/// <summary>
/// A table in a CSV file, as spreadsheets save it. It may have any common delimiter, a title above the header, empty rows, and headings in
/// any case. The header is found by trying each of the first rows with each delimiter.
/// </summary>
internal sealed class CsvTable
{
    private const int MaxRowsSearchedForHeader = 20;
    private const int MaxColumns = 10_000;

    private static readonly string[] Delimiters = [",", ";", "\t", "|"];

    private readonly string _text;
    private readonly string _delimiter;
    private readonly int _headerLine;

    private CsvTable(string text, string delimiter, CsvRow header)
    {
        _text = text;
        _delimiter = delimiter;
        _headerLine = header.Line;
        Header = header.Cells;
        NumberFormat = new CsvNumberFormat(delimiter, ParseBody().SelectMany(row => row.Cells));
    }

    public string[] Header { get; }

    public CsvNumberFormat NumberFormat { get; }

    /// <summary>Opens a file that must have all of these columns. If it does not, reports an error and returns null.</summary>
    public static CsvTable? Open(SourceFile file, FaultList faults, params CsvColumn[] columns)
    {
        if (TextDecoder.Decode(file.Bytes.Span, faults) is not { } text)
        {
            return null;
        }

        var best = EnumerateCandidates(text).MaxBy(table => columns.Count(table.HasColumn));
        var missingColumns = columns.Where(column => best is null || !best.HasColumn(column));
        var missingNames = missingColumns.Select(column => column.Name).ToList();
        if (missingNames.Count == 0)
        {
            return best;
        }

        var line = best?._headerLine ?? 0;
        if (missingNames.Count == columns.Length)
        {
            faults.AddError(line, key: "", $"expected a header row with the columns {string.Join(", ", missingNames)}");
        }
        else
        {
            faults.AddError(line, key: "", $"the header has no column for {string.Join(" or ", missingNames)}");
        }

        return null;
    }

    /// <summary>Returns the table under the first row that has all of these columns, or null if no row has them.</summary>
    public static CsvTable? FindByColumns(string text, params CsvColumn[] columns) =>
        EnumerateCandidates(text)
            .Where(table => columns.All(table.HasColumn))
            .MinBy(table => table._headerLine);

    /// <summary>Returns the table under the row that scores highest as a header, or null if no row reaches the minimum.</summary>
    public static CsvTable? FindByScore(string text, Func<string[], int> scoreHeader, int minScore) =>
        EnumerateCandidates(text)
            .Where(table => scoreHeader(table.Header) >= minScore)
            .MaxBy(table => scoreHeader(table.Header));

    /// <summary>Reads the rows below the header. A row that is wider than the header is reported and skipped.</summary>
    public IEnumerable<CsvRow> ReadRows(FaultList faults)
    {
        foreach (var row in ParseBody())
        {
            var hasExtraCells = row.Cells.Skip(Header.Length).Any(cell => cell.Length > 0);
            if (hasExtraCells)
            {
                faults.AddError(
                    row.Line,
                    key: "",
                    $"this row has {row.Cells.Length} cells and the header {Header.Length}; quote a cell that holds \"{_delimiter}\"");
                continue;
            }

            yield return row;
        }
    }

    /// <summary>Yields a table for each combination of a delimiter and a row that could be the header.</summary>
    private static IEnumerable<CsvTable> EnumerateCandidates(string text)
    {
        foreach (var delimiter in Delimiters)
        {
            foreach (var row in ParseNonEmptyRows(text, delimiter).Take(MaxRowsSearchedForHeader))
            {
                if (row.Cells.Length <= MaxColumns)
                {
                    yield return new CsvTable(text, delimiter, row);
                }
            }
        }
    }

    private static IEnumerable<CsvRow> ParseNonEmptyRows(string text, string delimiter)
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
            if (cells.Any(cell => cell.Length > 0))
            {
                yield return new CsvRow(parser.RawRow, cells);
            }
        }
    }

    private bool HasColumn(CsvColumn column) => column.FindIn(Header) >= 0;

    /// <summary>Lazily parses the rows below the header, without any that repeat the header.</summary>
    private IEnumerable<CsvRow> ParseBody() =>
        ParseNonEmptyRows(_text, _delimiter).Where(row => row.Line > _headerLine && !row.Cells.SequenceEqual(Header));
}
