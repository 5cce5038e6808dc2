using System.Text.RegularExpressions;

namespace AdmissionControl.Formats;

/// <summary>Reads each link's capacity from its column, or else from its label, and warns of a reading that may be wrong.</summary>
internal sealed partial class CapacityReader
{
    private readonly LinkTable _links;
    private readonly ReadContext _context;
    private readonly List<AmountColumn> _columns;
    private readonly LabelSpeeds _labels;

    // The columns that some capacity was read from, and whether they had a number with no unit of its own.
    private readonly Dictionary<AmountColumn, bool> _hadBareNumber = [];
    private readonly HashSet<Heading> _labelsRead = [];
    private readonly SpeedDoubts _doubts = SpeedDoubts.ForCapacities();

    /// <exception cref="SyntaxException">It is not clear which column holds the capacities.</exception>
    public CapacityReader(LinkTable links, ReadContext context)
    {
        _links = links;
        _context = context;
        _columns = new CapacityColumns(links, context.Options, context.Faults).Choose();
        _labels = new LabelSpeeds(links);
    }

    /// <summary>Returns null if the link has no capacity, or after reporting a faulty one.</summary>
    public Amount? Read(TableRow row)
    {
        if (_columns.Find(column => column.HasValue(row)) is not { } source)
        {
            return _context.Options.Names(ColumnRole.Capacity) ? null : Accept(_labels.Find(row), row);
        }

        if (source.Read(row, _context.Faults) is not { } amount)
        {
            return null;
        }

        _hadBareNumber[source] = _hadBareNumber.GetValueOrDefault(source) || amount.Reading is null;
        if (source.Heading.Name == CapacityColumns.ZooSpeedName && !_context.Options.Names(ColumnRole.Capacity))
        {
            return CheckAgainstLabel(amount, source.Heading, row);
        }

        if (source.Heading.Name == "IFSPEED" && source.GetText(row) == $"{uint.MaxValue}")
        {
            _context.Faults.AddError(row.Line, source.Heading.Text, "this is what SNMP gives for any faster link; export ifHighSpeed");
        }

        if (amount.Reading is { IsLowestOfSeveral: false } reading && MayChangeSpeed().IsMatch(reading.OtherText))
        {
            WarnOnce(amount, source.Heading, row, $"has more in it than was understood, and is read as {SpeedDoubts.Format(amount)}");
        }

        return amount;
    }

    /// <summary>Says how ambiguous numbers and unknown units were read. Call it after the rows have been read.</summary>
    public void ReportAssumptions() => _columns.ForEach(column => column.ReportAssumptions(_context.Faults, _context.Notes));

    /// <summary>Says where the capacities came from, for the report.</summary>
    public IEnumerable<string> Describe() =>
        _hadBareNumber
            .Select(entry => $"capacity from {entry.Key.Heading.Quoted}{entry.Key.DescribeUnit(hadBareNumber: entry.Value)}")
            .Concat(_labelsRead.Select(heading => $"capacity from the text of {heading.Quoted}"));

    /// <summary>Returns a sentence on where else the capacities may be, or an empty string if a column was found.</summary>
    public string SuggestColumns()
    {
        var table = _links.Table;
        if (_columns.Count > 0 || !_links.ValueColumns.Any())
        {
            return "";
        }

        var flag = ColumnRole.Capacity.ColumnFlag;
        if (_links.ValueColumns.Where(column => CapacityColumns.IsNamedAsUse(table.Header[column])).ToList() is [_, ..] uses)
        {
            return $"Not read, as a measure of use and not of capacity: {table.ListHeadings(uses)}; {flag} reads one all the same";
        }

        return $"If one of {table.ListHeadings(_links.ValueColumns)} holds the capacities, name it with {flag}";
    }

    [GeneratedRegex(@"[0-9+]|\b(half|quarter|fraction|part|shared|not|no|dual|double|twice|two|three|four)", RegexOptions.IgnoreCase)]
    private static partial Regex MayChangeSpeed();

    private Amount? Accept((Amount Amount, Heading Heading)? label, TableRow row)
    {
        if (label is not var (amount, heading))
        {
            return null;
        }

        _labelsRead.Add(heading);
        _doubts.Warn(amount, heading, row, _context.Faults);
        return amount;
    }

    /// <summary>The Zoo's number misses the count of a bundle, and takes the highest of a range. The label is what its map says.</summary>
    private Amount CheckAgainstLabel(Amount raw, Heading rawHeading, TableRow row)
    {
        if (_labels.Find(row) is not var (label, heading))
        {
            return raw;
        }

        // A label of OC-48 and a number of 2.5G agree.
        if (Math.Abs(label.Value - raw.Value) <= raw.Value / 100)
        {
            if (label.Reading is { IsUpperBound: true })
            {
                WarnOnce(label, heading, row, _doubts.DescribeUpperBound(label));
            }

            return raw;
        }

        var trustsLabel = label.Value < raw.Value || label.Reading!.IsBundle;
        var read = SpeedDoubts.Format(trustsLabel ? label : raw);
        WarnOnce(label, heading, row, $"disagrees with the {SpeedDoubts.Format(raw)} of {rawHeading.Quoted}; the link is given {read}");
        return trustsLabel ? Accept((label, heading), row)! : raw;
    }

    private void WarnOnce(Amount amount, Heading heading, TableRow row, string doubt) =>
        _doubts.WarnOnce(amount, heading, row, doubt, _context.Faults);
}
