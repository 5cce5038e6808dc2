using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace AdmissionControl.Formats;

/// <summary>
/// Reads the sheets of an Excel workbook, in the .xlsx or the older .xls format. Formulas give the results that were saved.
/// </summary>
internal sealed class WorkbookReader
{
    // Every cell of a sheet's used range is visited, and formatting alone can stretch that range over millions of empty ones.
    private const long MaxCellsVisited = 100_000_000;

    private readonly IExcelDataReader _reader;
    private readonly NodeBudget _budget = new();
    private long _cellsVisited;
    private long _characterCount;

    // The library needs the Windows code pages, which the runtime offers only on request.
    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private WorkbookReader(IExcelDataReader reader) => _reader = reader;

    /// <summary>Whether the bytes start as a zip archive or an older Office file does.</summary>
    public static bool MayBeWorkbook(ReadOnlySpan<byte> bytes) => IsZip(bytes) || bytes is [0xd0, 0xcf, 0x11, 0xe0, ..];

    /// <summary>Returns the named sheet, or all the visible ones if no name is given.</summary>
    /// <exception cref="SyntaxException">The file is no workbook, is damaged, passes a limit, or has no such sheet.</exception>
    public static List<Sheet> Read(ReadOnlyMemory<byte> bytes, TableOptions options)
    {
        try
        {
            if (IsZip(bytes.Span))
            {
                CheckArchive(bytes);
            }

            using var reader = ExcelReaderFactory.CreateReader(ByteStreams.Open(bytes));
            return new WorkbookReader(reader).ReadSheets(options);
        }
        catch (InvalidPasswordException)
        {
            throw new SyntaxException(line: 0, "the workbook is locked with a password; save a copy without one");
        }
        catch (Exception error) when (error is not SyntaxException)
        {
            // On a damaged file the library throws whatever its failing step does, from XmlException to NullReferenceException.
            throw new SyntaxException(line: 0, "this is not an Excel workbook, or it is damaged; save it again as .xlsx or CSV");
        }
    }

    private static bool IsZip(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>An archive may understate its sizes, so each part is unpacked and measured.</summary>
    private static void CheckArchive(ReadOnlyMemory<byte> bytes)
    {
        using var archive = new ZipArchive(ByteStreams.Open(bytes));
        if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw new SyntaxException(
                line: 0, "unknown format: this is a zip archive, but not an Excel workbook; unpack it, or save it as .xlsx or CSV");
        }

        long remaining = FileLimits.MaxBytes;
        foreach (var entry in archive.Entries)
        {
            using var content = entry.Open();
            remaining -= ByteStreams.Measure(content, remaining);
            if (remaining < 0)
            {
                throw ByteStreams.TooLargeUnpacked();
            }
        }
    }

    private List<Sheet> ReadSheets(TableOptions options)
    {
        List<string> names = [];
        List<Sheet> sheets = [];
        do
        {
            var name = _reader.Name ?? "";
            names.Add(name);
            var isWanted = options.Sheet is null ? _reader.VisibleState is null or "visible" : TableOptions.IsSameName(name, options.Sheet);
            if (isWanted)
            {
                sheets.Add(new Sheet(ReadRows()) { Name = name });
            }
        }
        while (_reader.NextResult());

        if (options.Sheet is not null && sheets.Count == 0)
        {
            var known = SafeText.QuoteList(names);
            throw new SyntaxException(line: 0, $"{options.SheetFlag}: there is no sheet {SafeText.Quote(options.Sheet)}, only {known}");
        }

        return sheets;
    }

    private List<TableRow> ReadRows()
    {
        _cellsVisited += (long)Math.Max(1, _reader.FieldCount) * _reader.RowCount;
        if (_cellsVisited > MaxCellsVisited)
        {
            throw new SyntaxException(
                line: 0,
                $"with the sheet {SafeText.Quote(_reader.Name)}, the workbook spans more than the limit of {MaxCellsVisited:N0} cells; "
                + "delete its unused rows and columns");
        }

        var merged = new MergedCells(_reader.MergeCells ?? []);
        List<TableRow> rows = [];
        for (var line = 1; _reader.Read(); line++)
        {
            if (ReadRow(line, merged) is { } row)
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    /// <summary>Returns null for an empty row.</summary>
    private TableRow? ReadRow(int line, MergedCells merged)
    {
        var length = _reader.FieldCount;
        while (length > 0 && _reader.IsDBNull(length - 1))
        {
            length--;
        }

        if (length == 0)
        {
            return null;
        }

        length = Math.Max(length, Math.Min(merged.ColumnCount, _reader.FieldCount));
        _budget.Spend(values: length, depth: 1, line);
        var texts = new string[length];
        var areNumbers = new bool[length];
        for (var column = 0; column < length; column++)
        {
            // A workbook stores a text once, however many cells show it.
            var text = FormatCell(column);
            _characterCount += text.Length;
            if (_characterCount > FileLimits.MaxBytes)
            {
                throw ByteStreams.TooLargeUnpacked();
            }

            texts[column] = text.Trim();
            areNumbers[column] = _reader.GetValue(column) is double or int;
        }

        if (Array.Find(texts, text => text.Length > 0) is not { } first)
        {
            return null;
        }

        merged.Fill(line - 1, texts);
        return new TableRow(line, texts)
        {
            AreNumbers = areNumbers,
            LooksLikeComment = TableRow.StartsComment(first),
            IsHidden = _reader.RowHeight == 0,
        };
    }

    private string FormatCell(int column) => _reader.GetValue(column) switch
    {
        null => "",
        double number => WorkbookNumbers.Format(number, _reader.GetNumberFormatString(column) ?? ""),
        int number => WorkbookNumbers.Format(number, _reader.GetNumberFormatString(column) ?? ""),

        // A time with no date is stored as a time on the last day of 1899.
        DateTime { Year: 1899 } time => time.TimeOfDay.ToString("c", CultureInfo.InvariantCulture),
        DateTime date => date.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        TimeSpan time => time.ToString("c", CultureInfo.InvariantCulture),
        var value => value.ToString()!,
    };
}
