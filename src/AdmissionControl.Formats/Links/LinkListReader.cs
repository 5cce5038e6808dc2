namespace AdmissionControl.Formats;

/// <summary>Reads a network from a list of links in CSV or a workbook. Its sites are whatever the links name.</summary>
internal sealed class LinkListReader(InputTable table, EndColumns ends, ReadContext context)
{
    // This leaves room for comments and planned links beside the most links that can be imported.
    private const int MaxRows = 2 * NetworkFile.MaxLinks;

    /// <exception cref="SyntaxException">
    /// No row is a header with a source and a target, or it is not clear what the columns hold.
    /// </exception>
    public static Network Read(TableFile file, ReadContext context)
    {
        var (table, ends) = LinkHeader.Find(file, context.Options);
        return new LinkListReader(table, ends, context).Read();
    }

    private Network Read()
    {
        var rows = table.ReadRows(context.Faults).Take(MaxRows + 1).ToList();
        if (rows.Count > MaxRows)
        {
            throw NetworkFile.TooLarge();
        }

        var network = new Network(table.Format);
        var leftOut = new LeftOutRows();
        var links = SortRows(rows, new UndeclaredSites(network, context.Faults), leftOut);
        leftOut.Report(context.Notes, place: "");
        if (links.Find(link => link.Row.IsHidden) is { } hidden)
        {
            context.Faults.AddWarning(hidden.Row.Line, key: "", "hidden rows, of which this is the first, are imported like the others");
        }

        var circuitSpeeds = table.Header.Where(heading => NetBoxColumns.IsCircuitSpeed(table.Header, heading));
        var linkTable = new LinkTable(table with { Titles = [.. table.Titles, .. leftOut.Titles] }, links)
        {
            Ends = ends,
            UnitsByFormat = circuitSpeeds.Select(heading => heading.Text).Distinct().ToDictionary(text => text, _ => NetBoxColumns.Unit),
        };
        network.ColumnsRead.Add(ends.Describe(table));
        LinkReader.ReadInto(network, linkTable.With(links), context);
        return network;
    }

    /// <summary>Returns the rows that are links, and hands the others to <paramref name="leftOut"/>.</summary>
    private List<LinkRow> SortRows(List<TableRow> rows, UndeclaredSites sites, LeftOutRows leftOut)
    {
        var hasHashIds = RowSorter.HasHashIdsIn(table, ends);
        var nodes = SureNodes.Find(rows, ends, hasHashIds);
        var sorter = new RowSorter(ends, nodes.Contains) { HasHashIds = hasHashIds };

        // In NetBox, a circuit to the Internet has only one end.
        var mayLackEnd = NetBoxColumns.IsCircuitExport(table.Header) || NetBoxColumns.IsCableExport(table.Header);
        List<LinkRow> links = [];
        foreach (var row in rows)
        {
            var kind = sorter.Classify(row);
            var source = row[ends.Source];
            var target = row[ends.Target];
            var lacksEnd = source.Length == 0 || target.Length == 0;
            if (kind == RowKind.Data && lacksEnd && mayLackEnd)
            {
                kind = RowKind.Placeholder;
            }

            if (kind != RowKind.Data)
            {
                leftOut.Add(kind, row);
                WarnIfSectionIsNotLive(kind, row);
            }
            else if (lacksEnd)
            {
                // That is an error unless the link turns out not to be live.
                links.Add(new LinkRow(row, source, target));
            }
            else
            {
                WarnIfLikeTotal(row);
                links.Add(new LinkRow(row, sites.GetOrAdd(source, row.Line), sites.GetOrAdd(target, row.Line)));
            }
        }

        return links;
    }

    private void WarnIfSectionIsNotLive(RowKind kind, TableRow row)
    {
        var text = row.FilledTexts.First();
        if (kind == RowKind.Remark && StatusWords.MentionsNotLive(text))
        {
            context.Faults.AddWarning(
                row.Line, key: "", $"{SafeText.Quote(text)} may head links that are not live; those below it are kept");
        }
    }

    private void WarnIfLikeTotal(TableRow row)
    {
        string[] names = [row[ends.Source], row[ends.Target]];
        if (Array.Find(names, RowSorter.IsTotalLabel) is { } name)
        {
            var message = $"{SafeText.Quote(name)} is taken for a node; if this row is a total, start it with # or delete it";
            context.Faults.AddWarning(row.Line, key: "", message);
        }
    }
}
