namespace AdmissionControl.Formats;

/// <summary>Finds a name in a list: exactly, or else as the only one that differs from it just in Unicode form or spaces.</summary>
internal sealed class NameIndex
{
    private readonly Dictionary<string, int> _positions = [];
    private readonly Lazy<ILookup<string, int>> _positionsByCanonicalName;

    public NameIndex(IEnumerable<string> names)
    {
        foreach (var (position, name) in names.Index())
        {
            _positions.TryAdd(name, position);
        }

        _positionsByCanonicalName = new(() => _positions.ToLookup(entry => NameForms.Canonical(entry.Key), entry => entry.Value));
    }

    public IReadOnlyCollection<string> Names => _positions.Keys;

    public bool HasExactly(string name) => _positions.ContainsKey(name);

    /// <summary>Returns the position of the name, or null if it matches none or several.</summary>
    public int? Find(string name)
    {
        if (_positions.TryGetValue(name, out var position))
        {
            return position;
        }

        var matches = _positionsByCanonicalName.Value[NameForms.Canonical(name)];
        return matches.Count() == 1 ? matches.First() : null;
    }
}
