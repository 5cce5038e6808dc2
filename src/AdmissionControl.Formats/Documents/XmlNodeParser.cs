using System.Text;
using System.Xml;

namespace AdmissionControl.Formats;

/// <summary>
/// Parses XML into nodes. An element becomes a map of its attributes and child elements. If it has neither, it becomes its text.
/// </summary>
internal sealed class XmlNodeParser(XmlReader reader)
{
    /// <summary>The key that holds the text of an element that also has attributes or children.</summary>
    public const string TextKey = "#text";

    private readonly NodeBudget _budget = new();

    /// <summary>Returns a map whose one key is the root element.</summary>
    /// <exception cref="SyntaxException">The text is not XML, or it exceeds the limits.</exception>
    public static Node Parse(string text)
    {
        // XML allows nothing before its declaration, so blank lines there are removed. They still count in line numbers.
        var trimmed = text.TrimStart();
        var removedLines = text.AsSpan(0, text.Length - trimmed.Length).Count('\n');
        var settings = new XmlReaderSettings
        {
            // A document type is skipped, so no entity is defined, expanded or fetched.
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreWhitespace = true,
            LineNumberOffset = removedLines,
        };

        try
        {
            using var reader = XmlReader.Create(new StringReader(trimmed), settings);
            return new XmlNodeParser(reader).ReadContent(line: 1, entries: [], depth: 0);
        }
        catch (XmlException error)
        {
            throw ToSyntaxException(error);
        }
    }

    private static SyntaxException ToSyntaxException(XmlException error)
    {
        var cause = error.Message.Split(" Line ")[0];
        var message = $"not valid XML: {SafeText.Shorten(cause)}";
        if (error.Message.Contains("undeclared entity", StringComparison.Ordinal))
        {
            message += " Entities are not expanded.";
        }

        return new SyntaxException(error.LineNumber, message);
    }

    private MapEntry ReadElement(int depth)
    {
        // These must be taken before the reader moves on to the attributes.
        var name = reader.LocalName;
        var line = ((IXmlLineInfo)reader).LineNumber;
        var isEmpty = reader.IsEmptyElement;
        _budget.Spend(values: 1 + reader.AttributeCount, depth, line);

        List<MapEntry> entries = [];
        while (reader.MoveToNextAttribute())
        {
            entries.Add(new MapEntry(reader.LocalName, line, new ScalarNode(line, reader.Value)));
        }

        if (isEmpty)
        {
            return new MapEntry(name, line, new MapNode(line, entries));
        }

        return new MapEntry(name, line, ReadContent(line, entries, depth));
    }

    /// <summary>Reads children and text up to the end tag.</summary>
    /// <param name="entries">The element's attributes, to which the children are added.</param>
    private Node ReadContent(int line, List<MapEntry> entries, int depth)
    {
        var text = new StringBuilder();
        while (reader.Read() && reader.NodeType != XmlNodeType.EndElement)
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                entries.Add(ReadElement(depth + 1));
            }
            else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                text.Append(reader.Value);
            }
        }

        var textNode = new ScalarNode(line, text.ToString().Trim());
        if (entries.Count == 0)
        {
            return textNode;
        }

        if (text.Length > 0)
        {
            entries.Add(new MapEntry(TextKey, line, textNode));
        }

        return new MapNode(line, entries);
    }
}
