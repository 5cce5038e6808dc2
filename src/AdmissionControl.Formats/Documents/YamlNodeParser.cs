using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace AdmissionControl.Formats;

/// <summary>
/// Parses YAML into nodes. It works from YamlDotNet's events, because that library's own tree stops at the first repeated key and has no
/// limits on size.
/// </summary>
internal sealed class YamlNodeParser
{
    private const int MaxNumberLength = 40;

    private readonly Parser _parser;
    private readonly NodeBudget _budget = new();
    private readonly Dictionary<AnchorName, (Node Node, long ValueCount)> _anchors = [];

    // The line of the last value or alias that was started.
    private int _line = 1;

    private YamlNodeParser(string text) => _parser = new Parser(new StringReader(text));

    /// <summary>Returns null if the text holds no document.</summary>
    /// <exception cref="SyntaxException">The text is not one YAML document, or it exceeds the limits.</exception>
    public static Node? Parse(string text)
    {
        var parser = new YamlNodeParser(text);
        try
        {
            return parser.ReadDocument();
        }
        catch (YamlException error)
        {
            throw parser.ToSyntaxException(error, text);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // YamlDotNet's scanner fails in this way on some unclosed brackets and bad escapes.
            throw new SyntaxException(parser._line, "not valid YAML from here on; look for an unclosed bracket or quote");
        }
    }

    private static int? FindTabIndentedLine(string text, int firstLine)
    {
        var lineNumber = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            lineNumber++;
            if (lineNumber >= firstLine && line.TrimStart(' ').StartsWith('\t'))
            {
                return lineNumber;
            }
        }

        return null;
    }

    /// <summary>
    /// In <c>{capacity: 10,000}</c>, YAML sees the value 10 and then a key 000 with no value. Joining them again lets the error say what is
    /// really wrong.
    /// </summary>
    private static bool IsRestOfNumber(Scalar? previousValue, Scalar? key, Scalar? value) =>
        previousValue is { Style: ScalarStyle.Plain, Value: [.., >= '0' and <= '9'] }
        && key is { Style: ScalarStyle.Plain, Value: [>= '0' and <= '9', ..] }
        && value is { Style: ScalarStyle.Plain, Value: "" }
        && key.Start.Index == previousValue.End.Index + 1;

    private SyntaxException ToSyntaxException(YamlException error, string text)
    {
        var line = (int)Math.Max(error.Start.Line, _line);

        // YamlDotNet reports a stray tab at the start of the map that holds it, so look for the line that really has the tab.
        if (FindTabIndentedLine(text, line) is { } tabLine)
        {
            var isNearError = tabLine <= line + 1;
            if (isNearError || error.Message.Contains(" tab", StringComparison.Ordinal))
            {
                return new SyntaxException(tabLine, "not valid YAML: indent with spaces, not tabs");
            }
        }

        return new SyntaxException(line, $"not valid YAML: {error.Message}");
    }

    /// <summary>Reads the one document of the stream. Empty documents before and after it are ignored.</summary>
    private Node? ReadDocument()
    {
        _parser.Consume<StreamStart>();
        Node? root = null;
        while (_parser.TryConsume<DocumentStart>(out var start))
        {
            var node = ReadNode(depth: 1);
            _parser.Consume<DocumentEnd>();
            if (node is ScalarNode { Text: null })
            {
                continue;
            }

            if (root is not null)
            {
                throw new SyntaxException((int)start.Start.Line, "a second document starts here; a file holds one");
            }

            root = node;
        }

        return root;
    }

    private Node ReadNode(int depth, bool isKey = false)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            return ResolveAlias(alias, depth);
        }

        var start = _parser.Consume<NodeEvent>();
        var spentBefore = _budget.Spent;
        _line = (int)start.Start.Line;
        _budget.Spend(values: 1, depth, _line);

        Node node = start switch
        {
            Scalar scalar => CreateScalar(scalar, isKey),
            SequenceStart => ReadList(_line, depth),
            _ => ReadMap(_line, depth),
        };

        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = (node, _budget.Spent - spentBefore);
        }

        return node;
    }

    private Node ResolveAlias(AnchorAlias alias, int depth)
    {
        _line = (int)alias.Start.Line;
        if (!_anchors.TryGetValue(alias.Value, out var anchor))
        {
            throw new SyntaxException(_line, $"the alias *{alias.Value} has no anchor that ends above it");
        }

        _budget.Spend(anchor.ValueCount, depth, _line);
        return anchor.Node;
    }

    private ScalarNode CreateScalar(Scalar scalar, bool isKey)
    {
        // A key is always text, so that a pool can be named "null".
        var isNull = !isKey && scalar is { Style: ScalarStyle.Plain, Value: "" or "~" or "null" };
        return new ScalarNode(_line, isNull ? null : scalar.Value);
    }

    private ListNode ReadList(int line, int depth)
    {
        List<Node> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        return new ListNode(line, items);
    }

    private MapNode ReadMap(int line, int depth)
    {
        List<MapEntry> entries = [];
        List<MapNode> merged = [];
        int? mergePosition = null;
        Scalar? previousValue = null;
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            _parser.Accept<Scalar>(out var keyEvent);
            if (ReadNode(depth + 1, isKey: true) is not ScalarNode key)
            {
                throw new SyntaxException(_line, "a key must be text, not a list or map");
            }

            var keyLine = _line;
            var isMerge = keyEvent is { Style: ScalarStyle.Plain, Value: YamlMerge.Key } && !IsAtPlainValue();
            _parser.Accept<Scalar>(out var valueEvent);
            var value = ReadNode(depth + 1);
            if (isMerge)
            {
                mergePosition ??= entries.Count;
                merged.AddRange(YamlMerge.ListMaps(value, keyLine));
            }
            else if (IsRestOfNumber(previousValue, keyEvent, valueEvent)
                && entries[^1].Value is ScalarNode { Text.Length: < MaxNumberLength } start)
            {
                entries[^1] = entries[^1] with { Value = start with { Text = $"{start.Text},{key.Text}" } };
                valueEvent = keyEvent;
            }
            else
            {
                entries.Add(new MapEntry(key.Text ?? "", keyLine, value));
            }

            previousValue = valueEvent;
        }

        if (mergePosition is { } position)
        {
            YamlMerge.Apply(entries, position, merged);
        }

        return new MapNode(line, entries);
    }

    /// <summary>Something may be named &lt;&lt;, so that key merges only if an alias, an anchored map or a list follows it.</summary>
    private bool IsAtPlainValue() => _parser.Accept<NodeEvent>(out var next) && next is Scalar or MappingStart { Anchor.IsEmpty: true };
}
