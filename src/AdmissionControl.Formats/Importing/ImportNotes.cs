namespace AdmissionControl.Formats;

/// <summary>Collects the lines of an import's report that say what was merged, assumed or dropped. Each kind gets one line.</summary>
internal sealed class ImportNotes
{
    private const int DefaultMaxListed = 5;

    private readonly List<string> _lines = [];

    public IReadOnlyList<string> Lines => _lines;

    /// <summary>Joins the first few distinct items with commas, and says how many more there are.</summary>
    public static string FormatList(IEnumerable<string> items, int maxListed = DefaultMaxListed)
    {
        var distinct = items.Distinct().ToList();
        var text = string.Join(", ", distinct.Take(maxListed).Select(SafeText.Shorten));
        if (distinct.Count > maxListed)
        {
            text += $", and {distinct.Count - maxListed:N0} more";
        }

        return text;
    }

    public void Add(string line) => _lines.Add(line);

    /// <summary>Adds a line that counts the items, including repeats, and lists the first few. Adds nothing if there are none.</summary>
    public void AddList(string description, IEnumerable<string> items, int maxListed = DefaultMaxListed)
    {
        var all = items.ToList();
        if (all.Count > 0)
        {
            _lines.Add($"{description} ({all.Count:N0}): {FormatList(all, maxListed)}");
        }
    }
}
