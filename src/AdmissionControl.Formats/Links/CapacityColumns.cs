namespace AdmissionControl.Formats;

/// <summary>Chooses the column that holds the capacities. Where several could, it chooses only if the choice is clear.</summary>
internal sealed class CapacityColumns(LinkTable links, TableOptions options, FaultList faults)
{
    /// <summary>The Internet Topology Zoo works this attribute out from a link's label.</summary>
    public const string ZooSpeedName = "LINKSPEEDRAW";

    // Each candidate is read in full, so their number is limited.
    private const int MaxCandidates = 20;

    private static readonly HashSet<string> PlainNames = [ZooSpeedName, "LINKCAPACITY", .. SpeedWords.Capacity];

    // "Current Mbps" is what a link carries, although "current capacity" is not.
    private static readonly HashSet<string> UseBesideUnit = ["CURRENT", "ACTUAL", "NOW", "OUT", "LAST", "VALUE"];

    // Names that imply their unit: the Zoo's, and those of SNMP's interface table.
    private static readonly Dictionary<string, ColumnUnit> UnitsByName = new()
    {
        [ZooSpeedName] = new(SpeedUnit.Parse("bit/s"), "as the Topology Zoo has it"),
        ["IFSPEED"] = new(SpeedUnit.Parse("bit/s"), "as SNMP has it"),
        ["IFHIGHSPEED"] = new(SpeedUnit.Parse("Mbit/s"), "as SNMP has it"),
    };

    private readonly InputTable _table = links.Table;

    /// <summary>Whether a heading has a word for a capacity, and none that makes it something else.</summary>
    public static bool IsNamedAsCapacity(Heading heading)
    {
        if (IsSomethingElse(heading))
        {
            return false;
        }

        if (heading.HasAnyWord(SpeedWords.Capacity) || heading.HasAnyWord(SpeedWords.Bandwidth))
        {
            return true;
        }

        var hasRateWord = heading.HasAnyWord(SpeedWords.Rate) || heading.HasAnyWord(SpeedWords.Commitment);
        return hasRateWord && (heading.Unit is not null || HasOnlyKnownWords(heading));
    }

    /// <summary>Whether a heading could be taken for a capacity, but speaks of use or of what is left.</summary>
    public static bool IsNamedAsUse(Heading heading) =>
        heading.HasAnyWord(SpeedWords.Use) && (heading.Unit is not null || heading.Words.Any(SpeedWords.NamesSpeed));

    /// <summary>Returns the columns to read, of which each row uses the first that it has. There are several only if they agree.</summary>
    /// <exception cref="SyntaxException">Several columns could hold the capacity, and they disagree.</exception>
    public List<AmountColumn> Choose()
    {
        if (_table.FindNamed(ColumnRole.Capacity, options) is { } named)
        {
            return [Open(named)];
        }

        var candidates = FindCandidates();
        if (FindDisagreement(candidates) is not { } row)
        {
            return candidates;
        }

        if (FindClearChoice(candidates) is { } choice)
        {
            WarnOfLowerColumns(choice, candidates);
            return [choice];
        }

        var differing = candidates.FindAll(column => column.HasValue(row));
        var names = SafeText.QuoteList(differing.Select(column => column.Heading.Text));
        var values = SafeText.QuoteList(differing.Select(column => column.GetText(row)));
        throw new SyntaxException(
            row.Line,
            $"the columns {names} could each be the capacity, and here they have {values}; "
            + $"name one with {ColumnRole.Capacity.ColumnFlag}");
    }

    private static bool IsSomethingElse(Heading heading) =>
        heading.HasAnyWord(SpeedWords.Use)
        || heading.HasAnyWord(SpeedWords.Unrelated)
        || heading.Text.Contains('%', StringComparison.Ordinal);

    private static bool HasOnlyKnownWords(Heading heading) =>
        heading.Words.All(word => SpeedWords.NamesSpeed(word) || SpeedWords.Commitment.Contains(word) || SpeedWords.Neutral.Contains(word));

    private static bool HasUnitAlone(Heading heading) =>
        heading.Unit is not null && !IsSomethingElse(heading) && !heading.HasAnyWord(UseBesideUnit);

    /// <summary>A column that is simply called the capacity is that, unless a contract limits the link to some other rate.</summary>
    private static AmountColumn? FindClearChoice(List<AmountColumn> candidates)
    {
        if (candidates.Exists(column => column.Heading.HasAnyWord(SpeedWords.Commitment)))
        {
            return null;
        }

        var plain = candidates.FindAll(column => PlainNames.Contains(column.Heading.Name));
        if (plain.Count == 0)
        {
            plain = candidates.FindAll(column => column.Heading.HasAnyWord(SpeedWords.Capacity));
        }

        return plain is [var only] && (PlainNames.Contains(only.Heading.Name) || HasOnlyKnownWords(only.Heading)) ? only : null;
    }

    private static bool Agree(AmountColumn first, AmountColumn second, TableRow row)
    {
        if (first.TryRead(row) is { } firstAmount && second.TryRead(row) is { } secondAmount)
        {
            return firstAmount.Value == secondAmount.Value;
        }

        return first.GetText(row) == second.GetText(row) && first.Heading.Unit == second.Heading.Unit;
    }

    /// <summary>A column that was passed over may be the true limit if it is lower.</summary>
    private void WarnOfLowerColumns(AmountColumn choice, List<AmountColumn> candidates)
    {
        foreach (var other in candidates.Where(column => column != choice))
        {
            if (_table.Rows.FirstOrDefault(row => other.TryRead(row)?.Value < choice.TryRead(row)?.Value) is { } row)
            {
                var cause = $"{SafeText.Quote(other.GetText(row))} is below the capacity under {choice.Heading.Quoted}, which is read";
                faults.AddWarning(row.Line, SafeText.Shorten(other.Heading.Text), $"{cause}; {ColumnRole.Capacity.ColumnFlag} chooses");
            }
        }
    }

    private List<AmountColumn> FindCandidates()
    {
        var columns = FindFilled(IsNamedAsCapacity);
        if (columns.Count > 1)
        {
            // "Speed" may hold only "auto", and "Rate" only "flat".
            var numeric = columns.FindAll(column => _table.Rows.Any(row => IsSpeedOrNumber(row[column])));
            columns = numeric.Count > 0 ? numeric : columns;
        }

        if (columns.Count == 0 && FindFilled(HasUnitAlone) is [_, ..] withUnit)
        {
            // "Mbps" may be the traffic on a link whose speed stands under some other word.
            columns = [.. withUnit.Union(FindColumnsOfSpeeds())];
        }

        var ordered = columns.OrderByDescending(column => _table.Header[column].Name == ZooSpeedName);
        return [.. ordered.Select(Open)];

        static bool IsSpeedOrNumber(string text) => text.Any(char.IsAsciiDigit) || SpeedParser.Parse(text) is not null;
    }

    private List<int> FindFilled(Func<Heading, bool> isWanted)
    {
        var columns = links.ValueColumns.Where(column => isWanted(_table.Header[column])).ToList();
        if (columns.Count > MaxCandidates)
        {
            var message = $"{columns.Count:N0} columns could be the capacity; name one with {ColumnRole.Capacity.ColumnFlag}";
            throw new SyntaxException(_table.HeaderLine, message);
        }

        return columns.FindAll(column => _table.Rows.Any(row => !Placeholders.IsNoValue(row[column])));
    }

    private IEnumerable<int> FindColumnsOfSpeeds()
    {
        var sample = _table.TakeSample();
        return links.ValueColumns
            .Where(column => !IsSomethingElse(_table.Header[column]))
            .Where(column => sample.TrueForAll(row => LabelSpeeds.IsSurelySpeed(row[column])))
            .Take(MaxCandidates);
    }

    /// <summary>Returns the first row in which two of the columns have different values.</summary>
    private TableRow? FindDisagreement(List<AmountColumn> candidates)
    {
        if (candidates.Count < 2)
        {
            return null;
        }

        return _table.Rows.FirstOrDefault(row =>
        {
            var filled = candidates.FindAll(column => column.HasValue(row));
            return !filled.Skip(1).All(column => Agree(filled[0], column, row));
        });
    }

    private AmountColumn Open(int column)
    {
        var heading = _table.Header[column];
        var unitByFormat = links.UnitsByFormat.GetValueOrDefault(heading.Text) ?? UnitsByName.GetValueOrDefault(heading.Name);
        return new AmountColumn(_table, column, ColumnRole.Capacity, options, unitByFormat);
    }
}
