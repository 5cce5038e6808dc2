namespace AdmissionControl.Formats;

/// <summary>Chooses the column of a list that holds the demands. Where several could, it chooses only if the choice is clear.</summary>
internal static class DemandColumns
{
    private static readonly HashSet<string> TrafficWords =
        ["DEMAND", "DEMANDS", "DEMANDVALUE", "TRAFFIC", "LOAD", "THROUGHPUT", "VOLUME", "VERKEHR", "BEDARF", "TRAFIC", "TRAFICO"];

    private static readonly HashSet<string> VagueNames = ["VALUE", "AMOUNT", "RATE", "FLOW", "PEAK", "MEAN", "AVERAGE", "AVG"];

    // A demand is a forecast, so it may be planned.
    private static readonly HashSet<string> OtherWords = ["CLASS", "TYPE", "SPEED", .. SpeedWords.Unrelated.Except(["PLANNED", "FUTURE"])];

    // In order of preference.
    private static readonly string[] PlainNames = ["DEMAND", "TRAFFIC"];

    public static bool IsNamedAsTraffic(Heading heading) => heading.HasAnyWord(TrafficWords) || heading.HasAnyWord(SpeedWords.Use);

    public static bool IsCandidate(Heading heading)
    {
        var isSomethingElse = heading.HasAnyWord(SpeedWords.Capacity)
            || heading.HasAnyWord(OtherWords)
            || heading.Text.Contains('%', StringComparison.Ordinal);
        if (isSomethingElse)
        {
            return false;
        }

        return heading.Unit is not null
            || heading.HasAnyWord(TrafficWords)
            || heading.HasAnyWord(SpeedWords.Bandwidth)
            || VagueNames.Contains(heading.Name);
    }

    /// <exception cref="SyntaxException">Several columns could hold the demands.</exception>
    public static int Choose(InputTable table, EndColumns ends, TableOptions options)
    {
        if (table.FindNamed(ColumnRole.Demand, options) is { } named)
        {
            return named;
        }

        var header = table.Header;
        var sample = table.TakeSample();
        var candidates = table.AllColumns.Where(column => !ends.Contains(column) && IsCandidate(header[column])).ToList();

        // Each step keeps the better candidates, if there are any.
        Predicate<int>[] preferences =
        [
            column => sample.Exists(row => row[column].Any(char.IsAsciiDigit)),
            column => header[column].Unit?.Kind != UnitKind.Volume,
            column => header[column].Name == PlainNames[0],
            column => header[column].Name == PlainNames[1],
            column => header[column].Unit is not null || !VagueNames.Contains(header[column].Name),
        ];
        foreach (var preference in preferences)
        {
            var preferred = candidates.FindAll(preference);
            candidates = preferred.Count > 0 ? preferred : candidates;
        }

        if (candidates is [var only])
        {
            return only;
        }

        var names = table.ListHeadings(candidates.Count > 0 ? candidates : table.AllColumns);
        throw new SyntaxException(
            table.HeaderLine, $"the columns {names} could each be the demand; name one with {ColumnRole.Demand.ColumnFlag}");
    }
}
