namespace AdmissionControl.Formats;

/// <summary>Finds the header of a list of links: a row that names two ends, and if possible a capacity.</summary>
internal static class LinkHeader
{
    /// <exception cref="SyntaxException">No row is such a header, or a column that the user named is not there.</exception>
    public static (InputTable Table, EndColumns Ends) Find(TableFile file, TableOptions options)
    {
        if (file.Find(header => ScoreHeader(header, options)) is not { } table)
        {
            throw ExplainMissingEnds(file.FindLikeliest(), options);
        }

        table.CheckNamed(options, ColumnRole.Source, ColumnRole.Target);
        return (table, FindEnds(table.Header, options)!.Value);
    }

    private static EndColumns? FindEnds(Heading[] header, TableOptions options)
    {
        var ends = EndColumns.Find(header, options, ColumnRole.Source, ColumnRole.Target);
        var areNamed = options.Names(ColumnRole.Source) || options.Names(ColumnRole.Target);
        if (ends is null && !areNamed && Array.Exists(header, CapacityColumns.IsNamedAsCapacity))
        {
            return EndColumns.FindLettered(header);
        }

        return ends;
    }

    private static int ScoreHeader(Heading[] header, TableOptions options)
    {
        if (FindEnds(header, options) is null)
        {
            return 0;
        }

        if (options.Names(ColumnRole.Capacity))
        {
            return options.FindNamed(ColumnRole.Capacity, header).Count > 0 ? 2 : 1;
        }

        return Array.Exists(header, CapacityColumns.IsNamedAsCapacity) ? 2 : 1;
    }

    private static SyntaxException ExplainMissingEnds(InputTable? likeliest, TableOptions options)
    {
        if (likeliest is null)
        {
            return NetworkFile.UnknownFormat();
        }

        likeliest.CheckNamed(options, ColumnRole.Source, ColumnRole.Target);
        return NetworkFile.UnknownFormat(
            $". If line {likeliest.HeaderLine} is the header of a list of links, name its ends with {ColumnRole.Source.ColumnFlag} and "
            + $"{ColumnRole.Target.ColumnFlag}: {likeliest.ListHeadings(likeliest.AllColumns)}");
    }
}
