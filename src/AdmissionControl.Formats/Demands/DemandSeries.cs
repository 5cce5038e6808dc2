using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>
/// Collects the demands of a table. If it has a time, those of one pair are a series, which is averaged and not added up.
/// </summary>
internal sealed partial class DemandSeries
{
    public const string Flag = "--series";

    // A date and an hour may be two columns.
    private const int MaxTimeColumns = 6;

    private static readonly HashSet<string> TimeWords =
    [
        "TIME", "TIMESTAMP", "DATE", "DATETIME", "MINUTE", "HOUR", "DAY", "WEEKDAY", "WEEK", "MONTH", "QUARTER", "YEAR", "PERIOD",
        "INTERVAL", "SLOT", "TIMESLOT", "TIMESTEP", "STEP", "EPOCH", "TS", "T", "SAMPLE", "SNAPSHOT", "WHEN", "ZEIT", "ZEITPUNKT",
        "UHRZEIT", "DATUM", "FECHA", "HORA", "HEURE",
    ];

    // These make a time a length, or a fact about one order.
    private static readonly HashSet<string> OtherTimeWords =
    [
        "HOLDING", "HOLD", "DURATION", "TRIP", "RESPONSE", "CREATED", "UPDATED", "MODIFIED", "ORDER", "ORDERED", "INSTALL", "CONTRACT",
        "EXPIRY",
    ];

    private readonly InputTable _table;
    private readonly ReadContext _context;
    private readonly List<int> _timeColumns;
    private readonly List<(Demand Demand, string Time)> _samples = [];

    /// <param name="otherColumns">The columns that hold neither an end nor the demand.</param>
    public DemandSeries(InputTable table, IEnumerable<int> otherColumns, ReadContext context)
    {
        _table = table;
        _context = context;
        if (table.FindNamed(ColumnRole.Time, context.Options) is { } named)
        {
            _timeColumns = [named];
            return;
        }

        var sample = table.TakeSample();
        var timeColumns = otherColumns.Where(column => HoldsTimes(table.Header[column], sample.Select(row => row[column])));
        _timeColumns = [.. timeColumns.Take(MaxTimeColumns)];
        if (_timeColumns.Count == 0 && context.Options.Series is SeriesRule.Mean or SeriesRule.Peak)
        {
            throw new SyntaxException(table.HeaderLine, $"{Flag}: no column holds a time; name one with {ColumnRole.Time.ColumnFlag}");
        }
    }

    private SeriesRule Rule => _timeColumns.Count == 0 ? SeriesRule.Sum : _context.Options.Series ?? SeriesRule.Mean;

    public bool IsTimeColumn(int column) => _timeColumns.Contains(column);

    public void Add(Demand demand, TableRow row) => _samples.Add((demand, string.Join('\n', _timeColumns.Select(column => row[column]))));

    /// <summary>Returns the demands, with one for each pair if they are a series. Those of one pair at one time add up.</summary>
    public List<Demand> Combine()
    {
        if (Rule == SeriesRule.Sum)
        {
            return _samples.ConvertAll(sample => sample.Demand);
        }

        List<Demand> demands = [];
        var mostTimes = 0;
        foreach (var pair in _samples.GroupBy(sample => (NameForms.Canonical(sample.Demand.From), NameForms.Canonical(sample.Demand.To))))
        {
            var totals = pair.GroupBy(sample => sample.Time, sample => sample.Demand.Traffic.Value).Select(values => values.Sum()).ToList();
            var traffic = Rule == SeriesRule.Peak ? totals.Max() : totals.Average();
            var hasUnit = pair.Any(sample => sample.Demand.Traffic.HasUnit);
            demands.Add(pair.First().Demand with { Traffic = new Speed(traffic, hasUnit) });
            mostTimes = Math.Max(mostTimes, totals.Count);
        }

        if (mostTimes > 1)
        {
            var taken = Rule == SeriesRule.Peak ? "peak" : "mean";
            _context.Notes.Add($"Took each pair's {taken} over a series of up to {mostTimes:N0} times; {Flag} chooses mean, peak or sum");
        }

        return demands;
    }

    /// <summary>Says where the times came from, for the report.</summary>
    public IEnumerable<string> Describe() => Rule == SeriesRule.Sum ? [] : [$"time from {_table.ListHeadings(_timeColumns)}"];

    private static bool HoldsTimes(Heading heading, IEnumerable<string> sample)
    {
        // "Busy hour traffic" is no time.
        if (heading.HasAnyWord(OtherTimeWords) || DemandColumns.IsCandidate(heading))
        {
            return false;
        }

        var texts = sample.Where(text => text.Length > 0).ToList();
        return heading.HasAnyWord(TimeWords) || (texts.Count > 0 && texts.TrueForAll(IsDateOrTime));
    }

    private static bool IsDateOrTime(string text) =>
        TimeOfDay().IsMatch(text) || Timestamps.ParseSeconds(text, DateOrder.DayFirst) is not null;

    [GeneratedRegex(@"\A[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?\z")]
    private static partial Regex TimeOfDay();
}
