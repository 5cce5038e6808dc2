namespace AdmissionControl.Formats;

/// <summary>Finds the spaces that web pages and word processors leave in pasted text. YAML and JSON take them for letters.</summary>
internal static class OddSpaces
{
    private const int MaxReported = 5;

    /// <summary>Returns the line and a message for the first few that stand where syntax is, and not inside a name.</summary>
    public static IEnumerable<(int Line, string Message)> Find(string text)
    {
        using var reader = new StringReader(text);
        var lineNumber = 0;
        var count = 0;
        while (count < MaxReported && reader.ReadLine() is { } line)
        {
            lineNumber++;
            if (FindIn(line) is { } position)
            {
                count++;
                yield return (lineNumber, Describe(line[position], column: position + 1));
            }
        }
    }

    private static int? FindIn(string line)
    {
        var comment = line.IndexOf(" #", StringComparison.Ordinal);
        var end = comment < 0 ? line.Length : comment;
        for (var position = 0; position < end && line[0] != '#'; position++)
        {
            if (IsOdd(line[position]) && (IsBesideSyntax(line, position - 1) || IsBesideSyntax(line, position + 1)))
            {
                return position;
            }
        }

        return null;
    }

    private static bool IsOdd(char character) => character > '\u007f' && (char.IsWhiteSpace(character) || NameForms.IsInvisible(character));

    private static bool IsBesideSyntax(string line, int position) =>
        position < 0 || position == line.Length || " :,{}[]-".Contains(line[position]);

    private static string Describe(char character, int column)
    {
        var name = character switch
        {
            '\u00a0' or '\u202f' or '\u2007' => "a no-break space",
            _ when char.IsWhiteSpace(character) => "an unusual space",
            _ => "an invisible character",
        };
        return $"column {column} has {name} (U+{(int)character:X4}), which does not count as a space; replace it with an ordinary one";
    }
}
