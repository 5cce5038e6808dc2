namespace AdmissionControl.Formats;

/// <summary>Reads the top level of the project's own file formats, each of which has a <c>version</c> key.</summary>
internal static class FormatVersion
{
    /// <summary>The key with which a file tells an editor where its JSON Schema is. It means nothing to us.</summary>
    public const string SchemaKey = "$schema";

    /// <summary>Checks the version, then reads the top-level keys. Returns null if the rest of the file cannot be read.</summary>
    /// <param name="keys">All the keys that the top level may have, including <c>version</c>.</param>
    public static FieldSet? ReadTopLevel(Field root, int newestVersion, params string[] keys)
    {
        // A newer file is refused before its keys are read. They may be right for its version, so calling them faults would mislead.
        if (root.Find("version") is { } versionField)
        {
            var version = versionField.ReadInteger(min: 1);
            if (version > newestVersion)
            {
                versionField.AddError(
                    $"this release reads up to version {newestVersion}, and the file is version {version}; upgrade admission");
                return null;
            }
        }

        var fields = root.ReadFields([.. keys, SchemaKey]);
        fields?.Require("version");
        fields?.Optional(SchemaKey)?.ReadText();
        return fields;
    }

    /// <summary>Reports each of these keys that a map has, if the file states a version from before they were added.</summary>
    /// <param name="root">The map that holds the <c>version</c> key.</param>
    public static void RequireFor(FieldSet fields, IEnumerable<string> keys, Field root, int version)
    {
        var stated = Numbers.Parse(root.Find("version")?.Text);
        if (stated is null || stated >= version)
        {
            return;
        }

        foreach (var key in keys)
        {
            fields.Optional(key)?.AddError($"this key needs \"version: {version}\", and the version given is {stated}");
        }
    }
}
