namespace AdmissionControl.Formats;

/// <summary>
/// Reads demands from CSV or a workbook: either a list of source, target and demand, or a matrix with a row for each source.
/// </summary>
internal static class DemandTableReader
{
    private const int MinSitesInMatrixHeader = 2;

    // A list is preferred to any matrix.
    private const int ListScore = 2 * InputTable.MaxColumns;

    /// <summary>Returns a network that has only demands.</summary>
    /// <param name="findSite">Gives the site that text names, if any. This is how the parts of a matrix are recognized.</param>
    /// <exception cref="SyntaxException">There is no such table, or it is not clear what its columns hold.</exception>
    public static Network Read(TableFile file, Func<string, int?> findSite, ReadContext context)
    {
        var options = context.Options;
        var table = file.Find(header => Math.Max(ScoreAsList(header, options), ScoreAsMatrix(header, IsSite)));
        if (table is not null && ScoreAsList(table.Header, options) > 0)
        {
            table.CheckNamed(options, ColumnRole.DemandSource, ColumnRole.DemandTarget);
            return new DemandListReader(table, FindEnds(table.Header, options)!.Value, findSite, context).Read();
        }

        var list = file.Find(header => FindEnds(header, options) is null ? 0 : 1);
        if (list is not null && (table is null || list.HeaderLine < table.HeaderLine))
        {
            list.CheckNamed(options, ColumnRole.Demand);
            var headings = list.ListHeadings(list.AllColumns);
            throw new SyntaxException(
                list.HeaderLine, $"no column is named as a demand; give {ColumnRole.Demand.ColumnFlag} one of {headings}");
        }

        // The first row of a list in unknown words names two nodes too, but it is followed by its number.
        if (table is not null && !IsRowOfList(table.Header, IsSite))
        {
            NetworkFile.RejectColumnFlags(options, "a matrix", ColumnRole.DemandSource, ColumnRole.DemandTarget, ColumnRole.Demand);
            return new DemandMatrixReader(table, findSite, context).Read();
        }

        throw new SyntaxException(
            line: 0,
            "expected SNDlib demands, CSV with the columns source, target and demand, or a CSV matrix whose first row and column name the "
            + $"network's nodes; {ColumnRole.DemandSource.ColumnFlag} and {ColumnRole.DemandTarget.ColumnFlag} name other columns");

        bool IsSite(string text) => findSite(text) is not null;
    }

    private static EndColumns? FindEnds(Heading[] header, TableOptions options) =>
        EndColumns.Find(header, options, ColumnRole.DemandSource, ColumnRole.DemandTarget);

    private static int ScoreAsList(Heading[] header, TableOptions options)
    {
        if (FindEnds(header, options) is null)
        {
            return 0;
        }

        if (options.Names(ColumnRole.Demand))
        {
            return options.FindNamed(ColumnRole.Demand, header).Count > 0 ? ListScore : 0;
        }

        // A workbook's sheet of links may have a "bandwidth" too, so one that speaks of demand or traffic is preferred.
        var demandColumns = Array.FindAll(header, DemandColumns.IsCandidate);
        if (demandColumns.Length == 0)
        {
            return 0;
        }

        return Array.Exists(demandColumns, DemandColumns.IsNamedAsTraffic) ? ListScore + 1 : ListScore;
    }

    private static int ScoreAsMatrix(Heading[] header, Func<string, bool> isSite)
    {
        var siteCount = header.Select(heading => heading.Text).Distinct().Count(isSite);
        return siteCount >= MinSitesInMatrixHeader ? siteCount : 0;
    }

    private static bool IsRowOfList(Heading[] header, Func<string, bool> isSite) =>
        header.Count(heading => isSite(heading.Text)) == MinSitesInMatrixHeader
        && Array.Exists(header, heading => !isSite(heading.Text) && Speed.Parse(heading.Text) is not null);
}
