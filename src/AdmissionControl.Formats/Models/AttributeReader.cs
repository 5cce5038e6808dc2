using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the attributes of a pool or a node: a small map from text to text.</summary>
internal static class AttributeReader
{
    public static ImmutableArray<KeyValuePair<string, string>> Read(Field? field)
    {
        if (field is null || field.IsEmptyMap)
        {
            return [];
        }

        var entries = field.ReadNamedEntries("attribute");
        if (entries.Count > RoutingLimits.MaxAttributes)
        {
            field.AddError($"has {entries.Count:N0} attributes, and the limit is {RoutingLimits.MaxAttributes}");
            return [];
        }

        List<KeyValuePair<string, string>> attributes = [];
        foreach (var entry in entries)
        {
            var value = entry.ReadText() ?? "";
            if (value.Length > FileLimits.MaxNameLength)
            {
                entry.AddError($"has {value.Length:N0} characters, and the limit is {FileLimits.MaxNameLength:N0}");
            }

            attributes.Add(KeyValuePair.Create(entry.Name, value));
        }

        return [.. attributes];
    }
}
