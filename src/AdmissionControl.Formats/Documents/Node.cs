namespace AdmissionControl.Formats;

/// <summary>A value parsed from YAML, JSON, XML or GML, with the line that it starts on.</summary>
internal abstract record Node(int Line);

/// <summary>A single value. Its text is as it was typed, or null for a null or missing value.</summary>
internal sealed record ScalarNode(int Line, string? Text) : Node(Line);

/// <summary>A list of values, in file order.</summary>
internal sealed record ListNode(int Line, IEnumerable<Node> Items) : Node(Line);

/// <summary>A map. Its entries are in file order and include repeated keys, so that these can be reported.</summary>
internal sealed record MapNode(int Line, IEnumerable<MapEntry> Entries) : Node(Line);

/// <summary>A key of a map, the line that the key is on, and its value.</summary>
internal readonly record struct MapEntry(string Key, int Line, Node Value);
