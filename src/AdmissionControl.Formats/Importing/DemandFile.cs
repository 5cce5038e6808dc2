namespace AdmissionControl.Formats;

/// <summary>Reads the file that <c>--demands</c> names. It may be CSV, a workbook, or another network that has demands.</summary>
internal static class DemandFile
{
    /// <summary>Returns a network that has only demands, without any paths. After an error it has none.</summary>
    /// <param name="sites">The sites of the network that is being imported.</param>
    public static Network Read(SourceFile file, SiteIndex sites, ReadContext context)
    {
        // What is noted of another network's links would be taken for notes on this one's.
        var contextOfLinks = context with { Notes = new ImportNotes() };
        if (NetworkFile.Read(file, contextOfLinks, tables => DemandTableReader.Read(tables, FindSite, context)) is not { } content)
        {
            return new Network(Format: "");
        }

        if (content.Demands.Count == 0)
        {
            context.Faults.AddFileError("it has no demands");
        }

        // The ids of another network's sites and links mean nothing outside it, so sites go by their labels and paths are dropped.
        Dictionary<string, string> labelsById = [];
        foreach (var site in content.Sites)
        {
            labelsById.TryAdd(site.Id, site.Label ?? site.Id);
        }

        var network = new Network(content.Format);
        network.ColumnsRead.AddRange(content.Links.Count == 0 ? content.ColumnsRead : []);
        network.Demands.AddRange(content.Demands.Select(demand => demand with
        {
            From = labelsById.GetValueOrDefault(demand.From, demand.From),
            To = labelsById.GetValueOrDefault(demand.To, demand.To),
            Paths = [],
        }));
        StatedUnits.ApplyToDemands(network.Demands, context.Options, context.Faults);
        return network;

        int? FindSite(string name) => sites.Find(name, SiteLookup.NameFirst);
    }
}
