using System.Text;

namespace AdmissionControl.Formats;

/// <summary>A parsed YAML or JSON file. The syntax is detected from the content, not from the file's name.</summary>
internal sealed record Document(Field Root, bool IsJson)
{
    /// <summary>Returns the document, or reports an error and returns null.</summary>
    public static Document? Parse(SourceFile file, FaultList faults)
    {
        if (TextDecoder.Decode(file.Bytes.Span, faults) is not { } text)
        {
            return null;
        }

        // This keeps the text in memory until the file has been read, which a large plan in ASCII is spared.
        if (!Ascii.IsValid(text))
        {
            faults.LikelyCauses = OddSpaces.Find(text);
        }

        try
        {
            if (LooksLikeJson(text))
            {
                return new Document(new Field(JsonNodeParser.Parse(text), faults), IsJson: true);
            }

            if (YamlNodeParser.Parse(text) is { } root)
            {
                return new Document(new Field(root, faults), IsJson: false);
            }

            faults.AddFileError("the file is empty");
            return null;
        }
        catch (SyntaxException error)
        {
            faults.AddError(error.Line, key: "", error.Message);
            return null;
        }
    }

    private static bool LooksLikeJson(string text)
    {
        var start = text.AsSpan().TrimStart();
        if (start.StartsWith("//") || start.StartsWith("/*"))
        {
            return true;
        }

        if (!start.StartsWith('{'))
        {
            return false;
        }

        // YAML can start with a brace too. In JSON, what follows it is a quoted key, a comment or the closing brace.
        var afterBrace = start[1..].TrimStart();
        return afterBrace.IsEmpty || afterBrace[0] is '"' or '/' or '}';
    }
}
