namespace AdmissionControl.Formats;

/// <summary>An ordered pair of sites, by their numbers in a <see cref="SiteIndex"/>.</summary>
internal readonly record struct SitePair(int From, int To) : IComparable<SitePair>
{
    public bool IsLoop => From == To;

    public SitePair Reverse => new(To, From);

    /// <summary>The pair with the lower number first, which is the same for both directions.</summary>
    public SitePair Undirected => From < To ? this : Reverse;

    /// <summary>Returns each site of a path together with the next.</summary>
    public static IEnumerable<SitePair> HopsOf(int[] path) => path.Zip(path.Skip(1), (from, to) => new SitePair(from, to));

    public int CompareTo(SitePair other) => (From, To).CompareTo((other.From, other.To));
}
