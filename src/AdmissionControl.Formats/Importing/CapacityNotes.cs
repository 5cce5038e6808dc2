namespace AdmissionControl.Formats;

/// <summary>Reports the capacities that are missing, and notes those that were assumed or read from text.</summary>
internal sealed class CapacityNotes(SiteIndex sites, ImportOptions options, FaultList faults, ImportNotes notes)
{
    // The user needs to see more of the missing and the interpreted capacities than of other things.
    private const int MaxCapacitiesListed = 20;

    /// <summary>Links with no capacity are a note if <c>--capacity</c> was given, and an error if it was not.</summary>
    /// <param name="hint">Where else the capacities may be. It may be empty.</param>
    public void ReportMissing(List<ResolvedLink> links, string hint)
    {
        var missing = links.Where(item => item.Link.Capacity is null).Select(FormatLink).ToList();
        if (options.Capacity is { } assumed)
        {
            notes.AddList($"Assumed --capacity {assumed.Value} for links that have none", missing);
            if (missing.Count == 0)
            {
                notes.Add("Ignored --capacity: every link has its own");
            }
        }
        else if (missing.Count > 0)
        {
            var names = ImportNotes.FormatList(missing, MaxCapacitiesListed);
            var advice = "Give them one with --capacity, such as --capacity 10G";
            if (hint.Length > 0 && missing.Count == links.Count)
            {
                advice += $". {hint}";
            }

            faults.AddFileError($"no capacity is known for {missing.Count:N0} of {links.Count:N0} links: {names}. {advice}");
        }
    }

    public void NoteInterpreted(List<ResolvedLink> links, bool hasUnit)
    {
        List<string> readFromText = [];
        foreach (var (_, link) in links)
        {
            if (link.Capacity is { SourceText: { } text } speed && !IsPlainSpeed(speed))
            {
                readFromText.Add($"{SafeText.Quote(text)} as {speed.Value:0.######}");
            }
        }

        notes.AddList(hasUnit ? "Read speeds from text, in Mbit/s" : "Read speeds from text", readFromText, MaxCapacitiesListed);
        if (hasUnit)
        {
            var unitless = links.Where(item => item.Link.Capacity is { HasUnit: false });
            notes.AddList("Assumed Mbit/s for capacities with no unit", unitless.Select(FormatLink));
        }
    }

    /// <summary>Nobody needs to be told what 10G was read as.</summary>
    private static bool IsPlainSpeed(Amount speed) =>
        speed.Reading is { IsExact: true, IsBundle: false, IsUpperBound: false } && char.IsAsciiDigit(speed.SourceText![0]);

    private string FormatLink(ResolvedLink link) => sites.FormatUndirected(link.Ends);
}
