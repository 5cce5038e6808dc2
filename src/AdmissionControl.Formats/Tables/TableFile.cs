namespace AdmissionControl.Formats;

/// <summary>
/// A CSV file or a workbook, as people keep them: with titles above the header, empty rows and headings in any case. It finds the header by
/// trying each of the first rows of each sheet.
/// </summary>
internal sealed class TableFile
{
    private const int MaxRowsSearchedForHeader = 20;
    private const int MaxCommentsAboveHeader = 200;

    private readonly TableOptions _options;
    private readonly List<Candidate> _candidates;

    private TableFile(List<Sheet> sheets, TableOptions options)
    {
        _options = options;
        _candidates = [.. sheets.SelectMany(FindCandidates)];
    }

    /// <exception cref="SyntaxException">A sheet was named, which CSV does not have.</exception>
    public static TableFile FromCsv(string text, TableOptions options)
    {
        RejectSheet(options);
        return new TableFile(CsvSheets.Read(text), options);
    }

    /// <exception cref="SyntaxException">The workbook cannot be read.</exception>
    public static TableFile FromWorkbook(ReadOnlyMemory<byte> bytes, TableOptions options) =>
        new(WorkbookReader.Read(bytes, options), options);

    /// <exception cref="SyntaxException">A sheet was named, although the file is no workbook.</exception>
    public static void RejectSheet(TableOptions options)
    {
        if (options.Sheet is not null)
        {
            throw new SyntaxException(line: 0, $"{options.SheetFlag} is for Excel workbooks, and this file is not one");
        }
    }

    /// <summary>Returns the table under the first row that scores highest as a header, or null if none scores above zero.</summary>
    /// <exception cref="SyntaxException">Several sheets of a workbook score equally well.</exception>
    public InputTable? Find(Func<Heading[], int> scoreHeader)
    {
        var ranked = _candidates
            .Select(candidate => (Candidate: candidate, Score: scoreHeader(candidate.Header)))
            .Where(item => item.Score > 0)
            .OrderBy(item => item.Candidate.IsComment)
            .ThenByDescending(item => item.Score)
            .ThenBy(item => item.Candidate.Row.Line)
            .ToList();
        if (ranked is not [var best, ..])
        {
            if (_candidates.Find(candidate => candidate.Row.Texts.Length > InputTable.MaxColumns) is { } wide)
            {
                throw new SyntaxException(wide.Row.Line, $"this row has more than the limit of {InputTable.MaxColumns:N0} columns");
            }

            return null;
        }

        var sheetNames = ranked.Where(item => item.Score == best.Score).Select(item => item.Candidate.Sheet.Name).Distinct().ToList();
        if (sheetNames.Count > 1)
        {
            var names = SafeText.QuoteList(sheetNames.OfType<string>());
            throw new SyntaxException(line: 0, $"the sheets {names} could each be meant; name one with {_options.SheetFlag}");
        }

        // A row such as "km,," would otherwise rename the column of an end.
        var table = CreateTable(best.Candidate);
        var withUnits = MoveUnitsIntoHeader(table);
        return scoreHeader(withUnits.Header) >= best.Score ? withUnits : table;
    }

    /// <summary>
    /// Returns the first of the widest rows with words in them, which is most likely the header of a table in unknown words.
    /// </summary>
    public InputTable? FindLikeliest()
    {
        var widest = _candidates.Where(candidate => !candidate.IsComment).MaxBy(candidate => candidate.Row.FilledTexts.Count());
        if (widest is null || widest.Row.FilledTexts.Count() < 2 || !widest.Row.FilledTexts.All(text => text.Any(char.IsLetter)))
        {
            return null;
        }

        return CreateTable(widest);
    }

    private static List<Candidate> FindCandidates(Sheet sheet)
    {
        List<Candidate> candidates = [];
        var rowCount = 0;
        foreach (var row in sheet.Rows.Take(MaxRowsSearchedForHeader + MaxCommentsAboveHeader))
        {
            var header = row.Texts.Length > InputTable.MaxColumns ? [] : Array.ConvertAll(row.Texts, Heading.Parse);
            candidates.Add(new Candidate(sheet, row, header));
            rowCount += row.LooksLikeComment ? 0 : 1;
            if (rowCount == MaxRowsSearchedForHeader)
            {
                break;
            }
        }

        return candidates;
    }

    private static InputTable CreateTable(Candidate candidate)
    {
        var (sheet, headerRow, header) = candidate;
        var titles = sheet.Rows.TakeWhile(row => row.Line < headerRow.Line);
        var body = sheet.Rows.Where(row => row.Line > headerRow.Line && !row.Texts.SequenceEqual(headerRow.Texts));
        var format = sheet.Name is null ? "CSV" : $"Excel, sheet {SafeText.Quote(sheet.Name)}";
        return new InputTable(format, header, body)
        {
            HeaderLine = headerRow.Line,
            Titles = [.. titles.Select(row => new Cell(row.Line, string.Join(' ', row.FilledTexts)))],
            UsualDecimalMark = sheet.Delimiter == ";" ? ',' : '.',
            Delimiter = sheet.Delimiter,
        };
    }

    /// <summary>If the first row holds only units, returns the table without it and with each unit in its heading.</summary>
    private static InputTable MoveUnitsIntoHeader(InputTable table)
    {
        if (table.Rows.FirstOrDefault() is not { } units || !IsRowOfUnits(units))
        {
            return table;
        }

        var header = table.Header.Select((heading, column) => AddUnit(heading, TrimBrackets(units[column])));
        return table with { Header = [.. header], Rows = table.Rows.Skip(1) };
    }

    private static string TrimBrackets(string text) => text.Trim('(', ')', '[', ']', ' ');

    private static Heading AddUnit(Heading heading, string unit)
    {
        var addsNothing = Placeholders.IsNoName(unit) || heading.Words.LastOrDefault() == Heading.Normalize(unit);
        return addsNothing ? heading : Heading.Parse($"{heading.Text} ({unit})");
    }

    /// <summary>Whether a row holds only units, as in ",,Gbit/s,ms". Some units could as well be names, as in "MI,IN".</summary>
    private static bool IsRowOfUnits(TableRow row)
    {
        var texts = row.FilledTexts.Select(TrimBrackets).Where(text => !Placeholders.IsNoName(text)).ToList();
        return texts.Exists(IsNeverName) && texts.TrueForAll(IsUnit);

        static bool IsNeverName(string text) => text is "ms" or "km" or "min" or "sec" || SpeedUnit.Parse(text) is { IsPerSecond: true };

        static bool IsUnit(string text) =>
            text == "%" || SpeedUnit.Parse(text) is not null || TimeUnit.Parse(text) is not null || Lengths.ParseUnit(text) is not null;
    }

    /// <summary>A row that could be the header.</summary>
    private sealed record Candidate(Sheet Sheet, TableRow Row, Heading[] Header)
    {
        // A header may be written as a comment, but any other is preferred. A lone # heads a column of row numbers.
        public bool IsComment => Row.LooksLikeComment && Row[0] != "#";
    }
}
