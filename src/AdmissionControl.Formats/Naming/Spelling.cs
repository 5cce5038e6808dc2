namespace AdmissionControl.Formats;

/// <summary>Finds the known name that a misspelt one most likely meant.</summary>
public static class Spelling
{
    private const int MaxEdits = 3;
    private const int CharactersPerEdit = 3;

    /// <summary>Returns <c>; did you mean "x"?</c> for the end of a message, or an empty string if no known name is near.</summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        if (Nearest(name, known) is not { } nearest)
        {
            return "";
        }

        return $"; did you mean {SafeText.Quote(nearest)}?";
    }

    /// <summary>Returns the first known name that is the fewest edits away, ignoring case, or null if none is near.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        string? nearest = null;
        var allowedEdits = Math.Clamp(name.Length / CharactersPerEdit, 1, MaxEdits);
        foreach (var candidate in known)
        {
            for (var edits = 0; edits <= allowedEdits; edits++)
            {
                if (IsWithinEdits(name, candidate, edits))
                {
                    // A later candidate must be strictly nearer to replace this one.
                    nearest = candidate;
                    allowedEdits = edits - 1;
                    break;
                }
            }
        }

        return nearest;
    }

    // An edit inserts, deletes or replaces a letter, or swaps two neighbours. So few edits are allowed that trying each one is quicker
    // than filling the usual table of distances.
    private static bool IsWithinEdits(ReadOnlySpan<char> left, ReadOnlySpan<char> right, int edits)
    {
        if (Math.Abs(left.Length - right.Length) > edits)
        {
            return false;
        }

        while (left.Length > 0 && right.Length > 0 && IsSameLetter(left[0], right[0]))
        {
            left = left[1..];
            right = right[1..];
        }

        if (left.Length == 0 || right.Length == 0)
        {
            return true;
        }

        if (edits == 0)
        {
            return false;
        }

        // Try a replacement, a deletion, an insertion and a swap, in that order.
        var remaining = edits - 1;
        return IsWithinEdits(left[1..], right[1..], remaining)
            || IsWithinEdits(left[1..], right, remaining)
            || IsWithinEdits(left, right[1..], remaining)
            || (StartsWithSwap(left, right) && IsWithinEdits(left[2..], right[2..], remaining));
    }

    private static bool StartsWithSwap(ReadOnlySpan<char> left, ReadOnlySpan<char> right) =>
        left.Length > 1 && right.Length > 1 && IsSameLetter(left[0], right[1]) && IsSameLetter(left[1], right[0]);

    private static bool IsSameLetter(char left, char right) => char.ToUpperInvariant(left) == char.ToUpperInvariant(right);
}
