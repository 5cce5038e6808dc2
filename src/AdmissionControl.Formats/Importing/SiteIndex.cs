using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>
/// Gives each site of a network a unique name and a number, and finds sites by id, name or label. Sites are numbered in order of name, so
/// that no result depends on their order in the file.
/// </summary>
internal sealed partial class SiteIndex
{
    private readonly Site[] _sites;
    private readonly Dictionary<string, int> _byId = [];
    private readonly Dictionary<string, int> _byName = [];
    private readonly ILookup<string, int> _byNormalizedLabel;
    private readonly ILookup<string, int> _byCanonicalId;
    private readonly bool _areCoordinatesDegrees;

    /// <summary>Indexes the sites. It reports each repeated id, and notes the sites that it renames.</summary>
    public SiteIndex(List<Site> sites, FaultList faults, ImportNotes notes)
    {
        sites = DropPlaceholderLabels(sites);
        var named = NameAndSort(sites);
        var renamed = named.Where(item => item.Name != GetLabel(item.Site));
        notes.AddList("Renamed nodes that share a label", renamed.Select(item => item.Name));

        var uniqueNames = new UniqueNames();
        _sites = [.. named.Select(item => item.Site)];
        Names = new string[named.Count];
        foreach (var (number, (site, name)) in named.Index())
        {
            Names[number] = uniqueNames.Reserve(name);
            _byName[Names[number]] = number;
            if (!_byId.TryAdd(site.Id, number))
            {
                var other = _sites[_byId[site.Id]];
                faults.AddError(site.Line, key: "", $"the node {SafeText.Quote(site.Id)} is also on line {other.Line}");
            }
        }

        _byNormalizedLabel = Enumerable.Range(0, Count).ToLookup(number => NormalizeName(GetLabel(_sites[number])));
        _byCanonicalId = Enumerable.Range(0, Count).ToLookup(number => NameForms.Canonical(_sites[number].Id));
        _areCoordinatesDegrees = sites.All(Location.MayBeInDegrees);
        foreach (var (site, earlier) in LookAlikes.Find(sites, GetLabel, GetLooseAppearance))
        {
            faults.AddWarning(site.Line, key: "", LookAlikes.Describe("node", GetLabel(site), GetLabel(earlier), earlier.Line));
        }
    }

    public int Count => _sites.Length;

    /// <summary>The unique name of each site, by its number.</summary>
    public string[] Names { get; }

    /// <summary>Returns the same text for spellings that differ only in case, Unicode form, spaces or a final full stop.</summary>
    public static string NormalizeName(string name) => NameForms.Canonical(name).TrimEnd('.').ToUpperInvariant();

    public bool IsJunction(int site) => _sites[site].IsJunction;

    /// <summary>Finds a site by its exact id or name, or else by another spelling of a label or id that only one site has.</summary>
    public int? Find(string text, SiteLookup lookup)
    {
        if (lookup == SiteLookup.NameFirst && _byName.TryGetValue(text, out var site))
        {
            return site;
        }

        if (_byId.TryGetValue(text, out site) || _byName.TryGetValue(text, out site))
        {
            return site;
        }

        var sitesWithLabel = _byNormalizedLabel[NormalizeName(text)];
        if (sitesWithLabel.Count() == 1)
        {
            return sitesWithLabel.First();
        }

        var sitesWithId = _byCanonicalId[NameForms.Canonical(text)];
        return sitesWithId.Count() == 1 ? sitesWithId.First() : null;
    }

    /// <summary>Finds both ends of a link or a demand. It reports each end that is unknown or ambiguous, and then returns null.</summary>
    public SitePair? ResolvePair(string from, string to, SiteLookup lookup, int line, FaultList faults)
    {
        var fromSite = Resolve(from, lookup, line, faults);
        var toSite = Resolve(to, lookup, line, faults);
        if (fromSite is null || toSite is null)
        {
            return null;
        }

        return new SitePair(fromSite.Value, toSite.Value);
    }

    /// <summary>Names one direction, as in <c>Ulm&gt;Bonn</c>.</summary>
    public string FormatDirected(SitePair pair) => $"{Names[pair.From]}>{Names[pair.To]}";

    /// <summary>Names both directions together, as in <c>Bonn-Ulm</c>.</summary>
    public string FormatUndirected(SitePair pair)
    {
        var (first, second) = pair.Undirected;
        return $"{Names[first]}-{Names[second]}";
    }

    /// <summary>
    /// Returns the great-circle distance in kilometres, or the straight distance if the network's coordinates cannot be degrees. Returns
    /// null if either site has no coordinates.
    /// </summary>
    public double? ComputeDistance(SitePair pair)
    {
        if (_sites[pair.From] is not { X: { } x1, Y: { } y1 } || _sites[pair.To] is not { X: { } x2, Y: { } y2 })
        {
            return null;
        }

        if (!_areCoordinatesDegrees)
        {
            return Math.Min(FileLimits.MaxNumber, double.Hypot(x2 - x1, y2 - y1));
        }

        return new Location(Latitude: y1, Longitude: x1).DistanceTo(new Location(Latitude: y2, Longitude: x2));
    }

    /// <summary>Whether a site has both coordinates, of whatever kind.</summary>
    public bool HasCoordinates(int site) => _sites[site] is { X: not null, Y: not null };

    /// <summary>Returns where a site is on Earth, or null unless its coordinates are a longitude and a latitude.</summary>
    public Location? GetLocation(int number)
    {
        var site = _sites[number];
        var isInDegrees = site.CoordinateKind switch
        {
            CoordinateKind.Degrees => Location.MayBeInDegrees(site),
            CoordinateKind.UsuallyDegrees => _areCoordinatesDegrees,
            _ => false,
        };
        if (isInDegrees && site is { X: { } longitude, Y: { } latitude })
        {
            return new Location(latitude, longitude);
        }

        return null;
    }

    /// <summary>
    /// A label such as NA or None is a name if one site has it. If several have, it is what a program wrote for no label.
    /// </summary>
    private static List<Site> DropPlaceholderLabels(List<Site> sites)
    {
        var labelCounts = sites.CountBy(GetLabel).ToDictionary();
        return sites.ConvertAll(
            site => site.Label is { } label && labelCounts[label] > 1 && Placeholders.IsNoValue(label) ? site with { Label = null } : site);
    }

    /// <summary>People who type names drop accents, and join or split words. A hyphen between digits is kept, as in r1-1 and r11.</summary>
    private static string GetLooseAppearance(string name) =>
        SeparatorBesideLetter().Replace(NameForms.Fold(NameForms.Appearance(name)), "");

    [GeneratedRegex(@"(?<=\p{L})[ ._'-]+(?=\p{L})")]
    private static partial Regex SeparatorBesideLetter();

    /// <summary>Names each site by its label, and adds its id if other sites have the same label.</summary>
    private static List<(Site Site, string Name)> NameAndSort(List<Site> sites)
    {
        var labelCounts = sites.CountBy(GetLabel).ToDictionary();
        List<(Site Site, string Name)> named = [];
        foreach (var site in sites)
        {
            var name = GetLabel(site);
            if (labelCounts[name] > 1)
            {
                name += $"#{site.Id}";
            }

            named.Add((site, name));
        }

        return [.. named.OrderBy(item => item.Name, StringComparer.Ordinal)];
    }

    private static string GetLabel(Site site)
    {
        if (site.Label is not null)
        {
            return site.Label;
        }

        return site.Id.Length > 0 ? site.Id : "?";
    }

    private int? Resolve(string text, SiteLookup lookup, int line, FaultList faults)
    {
        if (Find(text, lookup) is { } site)
        {
            return site;
        }

        var sitesWithLabel = _byNormalizedLabel[NormalizeName(text)];
        if (sitesWithLabel.Any())
        {
            var candidates = ImportNotes.FormatList(sitesWithLabel.Select(number => Names[number]));
            faults.AddError(line, key: "", $"{SafeText.Quote(text)} may be any of {candidates}");
        }
        else
        {
            var suggestion = faults.Suggest(text, Names);
            faults.AddError(line, key: "", $"the network has no node {SafeText.Quote(text)}{suggestion}");
        }

        return null;
    }
}
