namespace AdmissionControl.Formats;

/// <summary>Reads a matrix of demands, with a row for each source and a column for each target.</summary>
internal sealed class DemandMatrixReader(InputTable table, Func<string, int?> findSite, ReadContext context)
{
    public Network Read()
    {
        var allRows = table.ReadRows(context.Faults).ToList();
        var sourceColumn = FindSourceColumn(allRows);
        var leftOut = new LeftOutRows();
        List<TableRow> rows = [];
        foreach (var row in allRows)
        {
            var kind = Classify(row, row[sourceColumn]);
            if (kind == RowKind.Data)
            {
                rows.Add(row);
            }
            else
            {
                leftOut.Add(kind, row);
            }
        }

        leftOut.Report(context.Notes, place: " among the demands");
        return ReadRows(table with { Rows = rows, Titles = [.. table.Titles, .. leftOut.Titles] }, sourceColumn);
    }

    private static bool LooksLikeNumber(string text) => text.AsSpan().TrimStart(".,+-<~ ") is [>= '0' and <= '9', ..];

    /// <summary>A corner such as "To \ From" names the rows, and then the columns.</summary>
    private static bool IsTransposed(string corner) =>
        corner.Split('\\') is [var rows, var columns]
        && EndColumns.NamesTarget(Heading.Parse(rows))
        && EndColumns.NamesSource(Heading.Parse(columns));

    private bool IsSite(string text) => findSite(text) is not null;

    private Network ReadRows(InputTable data, int sourceColumn)
    {
        var otherColumns = data.AllColumns.Where(column => column != sourceColumn && !IsSite(data.Header[column].Text)).ToList();
        var series = new DemandSeries(data, otherColumns, findSite, context);
        var targetColumns = FindTargetColumns(data, sourceColumn, series);
        var cells = data.Rows.SelectMany(row => FindCells(row).Select(row.GetCell));
        var amounts = AmountColumn.ForMatrix(data, sourceColumn, cells, context.Options);
        var isTransposed = IsTransposed(corner: data.Header[sourceColumn].Text);
        var hadBareNumber = false;
        foreach (var row in data.Rows)
        {
            foreach (var column in FindCells(row))
            {
                if (amounts.Read(row, column, context.Faults) is { } traffic)
                {
                    hadBareNumber |= traffic.Reading is null;
                    var demand = new Demand(row.Line, row[sourceColumn], data.Header[column].Text, traffic.ToSpeed());
                    series.Add(isTransposed ? demand with { From = demand.To, To = demand.From } : demand, row);
                }
            }
        }

        amounts.ReportAssumptions(context.Faults, context.Notes);
        var network = new Network($"{data.Format} matrix");
        network.Demands.AddRange(series.Combine());
        var unit = amounts.DescribeUnit(hadBareNumber);
        var layout = isTransposed ? "a column for each source" : "a row for each source";
        network.ColumnsRead.AddRange([layout + unit, .. series.Describe()]);
        return network;

        IEnumerable<int> FindCells(TableRow row) =>
            targetColumns.TakeWhile(column => column < row.Texts.Length).Where(column => !Placeholders.IsNoValue(row[column]));
    }

    /// <summary>
    /// Finds the column that names the source of each row. It is the first that lists a site, among the leftmost column and those that
    /// are not headed by a site. If none of them lists a site, it is the leftmost.
    /// </summary>
    private int FindSourceColumn(List<TableRow> rows)
    {
        var isCandidate = table.Header.Select((heading, column) => column == 0 || !IsSite(heading.Text)).ToArray();
        var columnsWithSites = rows
            .SelectMany(row => row.Texts.Take(isCandidate.Length).Index())
            .Where(cell => isCandidate[cell.Index] && IsSite(cell.Item))
            .Select(cell => cell.Index);
        return columnsWithSites.DefaultIfEmpty(0).Min();
    }

    private RowKind Classify(TableRow row, string source)
    {
        if (row.LooksLikeComment && !IsSite(row.FilledTexts.First()))
        {
            return RowKind.Comment;
        }

        if (IsSite(source))
        {
            return RowKind.Data;
        }

        if (RowSorter.IsTotalLabel(source))
        {
            return RowKind.Total;
        }

        return row.FilledTexts.Count() == 1 ? RowKind.Remark : RowKind.Data;
    }

    /// <summary>Tells the columns of demands from those of totals, times and remarks, and notes the latter.</summary>
    private List<int> FindTargetColumns(InputTable data, int sourceColumn, DemandSeries series)
    {
        // Numbers under an unknown heading are kept, so that a misspelt site is reported and not silently dropped.
        var numericColumns = data.Rows
            .SelectMany(row => row.Texts.Index())
            .Where(cell => LooksLikeNumber(cell.Item))
            .Select(cell => cell.Index)
            .ToHashSet();
        List<int> targets = [];
        List<string> others = [];
        foreach (var column in data.AllColumns.Where(column => column != sourceColumn && !series.IsTimeColumn(column)))
        {
            var heading = data.Header[column].Text;
            if (IsSite(heading) || (numericColumns.Contains(column) && !RowSorter.IsTotalLabel(heading)))
            {
                targets.Add(column);
            }
            else if (heading.Length > 0)
            {
                others.Add(SafeText.Quote(heading));
            }
        }

        context.Notes.AddList("Left out columns of the demands that name no node", others);
        return targets;
    }
}
