namespace AdmissionControl.Formats;

/// <summary>The two columns that name the ends of a link, a demand or a request.</summary>
internal readonly record struct EndColumns(int Source, int Target)
{
    private static readonly string[] SourceSides =
        ["SOURCE", "FROM", "SRC", "ORIGIN", "A", "1", "LOCAL", "NEAR", "INGRESS", "HEAD", "START", "VON", "QUELLE", "ORIGEN", "ORIGINE"];

    private static readonly string[] TargetSides =
    [
        "TARGET", "TO", "DST", "DESTINATION", "DEST", "Z", "B", "2", "REMOTE", "FAR", "PEER", "NEIGHBOR", "NEIGHBOUR", "EGRESS", "TAIL",
        "END", "NACH", "ZIEL", "DESTINO",
    ];

    // Alone, these could head anything, such as the start and end of a period.
    private static readonly HashSet<string> SidesThatNeedKind =
        ["A", "1", "LOCAL", "NEAR", "HEAD", "START", "Z", "B", "2", "FAR", "TAIL", "END"];

    // What the ends are, in order of preference. Ports and interfaces are not among them, since many devices have one of the same name.
    private static readonly string[] Kinds =
    [
        "", "NODE", "END", "SITE", "DEVICE", "ROUTER", "SWITCH", "HOST", "SYSTEM", "NE", "POP", "LOCATION", "LOC", "CITY", "STANDORT",
        "KNOTEN", "SIDE", "ENDPOINT", "POINT", "TERMINATION",
    ];

    private static readonly Dictionary<string, Rank> SourceNames = ListNames(SourceSides);
    private static readonly Dictionary<string, Rank> TargetNames = ListNames(TargetSides);

    /// <summary>Finds both columns, or returns null. Those that the user named come first, and then a pair of the same kind.</summary>
    public static EndColumns? Find(Heading[] header, TableOptions options, ColumnRole sourceRole, ColumnRole targetRole)
    {
        var sources = FindCandidates(header, SourceNames, options, sourceRole);
        var targets = FindCandidates(header, TargetNames, options, targetRole);
        if (sources.Count == 0 && !options.Names(sourceRole))
        {
            // A table of neighbours has "Device" and "Remote device".
            sources = FindKindsAlone(header).FindAll(source => targets.Exists(target => IsNeighbour(header[target.Column])));
        }

        if (NetBoxColumns.IsCableExport(header))
        {
            // A cable joins two devices, which are often at one site.
            sources = [.. sources.OrderByDescending(source => header[source.Column].Words.Contains("DEVICE"))];
        }

        var pairs =
            from source in sources
            from target in targets
            where target.Column != source.Column
            orderby source.Kind == target.Kind descending
            select new EndColumns(source.Column, target.Column);
        return pairs.Cast<EndColumns?>().FirstOrDefault();
    }

    /// <summary>Finds columns that are just named A and B, or A and Z. Only the caller can tell those from the nodes of a matrix.</summary>
    public static EndColumns? FindLettered(Heading[] header)
    {
        var source = Array.FindIndex(header, heading => heading.Name == "A");
        var target = Array.FindIndex(header, heading => heading.Name is "B" or "Z");
        return source >= 0 && target >= 0 ? new EndColumns(source, target) : null;
    }

    public static bool NamesSource(Heading heading) => SourceNames.ContainsKey(heading.Name);

    public static bool NamesTarget(Heading heading) => TargetNames.ContainsKey(heading.Name);

    public bool Contains(int column) => column == Source || column == Target;

    public string Describe(InputTable table) => $"ends from {table.Header[Source].Quoted} and {table.Header[Target].Quoted}";

    private static bool IsNeighbour(Heading heading) => heading.Words is ["REMOTE" or "PEER" or "NEIGHBOR" or "NEIGHBOUR" or "FAR", ..];

    private static List<Candidate> FindKindsAlone(Heading[] header) =>
        [.. header.Index()
            .Select(item => new Candidate(item.Index, Array.IndexOf(Kinds, item.Item.Name == "HOSTNAME" ? "HOST" : item.Item.Name)))
            .Where(candidate => candidate.Kind > 0)
            .DistinctBy(candidate => candidate.Kind)];

    private static List<Candidate> FindCandidates(Heading[] header, Dictionary<string, Rank> names, TableOptions options, ColumnRole role)
    {
        if (options.Names(role))
        {
            return [.. options.FindNamed(role, header).Take(1).Select(column => new Candidate(column, Kind: 0))];
        }

        return
        [
            .. header.Index()
                .Where(item => item.Item.Unit is null && names.ContainsKey(item.Item.Name))
                .DistinctBy(item => item.Item.Name)
                .OrderBy(item => names[item.Item.Name].Order)
                .Select(item => new Candidate(item.Index, names[item.Item.Name].Kind)),
        ];
    }

    /// <summary>
    /// Spells each side with each kind in the usual ways: "Device A", "A device", "A-end device", "side_a_device" and so on.
    /// </summary>
    private static Dictionary<string, Rank> ListNames(string[] sides)
    {
        Dictionary<string, Rank> names = [];
        foreach (var (position, kind) in Kinds.Index())
        {
            foreach (var suffix in (string[])["", "NAME", "ID", "CODE"])
            {
                foreach (var side in sides.Where(side => kind.Length > 0 || !SidesThatNeedKind.Contains(side)))
                {
                    string[] spellings =
                    [
                        side + kind + suffix, kind + side + suffix, kind + suffix + side,
                        $"{side}END{kind}{suffix}", $"{side}SIDE{kind}{suffix}", $"SIDE{side}{kind}{suffix}", $"{kind}{suffix}{side}END",
                    ];
                    foreach (var spelling in spellings)
                    {
                        names.TryAdd(spelling, new Rank(position, Order: names.Count));
                    }
                }
            }
        }

        return names;
    }

    /// <param name="Kind">A position in <see cref="Kinds"/>.</param>
    private readonly record struct Rank(int Kind, int Order);

    private readonly record struct Candidate(int Column, int Kind);
}
