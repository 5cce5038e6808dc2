namespace AdmissionControl.Formats;

/// <summary>A column to look for in the header of a trace.</summary>
/// <param name="Names">Its headings, in order of preference. Messages use the first.</param>
internal sealed record TraceColumn(ColumnRole Role, params string[] Names)
{
    // What may follow the name of a time, besides its unit, as in "Timestamp (UTC)" or "time_epoch_ms".
    private static readonly string[] TimeQualifiers =
        ["UTC", "GMT", "ISO8601", "ISO", "UNIXEPOCH", "SINCEEPOCH", "UNIX", "EPOCH", "SINCESTART"];

    public static TraceColumn Time { get; } = new(
        ColumnRole.Time,
        ["time", "timestamp", "arrival time", "arrival", "start time", "start", "date time", "date", "ts", "epoch", "unix time", "t"]);

    public static TraceColumn Duration { get; } = new(ColumnRole.Duration, "duration", "holding time", "hold time", "lifetime");

    public static TraceColumn RequestType { get; } = new(ColumnRole.RequestType, "request type", "type");

    public static TraceColumn Source { get; } = new(ColumnRole.Source, "source", "from");

    public static TraceColumn Target { get; } = new(ColumnRole.Target, "target", "to", "destination");

    public static TraceColumn Bandwidth { get; } = new(ColumnRole.Bandwidth, "bandwidth", "size", "bw", "bit rate", "rate");

    public static TraceColumn Class { get; } = new(ColumnRole.Class, "class", "service class");

    public string Name => Names[0];

    private bool HoldsTime => Role == ColumnRole.Time || Role == ColumnRole.Duration;

    /// <summary>Returns the position of this column in a header, or -1 if it is not there.</summary>
    public int FindIn(Heading[] header, TableOptions options)
    {
        if (options.Names(Role))
        {
            return options.FindNamed(Role, header).FirstOrDefault(-1);
        }

        var positions = Names.Select(Heading.Normalize).Select(name => Array.FindIndex(header, heading => Matches(heading, name)));
        var position = positions.FirstOrDefault(position => position >= 0, -1);
        if (position < 0 && Role == ColumnRole.Source)
        {
            return Array.FindIndex(header, EndColumns.NamesSource);
        }

        if (position < 0 && Role == ColumnRole.Target)
        {
            return Array.FindIndex(header, EndColumns.NamesTarget);
        }

        return position;
    }

    /// <summary>Returns the unit of a column of times: the user's, or else the one that its heading states.</summary>
    public TimeUnit? FindTimeUnit(Heading heading, TableOptions options)
    {
        var units = Names.Select(name => TimeUnit.Parse(FindUnitText(heading, Heading.Normalize(name)) ?? ""));
        var headingUnit = units.FirstOrDefault(unit => unit is not null) ?? TimeUnit.Parse(heading.Words.LastOrDefault(""));
        return options.FindTimeUnit(Role) ?? headingUnit;
    }

    /// <summary>Returns what follows the name and its qualifiers, or null if the heading does not start with the name.</summary>
    private static string? FindUnitText(Heading heading, string name) =>
        TimeQualifiers.Aggregate(heading.FindRestAfter(name), (rest, qualifier) => rest?.Replace(qualifier, "", StringComparison.Ordinal));

    private bool Matches(Heading heading, string name)
    {
        if (!HoldsTime)
        {
            return heading.Name == name && (heading.Unit is null || Role == ColumnRole.Bandwidth);
        }

        return FindUnitText(heading, name) is { } unit && (unit.Length == 0 || TimeUnit.Parse(unit) is not null);
    }
}
