namespace AdmissionControl.Formats;

/// <summary>Reads demands from CSV: either a list of source, target and demand, or a matrix with a row for each source.</summary>
/// <param name="isSite">Tells whether text names a site of the network. This is how the parts of a matrix are recognized.</param>
internal sealed class DemandCsvReader(Func<string, bool> isSite, FaultList faults)
{
    private const int MinSitesInMatrixHeader = 2;

    // The names that the demand column of a list may have, in order of preference.
    private static readonly string[] DemandColumnNames =
        ["DEMAND", "VALUE", "TRAFFIC", "VOLUME", "BANDWIDTH", "RATE", "LOAD", "DEMANDVALUE", "AMOUNT", "BW", Heading.UnitOnly];

    /// <summary>Returns a network that has only demands, or reports an error and returns null.</summary>
    public Network? Read(string text)
    {
        var list = CsvTable.FindByColumns(text, LinkCsvReader.SourceColumn, LinkCsvReader.TargetColumn);
        if (list is not null && FindDemandColumn(list) is { } demandColumn)
        {
            return ReadList(list, demandColumn);
        }

        if (CsvTable.FindByScore(text, CountSites, MinSitesInMatrixHeader) is { } matrix)
        {
            return ReadMatrix(matrix);
        }

        faults.AddFileError(
            "expected SNDlib demands, CSV with the columns source, target and demand, "
            + "or a CSV matrix whose first row and column name the network's nodes");
        return null;
    }

    private static int? FindDemandColumn(CsvTable list)
    {
        var headings = Array.ConvertAll(list.Header, Heading.Parse);
        foreach (var name in DemandColumnNames)
        {
            var column = Array.FindIndex(headings, heading => heading.Matches(name));
            if (column >= 0)
            {
                return column;
            }
        }

        return null;
    }

    private static bool StartsWithDigit(string cell) => cell.Length > 0 && char.IsAsciiDigit(cell[0]);

    private int CountSites(string[] header) => header.Distinct().Count(isSite);

    private Network ReadList(CsvTable list, int demandColumn)
    {
        var sourceColumn = LinkCsvReader.SourceColumn.FindIn(list.Header);
        var targetColumn = LinkCsvReader.TargetColumn.FindIn(list.Header);
        var unit = Heading.Parse(list.Header[demandColumn]).Unit;

        var network = new Network("CSV");
        foreach (var row in list.ReadRows(faults))
        {
            var traffic = ReadTraffic(list, row, demandColumn, unit);
            network.Demands.Add(new Demand(row.Line, row[sourceColumn], row[targetColumn], traffic));
        }

        return network;
    }

    private Network ReadMatrix(CsvTable matrix)
    {
        var rows = matrix.ReadRows(faults).ToList();
        var sourceColumn = FindSourceColumn(matrix.Header, rows);
        var targetColumns = Enumerable.Range(0, matrix.Header.Length)
            .Where(column => column != sourceColumn && IsTargetColumn(matrix.Header[column], column, rows))
            .ToList();

        // The corner of the matrix may state the unit.
        var unit = Heading.Parse(matrix.Header[sourceColumn]).Unit;

        var network = new Network("CSV matrix");
        foreach (var row in rows)
        {
            var source = row[sourceColumn];
            if (IsTotal(source))
            {
                continue;
            }

            foreach (var column in targetColumns)
            {
                if (row[column] is not ("" or "-"))
                {
                    var traffic = ReadTraffic(matrix, row, column, unit);
                    network.Demands.Add(new Demand(row.Line, source, matrix.Header[column], traffic));
                }
            }
        }

        return network;
    }

    /// <summary>
    /// Finds the column that names the source of each row. It is the first that lists a site, among the leftmost column and those that
    /// are not headed by a site. If none of them lists a site, it is the leftmost.
    /// </summary>
    private int FindSourceColumn(string[] header, List<CsvRow> rows)
    {
        for (var column = 0; column < header.Length; column++)
        {
            var isCandidate = column == 0 || !isSite(header[column]);
            if (isCandidate && rows.Any(row => isSite(row[column])))
            {
                return column;
            }
        }

        return 0;
    }

    /// <summary>Tells the columns of demands from those of totals and of remarks.</summary>
    private bool IsTargetColumn(string heading, int column, List<CsvRow> rows)
    {
        if (IsTotal(heading))
        {
            return false;
        }

        // Numbers under an unknown heading are kept, so that a misspelt site is reported and not silently dropped.
        return isSite(heading) || rows.Any(row => StartsWithDigit(row[column]));
    }

    private bool IsTotal(string name) => name.ToUpperInvariant() is "TOTAL" or "SUM" && !isSite(name);

    private Speed ReadTraffic(CsvTable table, CsvRow row, int column, double? unit)
    {
        var cell = row[column];
        if (Speed.Parse(table.NumberFormat.Normalize(cell), unit) is { } traffic)
        {
            return traffic;
        }

        faults.AddError(row.Line, SafeText.Shorten(table.Header[column]), CsvNumberFormat.DescribeError(Speed.Expected, cell));
        return default;
    }
}
