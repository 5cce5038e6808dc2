namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Spells a name in ways that look the same: with its accents as characters of their own, or with other spaces.</summary>
internal static class Spellings
{
    public static string Draw(Random random, string name)
    {
        var spaced = name.Replace(" ", random.Pick(" ", "\u00a0", "\u202f", "\u2009", "  ", " \u200b"));
        if (random.OneIn(2))
        {
            return spaced;
        }

        return spaced.Replace("\u00f6", "o\u0308").Replace("\u00fc", "u\u0308").Replace("\u00e3", "a\u0303");
    }
}
