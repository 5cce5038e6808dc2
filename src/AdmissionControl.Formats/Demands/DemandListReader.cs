namespace AdmissionControl.Formats;

/// <summary>Reads a list of demands, with a row for each source and target, and perhaps for each time.</summary>
internal sealed class DemandListReader(InputTable table, EndColumns ends, Func<string, int?> findSite, ReadContext context)
{
    /// <exception cref="SyntaxException">It is not clear what the columns hold.</exception>
    public Network Read()
    {
        var demandColumn = DemandColumns.Choose(table, ends, context.Options);
        var sorter = new RowSorter(ends, text => findSite(text) is not null) { HasHashIds = RowSorter.HasHashIdsIn(table, ends) };
        var leftOut = new LeftOutRows();
        HashSet<int> leftOutLines = [];
        foreach (var row in table.ReadRows(context.Faults))
        {
            var kind = sorter.Classify(row);
            if (kind != RowKind.Data)
            {
                leftOut.Add(kind, row);
                leftOutLines.Add(row.Line);
            }
        }

        // A series may have millions of rows, so they are parsed again and not kept.
        var rows = table.Rows.Where(row => table.IsWellFormed(row) && !leftOutLines.Contains(row.Line));
        leftOut.Report(context.Notes, place: " among the demands");
        return ReadRows(table with { Rows = rows, Titles = [.. table.Titles, .. leftOut.Titles] }, demandColumn);
    }

    private Network ReadRows(InputTable data, int demandColumn)
    {
        var amounts = new AmountColumn(data, demandColumn, ColumnRole.Demand, context.Options);
        var otherColumns = data.AllColumns.Where(column => !ends.Contains(column) && column != demandColumn);
        var series = new DemandSeries(data, otherColumns, findSite, context);
        List<string> empty = [];
        var hadBareNumber = false;
        foreach (var row in data.Rows)
        {
            if (!amounts.HasValue(row))
            {
                empty.Add($"{row[ends.Source]}>{row[ends.Target]}");
            }
            else if (amounts.Read(row, context.Faults) is { } traffic)
            {
                hadBareNumber |= traffic.Reading is null;
                series.Add(new Demand(row.Line, row[ends.Source], row[ends.Target], traffic.ToSpeed()), row);
            }
        }

        amounts.ReportAssumptions(context.Faults, context.Notes);
        context.Notes.AddList("Left out demands with no value", empty);
        WarnOfStatuses(data);

        var network = new Network(data.Format);
        network.Demands.AddRange(series.Combine());
        var unit = amounts.DescribeUnit(hadBareNumber);
        network.ColumnsRead.AddRange([ends.Describe(data), $"demand from {amounts.Heading.Quoted}{unit}", .. series.Describe()]);
        return network;
    }

    /// <summary>A planned demand belongs in a forecast, so no status leaves one out.</summary>
    private void WarnOfStatuses(InputTable data)
    {
        var column = Array.FindIndex(data.Header, heading => heading.Name == "STATUS");
        if (column < 0)
        {
            return;
        }

        foreach (var row in data.Rows.DistinctBy(row => row[column]).Where(row => StatusWords.IsLive(row[column]) == false))
        {
            context.Faults.AddWarning(row.Line, data.Header[column].Text, $"demands that are {SafeText.Quote(row[column])} count too");
        }
    }
}
