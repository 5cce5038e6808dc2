namespace AdmissionControl.Formats;

/// <summary>A value in a file, with the line and the path of keys under which its faults are reported.</summary>
/// <remarks>
/// Each <c>Read</c> method reports a value of the wrong kind and returns null or an empty list. It does not throw, so the caller can go on
/// and find the file's other faults. <see cref="Find"/>, <see cref="FindAll"/> and the properties report nothing. They suit the formats of
/// other tools, in which unknown and repeated keys are not faults.
/// </remarks>
internal sealed partial class Field
{
    // Nearly all maps have at most this many keys, and a dictionary for each would be most of the garbage from reading a large plan.
    private const int MaxKeysComparedInPairs = 12;

    private readonly Node _node;
    private readonly Field? _parent;
    private readonly int? _listIndex;

    public Field(Node root, FaultList faults)
    {
        _node = root;
        Faults = faults;
        Line = root.Line;
        Name = "";
    }

    private Field(Node node, Field parent, int line, string name, int? listIndex)
    {
        _node = node;
        _parent = parent;
        _listIndex = listIndex;
        Faults = parent.Faults;
        Line = line;
        Name = name;
    }

    /// <summary>The faults of the whole file.</summary>
    public FaultList Faults { get; }

    public int Line { get; }

    /// <summary>The key of this value. It is empty for the root and for an item of a list.</summary>
    public string Name { get; }

    public bool IsMap => _node is MapNode;

    public bool IsEmptyMap => _node is MapNode map && !map.Entries.Any();

    public bool IsList => _node is ListNode;

    public bool IsNull => _node is ScalarNode { Text: null };

    /// <summary>The text of a scalar or of an XML element. It is null for anything else.</summary>
    public string? Text
    {
        get
        {
            if (_node is ScalarNode scalar)
            {
                return scalar.Text;
            }

            return Find(XmlNodeParser.TextKey)?.ScalarText;
        }
    }

    /// <summary>The items of a list, or the values of a map, including those of repeated keys.</summary>
    public IEnumerable<Field> Children => _node switch
    {
        ListNode list => CreateItems(list),
        MapNode map => map.Entries.Select(CreateChild),
        _ => [],
    };

    private string? ScalarText => (_node as ScalarNode)?.Text;

    public void AddError(string message) => Faults.AddError(Line, FormatPath(), message);

    public void AddWarning(string message) => Faults.AddWarning(Line, FormatPath(), message);

    /// <summary>Returns the first value with this key, or null if there is none or this is not a map.</summary>
    public Field? Find(string key)
    {
        if (_node is not MapNode map)
        {
            return null;
        }

        foreach (var entry in map.Entries)
        {
            if (entry.Key == key)
            {
                return CreateChild(entry);
            }
        }

        return null;
    }

    /// <summary>Returns this value's key as a value, for a map whose keys are numbers. Its faults are reported at this place.</summary>
    public Field KeyAsValue() => new(new ScalarNode(Line, Name), _parent!, Line, Name, _listIndex);

    public IEnumerable<Field> FindAll(string key) => Children.Where(child => child.Name == key);

    /// <summary>Reads the trimmed text under one key, and ignores the other keys. Reports an error if that text is empty.</summary>
    public string ReadRequiredText(string key)
    {
        var text = Find(key)?.Text?.Trim() ?? "";
        if (text.Length == 0)
        {
            AddError($"\"{key}\" is missing");
        }

        return text;
    }

    /// <summary>Reads a map that may have only the given keys.</summary>
    public FieldSet? ReadFields(params string[] keys)
    {
        if (_node is not MapNode map)
        {
            ReportExpected($"a map with {string.Join(", ", keys)}");
            return null;
        }

        return FieldSet.Read(this, ReadEntries(map), keys);
    }

    /// <summary>Reads a map whose keys are names that the user chose. It must have at least one entry.</summary>
    /// <param name="kind">What the entries are, such as "pool".</param>
    public List<Field> ReadNamedEntries(string kind)
    {
        if (_node is not MapNode map)
        {
            ReportExpected($"a map with at least one {kind}");
            return [];
        }

        var entries = ReadEntries(map);
        if (entries.Count == 0)
        {
            AddError($"needs at least one {kind}");
        }

        foreach (var entry in entries)
        {
            if (entry.Name.Length is 0 or > FileLimits.MaxNameLength)
            {
                entry.AddError($"the name of a {kind} must have 1 to {FileLimits.MaxNameLength} characters");
            }
        }

        LookAlikes.Warn(entries, entry => entry.Name, kind);
        return entries;
    }

    /// <summary>Reads a map with any keys. A repeated key is reported and left out.</summary>
    /// <param name="expected">What the error message says was expected, if this is not a map.</param>
    public List<Field> ReadMap(string expected)
    {
        if (_node is not MapNode map)
        {
            ReportExpected(expected);
            return [];
        }

        return ReadEntries(map);
    }

    /// <param name="expected">What the error message says was expected, if this is not a list.</param>
    public List<Field> ReadList(string expected)
    {
        if (_node is not ListNode list)
        {
            ReportExpected(expected);
            return [];
        }

        return CreateItems(list);
    }

    private static bool HasRepeatedKey(List<Field> entries)
    {
        for (var later = 1; later < entries.Count; later++)
        {
            for (var earlier = 0; earlier < later; earlier++)
            {
                if (entries[earlier].Name == entries[later].Name)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static List<Field> ReportAndDropRepeatedKeys(List<Field> entries)
    {
        Dictionary<string, int> firstLineOfKey = [];
        List<Field> distinct = [];
        foreach (var entry in entries)
        {
            if (firstLineOfKey.TryAdd(entry.Name, entry.Line))
            {
                distinct.Add(entry);
            }
            else
            {
                entry.AddError($"repeated key; it is first given on line {firstLineOfKey[entry.Name]}");
            }
        }

        return distinct;
    }

    private List<Field> ReadEntries(MapNode map)
    {
        List<Field> entries = [];
        foreach (var entry in map.Entries)
        {
            entries.Add(CreateChild(entry));
        }

        if (entries.Count <= MaxKeysComparedInPairs && !HasRepeatedKey(entries))
        {
            return entries;
        }

        return ReportAndDropRepeatedKeys(entries);
    }

    private Field CreateChild(MapEntry entry) => new(entry.Value, parent: this, entry.Line, entry.Key, listIndex: null);

    private List<Field> CreateItems(ListNode list) =>
        [.. list.Items.Select((item, index) => new Field(item, parent: this, item.Line, name: "", index))];

    /// <summary>Formats the way from the root to this value, such as <c>ranking[0].headroom</c>.</summary>
    private string FormatPath()
    {
        if (_parent is null)
        {
            return "";
        }

        if (_listIndex is not null)
        {
            return $"{_parent.FormatPath()}[{_listIndex}]";
        }

        var isTopLevel = _parent._parent is null;
        if (isTopLevel)
        {
            return SafeText.Shorten(Name);
        }

        return $"{_parent.FormatPath()}.{SafeText.Shorten(Name)}";
    }

    /// <param name="advice">Follows the message, if there is any.</param>
    private void ReportExpected(string expected, string? advice = null)
    {
        var found = _node switch
        {
            ScalarNode { Text: { } text } => SafeText.Quote(text),
            ScalarNode => "nothing",
            ListNode => "a list",
            _ => "a map",
        };
        var message = $"expected {expected}, but found {found}";
        AddError(advice is null ? message : $"{message}; {advice}");
    }
}
