namespace AdmissionControl.Formats;

/// <summary>Resolves the names that a file refers to into their positions in the list that defines them.</summary>
/// <param name="kind">What the names stand for, such as "pool".</param>
internal sealed class NameTable(string kind, IEnumerable<string> names)
{
    private readonly Dictionary<string, int> _positions = names.Index().ToDictionary(name => name.Item, name => name.Index);

    /// <summary>Returns the position of a name, or null. An unknown name is reported, together with the nearest known one.</summary>
    /// <param name="name">Null if the name could not be read, which has been reported already.</param>
    /// <param name="reference">The place in the file that uses the name.</param>
    public int? Resolve(string? name, Field reference)
    {
        // If no names are defined at all, that fault has been reported where they should have been.
        if (name is null || _positions.Count == 0)
        {
            return null;
        }

        if (_positions.TryGetValue(name, out var position))
        {
            return position;
        }

        var suggestion = reference.Faults.Suggest(name, _positions.Keys);
        reference.AddError($"unknown {kind} {SafeText.Quote(name)}{suggestion}");
        return null;
    }
}
