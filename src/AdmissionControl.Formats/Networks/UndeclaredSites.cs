namespace AdmissionControl.Formats;

/// <summary>Makes the sites of a file that lists only links, from the names that those use.</summary>
internal sealed class UndeclaredSites(Network network, FaultList faults)
{
    // The first spelling of each site, by its normalized name.
    private readonly Dictionary<string, string> _firstSpellings = [];
    private readonly HashSet<string> _otherSpellings = [];

    /// <summary>
    /// Returns the id of the site with this name. A name that differs only in case, in Unicode form, in spaces or by a final full stop is
    /// taken for the same site. Otherwise such a slip would create a new one.
    /// </summary>
    public string GetOrAdd(string name, int line)
    {
        var key = SiteIndex.NormalizeName(name);
        if (_firstSpellings.TryAdd(key, name))
        {
            network.Sites.Add(new Site(line, name));
            if (key is "UNKNOWN" or "NULL" or "NONE")
            {
                faults.AddWarning(line, key: "", $"{SafeText.Quote(name)} is taken for a node, which joins all the links that end there");
            }

            return name;
        }

        var first = _firstSpellings[key];
        if (first != name && _otherSpellings.Add(name))
        {
            // The reader could not tell such names apart unless they were spelt out.
            Func<string, string> quote = NameForms.Canonical(name) == NameForms.Canonical(first) ? LookAlikes.Spell : SafeText.Quote;
            faults.AddWarning(line, key: "", $"{quote(name)} is taken for the node {quote(first)}");
        }

        return first;
    }
}
