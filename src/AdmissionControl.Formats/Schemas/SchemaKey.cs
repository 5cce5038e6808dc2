using System.Text.Json.Nodes;

namespace AdmissionControl.Formats;

/// <summary>One of the fixed keys of a map, and the schema of its value.</summary>
internal sealed record SchemaKey(string Name, JsonObject Value, bool IsRequired)
{
    public static SchemaKey Required(string name, string description, JsonObject value) =>
        new(name, value.DescribedAs(description), IsRequired: true);

    /// <summary>The readers treat an optional key with no value as absent, so null is allowed too.</summary>
    public static SchemaKey Optional(string name, string description, JsonObject value) =>
        new(name, value.OrNull().DescribedAs(description), IsRequired: false);
}
