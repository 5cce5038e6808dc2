namespace AdmissionControl.Formats;

/// <summary>
/// Reads the metric, the length and the latency of each link. Of several columns for one, a row uses the first that it has.
/// </summary>
internal sealed class LinkMeasures
{
    private const string ExpectedLatency = "a latency such as 4, 4 ms or 250 us";
    private const int MaxColumns = 20;

    private static readonly string[] MetricNames = ["METRIC", "IGPMETRIC", "WEIGHT", "COST", "OSPFCOST", "ISISMETRIC", "TEMETRIC"];
    private static readonly string[] DistanceNames = ["DISTANCE", "DIST", "LENGTH", "CABLELENGTH", "FIBRELENGTH", "FIBERLENGTH", "KM"];

    private static readonly string[] LatencyNames =
        ["LATENCY", "DELAY", "LINKLATENCY", "LINKDELAY", "ONEWAYLATENCY", "ONEWAYDELAY", "PROPAGATIONLATENCY", "PROPAGATIONDELAY"];

    private readonly LinkTable _links;
    private readonly ReadContext _context;
    private readonly List<MeasureColumn> _metrics;
    private readonly List<MeasureColumn> _distances;
    private readonly List<MeasureColumn> _latencies;

    public LinkMeasures(LinkTable links, ReadContext context)
    {
        _links = links;
        _context = context;
        _metrics = FindColumns(ColumnRole.Metric, MetricNames, isUnit: _ => false);
        _distances = FindColumns(ColumnRole.Distance, DistanceNames, isUnit: text => Lengths.ParseUnit(text) is not null);
        _latencies = FindColumns(ColumnRole.Latency, LatencyNames, isUnit: text => ParseLatencyUnit(text) is not null);
    }

    private IEnumerable<MeasureColumn> AllColumns => _latencies.Concat(_distances).Concat(_metrics);

    // Routing by hops needs no lengths. So a length that is not a number counts as missing, and is reported only if it is needed.
    public double? ReadMetric(TableRow row) =>
        FindFilled(_metrics, row) is { } column ? Numbers.ParseAmount(ReadLength(column, row)) : null;

    /// <summary>Returns the length in kilometres.</summary>
    public double? ReadDistance(TableRow row)
    {
        if (FindFilled(_distances, row) is not { } column)
        {
            return null;
        }

        var unitText = column.FindUnit(row);
        var unit = unitText.Length == 0 ? 1 : Lengths.ParseUnit(unitText);
        return unit is null ? null : Lengths.ParseKilometres(ReadLength(column, row), unit.Value);
    }

    public LatencyAttribute? ReadLatency(TableRow row)
    {
        if (FindFilled(_latencies, row) is not { } column)
        {
            return null;
        }

        var cell = row.GetCell(column.Position);
        if (column.Marks.Normalize(cell) is not { } text)
        {
            return new LatencyAttribute(column.Heading.Text, Seconds: null, HasUnit: false, column.Marks.DescribeDoubt(cell));
        }

        // A latency of "4m" is a slip, and not four minutes.
        var unitText = column.FindUnit(row);
        var unit = unitText.Length == 0 ? TimeUnit.Millisecond : ParseLatencyUnit(unitText);
        var seconds = unit is null || text.EndsWith('m') ? null : Durations.ParseSeconds(text, unit);
        return new LatencyAttribute(
            column.Heading.Text,
            Seconds: seconds >= 0 ? seconds : null,
            HasUnit: unitText.Length > 0 || Numbers.Parse(text) is null,
            Problem: $"expected {ExpectedLatency}, but found {SafeText.Quote(cell.Text)}");
    }

    public void ReportMarks()
    {
        foreach (var column in AllColumns)
        {
            column.Marks.Report(column.Heading.Text, _context.Faults, _context.Notes);
        }
    }

    /// <summary>Says which columns were read, for the report.</summary>
    public IEnumerable<string> Describe() =>
        AllColumns
            .Where(column => _links.Table.Rows.Any(row => !Placeholders.IsNoValue(row[column.Position])))
            .Select(column => $"{column.Role.Name} from {column.Heading.Quoted}");

    private static TimeUnit? ParseLatencyUnit(string text) => TimeUnit.Parse(text) is { Seconds: 1 } unit ? unit : null;

    private static MeasureColumn? FindFilled(List<MeasureColumn> columns, TableRow row) =>
        columns.Find(column => !Placeholders.IsNoValue(row[column.Position]));

    private string ReadLength(MeasureColumn column, TableRow row)
    {
        var cell = row.GetCell(column.Position);
        if (column.Marks.Normalize(cell) is { } text)
        {
            return text;
        }

        _context.Faults.AddWarning(row.Line, SafeText.Shorten(column.Heading.Text), $"not read: {column.Marks.DescribeDoubt(cell)}");
        return "";
    }

    private List<MeasureColumn> FindColumns(ColumnRole role, string[] names, Func<string, bool> isUnit)
    {
        var table = _links.Table;
        if (table.FindNamed(role, _context.Options) is { } named)
        {
            var lastWord = table.Header[named].Words.LastOrDefault("");
            return [Open(role, named, headingUnit: isUnit(lastWord) ? lastWord : "")];
        }

        List<MeasureColumn> columns = [];
        foreach (var name in names)
        {
            foreach (var column in _links.ValueColumns)
            {
                var rest = table.Header[column].FindRestAfter(name);
                if (columns.Count < MaxColumns && rest is not null && (rest.Length == 0 || isUnit(rest)))
                {
                    columns.Add(Open(role, column, headingUnit: rest));
                }
            }
        }

        return columns;
    }

    private MeasureColumn Open(ColumnRole role, int column, string headingUnit)
    {
        var table = _links.Table;
        var heading = table.Header[column];
        var marks = new DecimalMarks(table.CellsOf(column), _context.Options) { AssumedMark = table.UsualDecimalMark };
        if (_context.Options.Units.TryGetValue(role, out var chosenUnit))
        {
            return new MeasureColumn(role, column, heading, marks, chosenUnit, UnitColumn: -1);
        }

        var unitColumn = _links.FindColumns([$"{heading.Name}UNIT", $"{heading.Name}UNITS"]).FirstOrDefault(-1);
        return new MeasureColumn(role, column, heading, marks, headingUnit, unitColumn);
    }

    /// <param name="Unit">The unit of bare numbers, or an empty string.</param>
    /// <param name="UnitColumn">The column that gives each row's unit, or -1.</param>
    private sealed record MeasureColumn(ColumnRole Role, int Position, Heading Heading, DecimalMarks Marks, string Unit, int UnitColumn)
    {
        public string FindUnit(TableRow row) => row[UnitColumn].Length > 0 ? row[UnitColumn] : Unit;
    }
}
