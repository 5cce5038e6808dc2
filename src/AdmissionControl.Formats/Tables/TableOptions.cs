namespace AdmissionControl.Formats;

/// <summary>What the user has said about one file, where the file does not say it or says it in unknown words.</summary>
internal sealed record TableOptions
{
    public static TableOptions None { get; } = new();

    /// <summary>The heading or the number of each column that was named.</summary>
    public IReadOnlyDictionary<ColumnRole, string> Columns { get; init; } = new Dictionary<ColumnRole, string>();

    /// <summary>The unit of each column for which one was given.</summary>
    public IReadOnlyDictionary<ColumnRole, string> Units { get; init; } = new Dictionary<ColumnRole, string>();

    public string? Sheet { get; init; }

    /// <summary>The flag that sets <see cref="Sheet"/>, for messages.</summary>
    public string SheetFlag { get; init; } = "--sheet";

    /// <summary>The decimal mark of the columns whose own values do not show it.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The order of the dates in a column that does not show it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The statuses of the links to keep. If there are none, the usual words are understood.</summary>
    public IReadOnlyList<string> LiveStatuses { get; init; } = [];

    /// <summary>Which network to read from an RFC 8345 file that has several.</summary>
    public string? NetworkId { get; init; }

    /// <summary>How to combine the demands of one pair at different times.</summary>
    public SeriesRule? Series { get; init; }

    public static bool IsSameName(string name, string typed) =>
        NameForms.Canonical(name).Equals(NameForms.Canonical(typed), StringComparison.OrdinalIgnoreCase);

    public bool Names(ColumnRole role) => Columns.ContainsKey(role);

    public SpeedUnit? FindSpeedUnit(ColumnRole role) => SpeedUnit.ParseChosen(Units.GetValueOrDefault(role, ""));

    public TimeUnit? FindTimeUnit(ColumnRole role) => TimeUnit.Parse(Units.GetValueOrDefault(role, ""));

    /// <summary>
    /// Returns the columns that fit what the user named for a role: by heading, by heading without its unit, or by number.
    /// </summary>
    public List<int> FindNamed(ColumnRole role, Heading[] header)
    {
        if (!Columns.TryGetValue(role, out var typed))
        {
            return [];
        }

        var normalized = Heading.Normalize(typed);
        Predicate<int>[] tests =
        [
            column => header[column].Text == typed,
            column => normalized.Length > 0 && Heading.Normalize(header[column].Text) == normalized,
            column => normalized.Length > 0 && header[column].Name == normalized,
            column => $"{column + 1}" == typed,
        ];
        var columns = Enumerable.Range(0, header.Length).ToList();
        return tests.Select(columns.FindAll).FirstOrDefault(found => found.Count > 0) ?? [];
    }
}
