namespace AdmissionControl.Formats;

/// <summary>Resolves the names that a file refers to into their positions in the list that defines them.</summary>
/// <param name="kind">What the names stand for, such as "pool".</param>
internal sealed class NameTable(string kind, IEnumerable<string> names)
{
    private readonly NameIndex _index = new(names);

    /// <summary>Returns the position of a name, or null. An unknown name is reported, together with the nearest known one.</summary>
    /// <param name="name">Null if the name could not be read, which has been reported already.</param>
    /// <param name="reference">The place in the file that uses the name.</param>
    public int? Resolve(string? name, Field reference)
    {
        // If no names are defined at all, that fault has been reported where they should have been.
        if (name is null || _index.Names.Count == 0)
        {
            return null;
        }

        if (_index.Find(name) is { } position)
        {
            return position;
        }

        var suggestion = reference.Faults.Suggest(name, _index.Names);
        reference.AddError($"unknown {kind} {SafeText.Quote(name)}{suggestion}");
        return null;
    }

    /// <summary>Returns the entries of a map without those that spell an earlier key in another way, which are reported.</summary>
    public List<Field> DropRespelledKeys(List<Field> entries)
    {
        if (entries.Count < 2 || entries.TrueForAll(entry => _index.HasExactly(entry.Name)))
        {
            return entries;
        }

        Dictionary<int, int> firstLineOfPosition = [];
        List<Field> distinct = [];
        foreach (var entry in entries)
        {
            if (_index.Find(entry.Name) is { } position && !firstLineOfPosition.TryAdd(position, entry.Line))
            {
                entry.AddError($"repeated key; the same {kind} is first given on line {firstLineOfPosition[position]}, spelt another way");
            }
            else
            {
                distinct.Add(entry);
            }
        }

        return distinct;
    }
}
