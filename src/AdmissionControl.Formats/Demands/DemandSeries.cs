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
        "UHRZEIT", "DATUM", "CLOCK", "POLLED", "STUNDE", "WOCHE", "MONAT", "JAHR", "JOUR", "MOIS", "FECHA", "HORA", "HEURE",
    ];

    // These make a time a length, or a fact about one order.
    private static readonly HashSet<string> OtherTimeWords =
    [
        "HOLDING", "HOLD", "DURATION", "TRIP", "RESPONSE", "CREATED", "UPDATED", "MODIFIED", "ORDER", "ORDERED", "INSTALL", "CONTRACT",
        "EXPIRY", "VALID", "SINCE", "DUE",
    ];

    private readonly InputTable _table;
    private readonly Func<string, int?> _findSite;
    private readonly ReadContext _context;
    private readonly List<int> _timeColumns;
    private readonly List<Demand> _untimed = [];

    // Where in that list the repeats of each pair are added up. It is -1 until the pair comes again.
    private readonly Dictionary<(string From, string To, bool HasUnit), int> _repeatPositions = [];
    private readonly Dictionary<(EndKey From, EndKey To), PairSeries> _seriesByPair = [];

    // A series has the same few names in millions of rows, so each is looked up once.
    private readonly Dictionary<string, EndKey> _keysByName = [];

    // Each time is kept once, however many pairs have it.
    private readonly Dictionary<string, int> _timeNumbers = [];

    /// <param name="otherColumns">The columns that hold neither an end nor the demand.</param>
    /// <param name="findSite">Gives the site that a name stands for, so that every spelling of a pair has one series.</param>
    public DemandSeries(InputTable table, IEnumerable<int> otherColumns, Func<string, int?> findSite, ReadContext context)
    {
        _table = table;
        _findSite = findSite;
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

    public void Add(Demand demand, TableRow row)
    {
        if (Rule == SeriesRule.Sum)
        {
            AddUntimed(demand);
            return;
        }

        var pair = (GetKey(demand.From), GetKey(demand.To));
        if (!_seriesByPair.TryGetValue(pair, out var series))
        {
            series = new PairSeries(demand);
            _seriesByPair.Add(pair, series);
        }

        var time = string.Join('\n', _timeColumns.Select(column => row[column]));
        _timeNumbers.TryAdd(time, _timeNumbers.Count);
        series.Add(_timeNumbers[time], demand.Traffic);
    }

    /// <summary>Returns the demands, with one for each pair if they are a series. Those of one pair at one time add up.</summary>
    public List<Demand> Combine()
    {
        if (Rule == SeriesRule.Sum)
        {
            return _untimed;
        }

        var mostTimes = _seriesByPair.Values.Select(series => series.TimeCount).DefaultIfEmpty().Max();
        if (mostTimes > 1)
        {
            var taken = Rule == SeriesRule.Peak ? "peak" : "mean";
            _context.Notes.Add($"Took each pair's {taken} over a series of up to {mostTimes:N0} times; {Flag} chooses mean, peak or sum");
        }

        return [.. _seriesByPair.Values.Select(series => series.ToDemand(Rule))];
    }

    /// <summary>Says where the times came from, for the report.</summary>
    public IEnumerable<string> Describe() => Rule == SeriesRule.Sum ? [] : [$"time from {_table.ListHeadings(_timeColumns)}"];

    /// <summary>Keeps a pair's first row and the sum of its others, so that the report can still say that the pair is repeated.</summary>
    private void AddUntimed(Demand demand)
    {
        var pair = (demand.From, demand.To, demand.Traffic.HasUnit);
        var isRepeat = _repeatPositions.TryGetValue(pair, out var position);
        if (!isRepeat || position < 0)
        {
            _repeatPositions[pair] = isRepeat ? _untimed.Count : -1;
            _untimed.Add(demand);
            return;
        }

        var sum = _untimed[position].Traffic.Value + demand.Traffic.Value;
        _untimed[position] = _untimed[position] with { Traffic = demand.Traffic with { Value = sum } };
    }

    private EndKey GetKey(string name)
    {
        if (!_keysByName.TryGetValue(name, out var key))
        {
            var site = _findSite(name);
            key = new EndKey(site, site is null ? NameForms.Canonical(name) : null);
            _keysByName.Add(name, key);
        }

        return key;
    }

    private static bool HoldsTimes(Heading heading, IEnumerable<string> sample)
    {
        // "Busy hour traffic" is no time.
        if (heading.HasAnyWord(OtherTimeWords) || heading.Name is "STARTDATE" or "ENDDATE" || DemandColumns.IsCandidate(heading))
        {
            return false;
        }

        var texts = sample.Where(text => text.Length > 0).ToList();
        return heading.HasAnyWord(TimeWords) || (texts.Count > 0 && texts.TrueForAll(IsDateOrTime));
    }

    private static bool IsDateOrTime(string text) =>
        PartialTime().IsMatch(text) || Timestamps.ParseSeconds(text, DateOrder.DayFirst) is not null;

    // A time of day, perhaps after a date with a short year; or a month such as 2030-01.
    [GeneratedRegex(@"\A(([0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{2} )?[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?( ?[AP]M)?|20[0-9]{2}-[01][0-9])\z")]
    private static partial Regex PartialTime();

    /// <summary>One end of a pair. A name that is no site's keeps a series of its own, so that it is reported later.</summary>
    private readonly record struct EndKey(int? Site, string? UnknownName);

    /// <summary>The traffic of one pair at each time.</summary>
    private sealed class PairSeries(Demand first)
    {
        private readonly Dictionary<int, double> _totalByTime = [];
        private bool _hasUnit;

        public int TimeCount => _totalByTime.Count;

        public void Add(int time, Speed traffic)
        {
            _totalByTime[time] = _totalByTime.GetValueOrDefault(time) + traffic.Value;
            _hasUnit |= traffic.HasUnit;
        }

        public Demand ToDemand(SeriesRule rule)
        {
            var traffic = rule == SeriesRule.Peak ? _totalByTime.Values.Max() : _totalByTime.Values.Average();
            return first with { Traffic = new Speed(traffic, _hasUnit) };
        }
    }
}
