using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the cells of a trace that describe a request by its ends.</summary>
internal sealed class TracedRouteReader(CsvTable table, Model model, FaultList faults)
{
    private static readonly CsvColumn SourceColumn = new("source", "from");
    private static readonly CsvColumn TargetColumn = new("target", "to", "destination");
    private static readonly CsvColumn BandwidthColumn = new("bandwidth", "size") { MayStateSpeedUnit = true };
    private static readonly CsvColumn ClassColumn = new("class", "service class");

    private readonly int _sourcePosition = SourceColumn.FindIn(table.Header);
    private readonly int _targetPosition = TargetColumn.FindIn(table.Header);
    private readonly int _bandwidthPosition = BandwidthColumn.FindIn(table.Header);
    private readonly int _classPosition = ClassColumn.FindIn(table.Header);

    // The unit that the heading of the bandwidth states, in Mbit/s, if it states one.
    private readonly double? _headingUnit = Heading.Parse(table.Header.ElementAtOrDefault(BandwidthColumn.FindIn(table.Header)) ?? "").Unit;

    /// <summary>The columns that a table of such requests must have.</summary>
    public static CsvColumn[] Columns => [SourceColumn, TargetColumn, BandwidthColumn];

    /// <summary>Whether the table has those columns, and the model has nodes for them to name.</summary>
    public bool IsUsable => _sourcePosition >= 0 && _targetPosition >= 0 && _bandwidthPosition >= 0 && !model.Graph.IsEmpty;

    /// <summary>Reads a row. A faulty cell is reported, and the request is then of no use.</summary>
    public RouteRequest Read(CsvRow row)
    {
        var source = ReadNode(row[_sourcePosition], row.Line, SourceColumn);
        var target = ReadNode(row[_targetPosition], row.Line, TargetColumn);
        if (source >= 0 && source == target)
        {
            faults.AddError(row.Line, TargetColumn.Name, $"the request starts and ends at {SafeText.Quote(row[_targetPosition])}");
        }

        var className = _classPosition >= 0 ? row[_classPosition] : "";
        return new RouteRequest(source, target, ReadBandwidth(row[_bandwidthPosition], row.Line), ReadClass(className, row.Line));
    }

    private int ReadNode(string cell, int line, CsvColumn column)
    {
        var node = model.Graph.FindNode(cell);
        if (node < 0)
        {
            faults.AddError(line, column.Name, $"the plan has no node {SafeText.Quote(cell)}{faults.Suggest(cell, model.Graph.Nodes)}");
        }

        return node;
    }

    /// <summary>A request that names no class gets the first.</summary>
    private int ReadClass(string cell, int line)
    {
        var position = cell.Length == 0 ? 0 : model.Routing.FindClass(cell);
        if (position < 0)
        {
            var suggestion = faults.Suggest(cell, model.Routing.Classes.Select(serviceClass => serviceClass.Name));
            faults.AddError(line, ClassColumn.Name, $"the plan has no class {SafeText.Quote(cell)}{suggestion}");
        }

        return position;
    }

    private long ReadBandwidth(string cell, int line)
    {
        if (_headingUnit is not null && !SpeedUnits.IsUnitOfSpeed(model.Routing.Unit))
        {
            faults.AddError(line, BandwidthColumn.Name, "the heading states a unit, but the model has no unit of speed to convert it to");
            return 0;
        }

        var units = ConvertToUnits(table.NumberFormat.Normalize(cell));
        if (units is >= 1 and <= long.MaxValue && decimal.IsInteger(units.Value))
        {
            return (long)units;
        }

        var expected = "a whole number of units, from 1";
        if (SpeedUnits.IsUnitOfSpeed(model.Routing.Unit))
        {
            expected = $"a whole number of {model.Routing.Unit} from 1, or a speed that is one, such as 2.5G";
        }

        faults.AddError(line, BandwidthColumn.Name, CsvNumberFormat.DescribeError(expected, cell));
        return 0;
    }

    /// <summary>A cell's own unit counts first, then that of the heading, and then that of the model.</summary>
    private decimal? ConvertToUnits(string text)
    {
        if (Numbers.ParseDecimal(text) is not { } number)
        {
            return SpeedUnits.Convert(text, model.Routing.Unit);
        }

        if (_headingUnit is not { } megabits)
        {
            return number;
        }

        return SpeedUnits.Convert(number, (decimal)megabits, model.Routing.Unit);
    }
}
