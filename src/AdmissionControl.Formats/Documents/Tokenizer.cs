namespace AdmissionControl.Formats;

/// <summary>
/// Splits text into words, brackets and quoted strings. A <c>#</c> where a token would start comments out the rest of its line.
/// </summary>
/// <param name="brackets">The characters that are each a token by themselves.</param>
/// <param name="hasQuotedStrings">Whether a double quote starts a string. Otherwise it is part of a word.</param>
internal sealed class Tokenizer(string text, string brackets, bool hasQuotedStrings)
{
    private int _position;
    private int _currentLine = 1;

    /// <summary>The line on which the last token starts.</summary>
    public int TokenLine { get; private set; } = 1;

    /// <summary>Returns the next token, or null at the end of the text. A string keeps its quotes.</summary>
    /// <exception cref="SyntaxException">A quote is never closed.</exception>
    public string? ReadToken()
    {
        SkipWhiteSpaceAndComments();
        if (_position == text.Length)
        {
            return null;
        }

        TokenLine = _currentLine;
        var start = _position;
        var end = FindTokenEnd(start);
        Advance(end - start);
        return text[start..end];
    }

    /// <summary>Reads up to the next line break, and leaves the line break unread.</summary>
    public ReadOnlySpan<char> ReadRestOfLine()
    {
        var rest = text.AsSpan(_position);
        var lineBreak = rest.IndexOfAny('\r', '\n');
        if (lineBreak >= 0)
        {
            rest = rest[..lineBreak];
        }

        _position += rest.Length;
        return rest;
    }

    private void SkipWhiteSpaceAndComments()
    {
        while (_position < text.Length)
        {
            if (text[_position] == '#')
            {
                ReadRestOfLine();
            }
            else if (char.IsWhiteSpace(text[_position]))
            {
                Advance(1);
            }
            else
            {
                return;
            }
        }
    }

    /// <summary>Returns the position just after the token.</summary>
    private int FindTokenEnd(int start)
    {
        if (hasQuotedStrings && text[start] == '"')
        {
            var closingQuote = text.IndexOf('"', start + 1);
            if (closingQuote < 0)
            {
                throw new SyntaxException(TokenLine, "this quote is never closed");
            }

            return closingQuote + 1;
        }

        if (brackets.Contains(text[start]))
        {
            return start + 1;
        }

        var end = start + 1;
        while (end < text.Length && !char.IsWhiteSpace(text[end]) && !brackets.Contains(text[end]))
        {
            end++;
        }

        return end;
    }

    private void Advance(int count)
    {
        _currentLine += text.AsSpan(_position, count).Count('\n');
        _position += count;
    }
}
