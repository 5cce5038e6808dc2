namespace AdmissionControl.Formats;

/// <summary>
/// Applies YAML's merge key, as in <c>{&lt;&lt;: *link, capacity: 20}</c>. YamlDotNet's MergingParser cannot be used for it, because it
/// expands every alias in advance with no limit on size, and leaves the keys that a map overrides as repeated ones.
/// </summary>
internal static class YamlMerge
{
    public const string Key = "<<";

    /// <summary>Returns the maps that the value of a merge key stands for.</summary>
    /// <exception cref="SyntaxException">It is neither a map nor a list of maps.</exception>
    public static List<MapNode> ListMaps(Node value, int line)
    {
        var items = (value as ListNode)?.Items.ToList() ?? [value];
        if (!items.TrueForAll(item => item is MapNode))
        {
            throw new SyntaxException(line, $"the merge key {Key} needs a map or a list of maps, such as *defaults");
        }

        return [.. items.Cast<MapNode>()];
    }

    /// <summary>Inserts the entries of the merged maps. The map's own keys win, and then those of the earlier merged map.</summary>
    /// <param name="position">Where the merge key stood among the entries. Order matters, such as among the patterns of a type.</param>
    public static void Apply(List<MapEntry> entries, int position, List<MapNode> merged)
    {
        var keys = entries.Select(entry => entry.Key).ToHashSet();
        List<MapEntry> added = [];
        foreach (var entry in merged.SelectMany(map => map.Entries))
        {
            if (keys.Add(entry.Key))
            {
                added.Add(entry);
            }
        }

        entries.InsertRange(position, added);
    }
}
