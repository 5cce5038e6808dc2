using System.Net;

namespace AdmissionControl.Formats;

/// <summary>
/// Parses GML (Graph Modelling Language) into nodes. GML is a series of keys, each followed by a word, a quoted string, or more keys in
/// square brackets.
/// </summary>
internal sealed class GmlNodeParser(string text)
{
    private readonly Tokenizer _tokenizer = new(text, brackets: "[]", hasQuotedStrings: true);
    private readonly NodeBudget _budget = new();

    /// <exception cref="SyntaxException">The text is not GML, or it exceeds the limits.</exception>
    public static Node Parse(string text) => new GmlNodeParser(text).ReadMap(line: 1, depth: 0);

    private MapNode ReadMap(int line, int depth)
    {
        List<MapEntry> entries = [];
        while (ReadKey(line, isTopLevel: depth == 0) is { } key)
        {
            var keyLine = _tokenizer.TokenLine;
            _budget.Spend(values: 1, depth + 1, keyLine);

            var value = ReadValue(key, keyLine, depth + 1);
            entries.Add(new MapEntry(key, keyLine, value));
        }

        return new MapNode(line, entries);
    }

    /// <summary>Returns null at the end of the map. The top level ends with the text, and any other map with a bracket.</summary>
    private string? ReadKey(int mapLine, bool isTopLevel)
    {
        var token = _tokenizer.ReadToken();
        if (token is null)
        {
            if (isTopLevel)
            {
                return null;
            }

            throw new SyntaxException(mapLine, "not valid GML: this [ is never closed");
        }

        if (token == "]" && !isTopLevel)
        {
            return null;
        }

        if (!char.IsLetter(token[0]) && token[0] != '_')
        {
            var found = SafeText.Quote(token.Trim('"'));
            throw new SyntaxException(_tokenizer.TokenLine, $"not valid GML: expected a key, but found {found}");
        }

        return token;
    }

    private Node ReadValue(string key, int line, int depth)
    {
        var token = _tokenizer.ReadToken();
        if (token is null or "]")
        {
            throw new SyntaxException(line, $"not valid GML: {SafeText.Quote(key)} has no value");
        }

        if (token == "[")
        {
            return ReadMap(line, depth);
        }

        if (token is ['"', .. var quoted, '"'])
        {
            return new ScalarNode(line, WebUtility.HtmlDecode(quoted));
        }

        return new ScalarNode(line, token);
    }
}
