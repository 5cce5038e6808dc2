namespace AdmissionControl.Formats;

/// <summary>Reads the top level of the project's own file formats, each of which has a <c>version</c> key.</summary>
internal static class FormatVersion
{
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

        var fields = root.ReadFields(keys);
        fields?.Require("version");
        return fields;
    }
}
