namespace AdmissionControl.Formats;

/// <summary>Warns of what a table of links seems to say in columns that are not read. None of it is sure enough to act on.</summary>
internal sealed class TableDoubts(LinkTable links, FaultList faults)
{
    private static readonly string[] IdNames = ["CIRCUITID", "CID", "LINKID"];

    private static readonly string[] CountNames =
        ["QTY", "QUANTITY", "COUNT", "MEMBERS", "LAGMEMBERS", "MEMBERCOUNT", "LINKCOUNT", "NUMBEROFLINKS", "LINKS", "LAMBDAS", "ANZAHL"];

    private static readonly string[] EndOfLifeNames = ["DECOMMISSIONED", "DECOMMISSIONDATE", "RETIRED", "CEASED", "CEASEDATE", "CANCELLED"];

    private Heading[] Header => links.Table.Header;

    public void Warn()
    {
        WarnOfRepeatedIds();
        WarnOfSecondTable();
        WarnOfFirst(CountNames, text => Numbers.Parse(text) > 1, "is not read; if it counts lines of this speed, write them as 4 x 10G");
        WarnOfFirst(EndOfLifeNames, IsDate, "is not compared with today's date, so this link and those like it are kept as live");
    }

    private static bool IsDate(string text) => Timestamps.ParseSeconds(text, DateOrder.DayFirst) is not null;

    private void WarnOfFirst(string[] names, Func<string, bool> isDoubtful, string cause)
    {
        foreach (var column in links.FindColumns(names))
        {
            if (links.Table.Rows.FirstOrDefault(row => isDoubtful(row[column])) is { } row)
            {
                faults.AddWarning(row.Line, Header[column].Text, $"{SafeText.Quote(row[column])} {cause}");
            }
        }
    }

    /// <summary>A row that was pasted twice doubles the capacity between its ends.</summary>
    private void WarnOfRepeatedIds()
    {
        foreach (var column in links.FindColumns(IdNames).Take(1))
        {
            Dictionary<(string Id, string From, string To), int> firstLines = [];
            foreach (var (row, from, to) in links.Links.Where(link => !Placeholders.IsNoValue(link.Row[column])))
            {
                var key = (row[column], from, to);
                if (!firstLines.TryAdd(key, row.Line))
                {
                    var message = $"{SafeText.Quote(row[column])} is also on line {firstLines[key]}, and both count as links";
                    faults.AddWarning(row.Line, Header[column].Text, message);
                }
            }
        }
    }

    private void WarnOfSecondTable()
    {
        if (links.Ends is { } ends && links.ValueColumns.Any(column => Header[column].Name == Header[ends.Source].Name))
        {
            var message = $"several columns are named {Header[ends.Source].Quoted}, and only number {ends.Source + 1} is read";
            faults.AddWarning(links.Table.HeaderLine, key: "", message);
        }
    }
}
