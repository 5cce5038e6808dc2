namespace AdmissionControl.Formats;

/// <summary>Knows the words for a link that carries traffic, and those for one that does not yet, or no longer does.</summary>
internal static class StatusWords
{
    private const int MaxWordsInPhrase = 4;

    private static readonly HashSet<string> Live = Normalize(
        "active", "activated", "up", "live", "in service", "service", "in use", "used", "in operation", "operational", "operating",
        "production", "in production", "prod", "connected", "enabled", "installed", "commissioned", "deployed", "provisioned", "delivered",
        "existing", "current", "lit", "online", "on", "working", "running", "ok", "in place", "established", "no shutdown", "no shut", "is",
        "is-nr", "aktiv",
        "in betrieb", "actif", "en service", "activo", "ativo", "attivo", "actief");

    // These mean the same wherever they stand, such as in a remark.
    private static readonly HashSet<string> NeverLive = Normalize(
        "planned", "proposed", "future", "under construction", "on order", "decommissioned", "decommissioning", "decom", "decommed",
        "deprovisioning", "deprovisioned", "retired", "cancelled", "canceled", "ceased", "disconnected", "out of service", "not in service",
        "not in use", "dismantled", "geplant", "stillgelegt", "abgebaut", "gekündigt", "außer betrieb", "prévu", "planifié", "planificado");

    private static readonly HashSet<string> NotLiveAsStatus = Normalize(
        "plan", "planning", "ordered", "pending", "provisioning", "staged", "staging", "construction", "build", "in build", "design",
        "draft", "in progress", "awaiting", "quoted", "requested", "forecast", "projected", "terminated", "removed", "deleted", "expired",
        "closed", "archived", "obsolete", "abandoned", "withdrawn", "inactive", "deactivated", "disabled", "offline", "off", "down",
        "shutdown", "shut",
        "suspended", "failed", "unused", "dark", "oos", "eol", "end of life", "notconnect", "lower layer down", "not present",
        "err-disabled", "hors service", "inaktiv", "im bau", "inactif", "inactivo");

    private static readonly HashSet<string> Yes = Normalize("yes", "y", "true", "1", "x", "ja", "oui", "si");
    private static readonly HashSet<string> No = Normalize("no", "n", "false", "0", "nein", "non");

    /// <summary>Returns whether a status is that of a live link, or null if its words are not known.</summary>
    /// <remarks>The start of the text counts first, so "Active, to be retired" is live.</remarks>
    public static bool? IsLive(string status)
    {
        var words = Heading.SplitWords(status.ToUpperInvariant());
        if (words is ["NOT", "YET", ..] or ["TO", "BE", "INSTALLED" or "BUILT" or "DEPLOYED", ..])
        {
            return false;
        }

        if (words is ["NOT" or "NON" or "NICHT", .. var rest] && StartsWith(rest, Live))
        {
            return false;
        }

        // "up/down" is an interface that is enabled and has failed.
        if (StartsWith(words, NeverLive) || StartsWith(words, NotLiveAsStatus) || words is ["UP", "DOWN"])
        {
            return false;
        }

        // "Active from 2031" may not be active yet.
        if (StartsWith(words, Live) && words.Any(word => word is "FROM" or "AFTER" or "BY" or "UNTIL" or "SOON"))
        {
            return null;
        }

        // "On" starts "on hold" too, and so counts only by itself.
        if (Live.Contains(string.Concat(words)) || (StartsWith(words, Live) && words[0] is not ("ON" or "IS" or "SERVICE")))
        {
            return true;
        }

        return Contains(words, NeverLive) || Contains(words, NotLiveAsStatus) ? false : ParseYesOrNo(status);
    }

    /// <summary>Returns what a heading such as "Enabled" or "is_planned" says of the links that have a yes under it.</summary>
    public static bool? IsLiveIfYes(Heading heading)
    {
        var name = string.Concat(heading.Words.SkipWhile(word => word is "IS" or "LINK" or "CIRCUIT"));
        if (name is "ACTIVE" or "ENABLED" or "LIVE" or "INSERVICE" or "OPERATIONAL" or "CONNECTED" or "INSTALLED" or "UP" or "AKTIV")
        {
            return true;
        }

        return NeverLive.Contains(name) || name is "DISABLED" or "INACTIVE" or "DELETED" or "SHUTDOWN" ? false : null;
    }

    public static bool? ParseYesOrNo(string text)
    {
        var normalized = Heading.Normalize(text);
        if (Yes.Contains(normalized))
        {
            return true;
        }

        return No.Contains(normalized) ? false : null;
    }

    /// <summary>Whether a remark is only such a word as "planned", perhaps with a year or a quarter.</summary>
    public static bool SaysNotLive(string remark)
    {
        var words = Heading.SplitWords(remark).Where(word => !char.IsDigit(word[0]) && word is not ("LINK" or "CIRCUIT" or "FOR" or "Q"));
        return NeverLive.Contains(string.Concat(words));
    }

    /// <summary>Whether a remark has such a word among others, as "upgrade planned" does.</summary>
    public static bool MentionsNotLive(string remark) => Contains(Heading.SplitWords(remark), NeverLive);

    private static HashSet<string> Normalize(params string[] phrases) => [.. phrases.Select(Heading.Normalize)];

    private static bool StartsWith(string[] words, HashSet<string> phrases) =>
        Enumerable.Range(1, Math.Min(words.Length, MaxWordsInPhrase)).Any(count => phrases.Contains(string.Concat(words[..count])));

    private static bool Contains(string[] words, HashSet<string> phrases) =>
        Enumerable.Range(0, words.Length).Any(start => StartsWith(words[start..], phrases));
}
