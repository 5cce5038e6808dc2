using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace AdmissionControl.Formats;

/// <summary>Parses JSON into nodes. Comments and trailing commas are allowed.</summary>
/// <remarks>
/// Nodes are created from a <see cref="JsonDocument"/> only as they are enumerated. A whole tree of them would survive each garbage
/// collection, and so pause a server that is loading a large plan.
/// </remarks>
internal sealed class JsonNodeParser
{
    private const int MaxInternedKeyLength = 64;

    private static readonly JsonReaderOptions ReaderOptions = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private static readonly JsonDocumentOptions DocumentOptions = new()
    {
        AllowTrailingCommas = ReaderOptions.AllowTrailingCommas,
        CommentHandling = ReaderOptions.CommentHandling,
    };

    private readonly byte[] _utf8;

    // The offset in _utf8 at which each line starts.
    private readonly int[] _lineStarts;

    // A large plan repeats a few keys hundreds of thousands of times, so each distinct key is allocated once.
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _internedKeys =
        new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();

    private JsonNodeParser(string text)
    {
        _utf8 = Encoding.UTF8.GetBytes(text);
        _lineStarts = new int[_utf8.AsSpan().Count((byte)'\n') + 1];
        for (var line = 1; line < _lineStarts.Length; line++)
        {
            _lineStarts[line] = Array.IndexOf(_utf8, (byte)'\n', _lineStarts[line - 1]) + 1;
        }
    }

    /// <exception cref="SyntaxException">The text is not one JSON value, or it exceeds the limits.</exception>
    public static Node Parse(string text)
    {
        var parser = new JsonNodeParser(text);
        parser.Validate();

        var document = JsonDocument.Parse(parser._utf8, DocumentOptions);
        return parser.CreateNode(document.RootElement);
    }

    /// <summary>Checks the whole text in advance, so that creating a node later cannot fail.</summary>
    private void Validate()
    {
        var budget = new NodeBudget();
        var reader = new Utf8JsonReader(_utf8, ReaderOptions);
        var line = 1;
        try
        {
            while (reader.Read())
            {
                while (line < _lineStarts.Length && _lineStarts[line] <= reader.TokenStartIndex)
                {
                    line++;
                }

                if (reader.TokenType is not (JsonTokenType.PropertyName or JsonTokenType.EndObject or JsonTokenType.EndArray))
                {
                    budget.Spend(values: 1, reader.CurrentDepth + 1, line);
                }

                if (reader.ValueIsEscaped)
                {
                    // Only unescaping a string finds a broken surrogate pair. It throws InvalidOperationException.
                    reader.GetString();
                }
            }
        }
        catch (JsonException error)
        {
            var errorLine = (int)(error.LineNumber ?? 0) + 1;
            var cause = error.Message.Split(" LineNumber:")[0];
            throw new SyntaxException(errorLine, $"not valid JSON: {cause}");
        }
        catch (InvalidOperationException)
        {
            throw new SyntaxException(line, "not valid JSON: a string has half of a \\u surrogate pair");
        }
    }

    private Node CreateNode(JsonElement element)
    {
        var line = FindLine(JsonMarshal.GetRawUtf8Value(element));
        return element.ValueKind switch
        {
            JsonValueKind.Object => new MapNode(line, EnumerateEntries(element)),
            JsonValueKind.Array => new ListNode(line, element.EnumerateArray().Select(CreateNode)),
            JsonValueKind.Null => new ScalarNode(line, Text: null),
            JsonValueKind.String => new ScalarNode(line, element.GetString()),
            _ => new ScalarNode(line, element.GetRawText()),
        };
    }

    private IEnumerable<MapEntry> EnumerateEntries(JsonElement map)
    {
        foreach (var property in map.EnumerateObject())
        {
            yield return CreateEntry(property);
        }
    }

    private MapEntry CreateEntry(JsonProperty property)
    {
        var value = CreateNode(property.Value);
        var rawKey = JsonMarshal.GetRawUtf8PropertyName(property);
        var key = InternKey(rawKey) ?? property.Name;

        // An empty span cannot be located in the text, so an empty key takes the line of its value.
        var line = rawKey.IsEmpty ? value.Line : FindLine(rawKey);
        return new MapEntry(key, line, value);
    }

    /// <summary>Returns the shared string for a key, or null if the key is long or has an escape.</summary>
    private string? InternKey(ReadOnlySpan<byte> rawKey)
    {
        Span<char> buffer = stackalloc char[MaxInternedKeyLength];
        if (rawKey.Contains((byte)'\\') || !Encoding.UTF8.TryGetChars(rawKey, buffer, out var length))
        {
            return null;
        }

        var characters = buffer[..length];
        _internedKeys.Add(characters);
        _internedKeys.TryGetValue(characters, out var key);
        return key;
    }

    /// <summary>Returns the line, counted from 1, on which a slice of the text starts.</summary>
    private int FindLine(ReadOnlySpan<byte> slice)
    {
        _utf8.AsSpan().Overlaps(slice, out var offset);
        var index = _lineStarts.AsSpan().BinarySearch(offset);
        if (index >= 0)
        {
            return index + 1;
        }

        // The complement is the number of lines that start before the offset.
        return ~index;
    }
}
