namespace AdmissionControl.Formats;

/// <summary>The values of a map whose keys are fixed by the file format.</summary>
internal sealed class FieldSet
{
    private readonly Field _map;
    private readonly string[] _keys;
    private readonly Field?[] _values;

    private FieldSet(Field map, string[] keys, Field?[] values)
    {
        _map = map;
        _keys = keys;
        _values = values;
    }

    /// <summary>Matches the entries of a map to the allowed keys, and reports each entry that has some other key.</summary>
    public static FieldSet Read(Field map, List<Field> entries, string[] keys)
    {
        var values = new Field?[keys.Length];
        foreach (var entry in entries)
        {
            var index = Array.IndexOf(keys, entry.Name);
            if (index >= 0)
            {
                values[index] = entry;
            }
            else if (Spelling.Nearest(entry.Name, keys) is { } intendedKey)
            {
                // Reading on under the intended key finds the faults inside the value, and avoids also reporting that key as missing.
                entry.AddError($"unknown key; did you mean \"{intendedKey}\"?");
                values[Array.IndexOf(keys, intendedKey)] ??= entry;
            }
            else
            {
                entry.AddError($"unknown key; the keys here are {string.Join(", ", keys)}");
            }
        }

        return new FieldSet(map, keys, values);
    }

    /// <summary>Returns the value of a key, or null if the key is absent or its value is null.</summary>
    public Field? Optional(string key)
    {
        var field = Find(key);
        if (field is null || field.IsNull)
        {
            return null;
        }

        return field;
    }

    /// <summary>Returns the value of a key. If the key is absent, reports an error and returns null.</summary>
    public Field? Require(string key)
    {
        var field = Find(key);
        if (field is null)
        {
            _map.AddError($"\"{key}\" is missing");
        }

        return field;
    }

    private Field? Find(string key)
    {
        var index = Array.IndexOf(_keys, key);
        return index >= 0 ? _values[index] : null;
    }
}
