namespace AdmissionControl.Formats;

/// <summary>
/// Makes links from the rows of a table. Every format but SNDlib goes through here, so all know the same words and units.
/// </summary>
internal static class LinkReader
{
    /// <summary>Adds the live links to the network, and says which columns it read.</summary>
    /// <exception cref="SyntaxException">It is not clear what the columns hold, or no link is live.</exception>
    public static void ReadInto(Network network, LinkTable allLinks, ReadContext context)
    {
        var statuses = new StatusFilter(allLinks, context);
        var table = allLinks.With(statuses.KeepLive(network.Sites));
        var capacities = new CapacityReader(table, context);
        var measures = new LinkMeasures(table, context);
        foreach (var link in table.Links)
        {
            if (table.Ends is not null && (link.From.Length == 0 || link.To.Length == 0))
            {
                context.Faults.AddError(link.Row.Line, key: "", "a link needs a source and a target; if this row is none, start it with #");
                continue;
            }

            network.Links.Add(new Link(link.Row.Line, link.From, link.To)
            {
                IsOneWay = link.IsOneWay,
                Capacity = capacities.Read(link.Row),
                Metric = measures.ReadMetric(link.Row),
                Distance = measures.ReadDistance(link.Row),
                Latency = measures.ReadLatency(link.Row),
            });
        }

        new TableDoubts(table, context.Faults).Warn();
        capacities.ReportAssumptions();
        measures.ReportMarks();
        network.ColumnsRead.AddRange([.. capacities.Describe(), .. statuses.Describe(), .. measures.Describe()]);
        network.CapacityHint = capacities.SuggestColumns();
    }
}
