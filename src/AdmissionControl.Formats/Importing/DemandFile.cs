namespace AdmissionControl.Formats;

/// <summary>Reads the file that <c>--demands</c> names. It may be CSV, or another network that has demands.</summary>
internal static class DemandFile
{
    /// <summary>Returns the demands, without any paths, and the name of the file's format. After an error there are no demands.</summary>
    /// <param name="sites">The sites of the network that is being imported.</param>
    public static (List<Demand> Demands, string Format) Read(SourceFile file, SiteIndex sites, FaultList faults)
    {
        var csvReader = new DemandCsvReader(isSite: name => sites.Find(name, SiteLookup.NameFirst) is not null, faults);
        if (NetworkFile.Read(file, faults, csvReader.Read) is not { } content)
        {
            return (Demands: [], Format: "");
        }

        if (content.Demands.Count == 0)
        {
            faults.AddFileError("it has no demands");
        }

        // The ids of another network's sites and links mean nothing outside it, so sites go by their labels and paths are dropped.
        Dictionary<string, string> labelsById = [];
        foreach (var site in content.Sites)
        {
            labelsById.TryAdd(site.Id, site.Label ?? site.Id);
        }

        var demands = content.Demands.ConvertAll(demand => demand with
        {
            From = labelsById.GetValueOrDefault(demand.From, demand.From),
            To = labelsById.GetValueOrDefault(demand.To, demand.To),
            Paths = [],
        });
        return (demands, content.Format);
    }
}
