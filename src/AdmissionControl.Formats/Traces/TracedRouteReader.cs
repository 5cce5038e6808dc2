using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads the cells of a trace that describe a request by its ends.</summary>
internal sealed class TracedRouteReader(InputTable table, Model model, TableOptions options, FaultList faults)
{
    private readonly int _sourcePosition = TraceColumn.Source.FindIn(table.Header, options);
    private readonly int _targetPosition = TraceColumn.Target.FindIn(table.Header, options);
    private readonly int _classPosition = TraceColumn.Class.FindIn(table.Header, options);
    private readonly AmountColumn _bandwidths =
        new(table, TraceColumn.Bandwidth.FindIn(table.Header, options), ColumnRole.Bandwidth, options);
    private readonly NameIndex _nodeNames = new(model.Graph.Nodes);
    private readonly NameIndex _classNames = new(model.Routing.Classes.Select(serviceClass => serviceClass.Name));
    private readonly decimal? _bitsPerUnit = SpeedUnits.BitsPerSecondOf(model.Routing.Unit);

    /// <summary>The columns that a table of such requests must have.</summary>
    public static TraceColumn[] Columns => [TraceColumn.Source, TraceColumn.Target, TraceColumn.Bandwidth];

    /// <summary>Returns null unless the table has those columns, and the model has nodes for them to name.</summary>
    public static TracedRouteReader? Create(InputTable table, Model model, TableOptions options, FaultList faults)
    {
        var isUsable = !model.Graph.IsEmpty && Columns.All(column => column.FindIn(table.Header, options) >= 0);
        return isUsable ? new TracedRouteReader(table, model, options, faults) : null;
    }

    /// <summary>Reads a row. A faulty cell is reported, and the request is then of no use.</summary>
    public RouteRequest Read(TableRow row)
    {
        var source = Resolve(row[_sourcePosition], _nodeNames, "node", row.Line, TraceColumn.Source);
        var target = Resolve(row[_targetPosition], _nodeNames, "node", row.Line, TraceColumn.Target);
        if (source >= 0 && source == target)
        {
            faults.AddError(row.Line, TraceColumn.Target.Name, $"the request starts and ends at {SafeText.Quote(row[_targetPosition])}");
        }

        // A request that names no class gets the first.
        var bandwidth = ReadBandwidth(row);
        var className = row[_classPosition];
        var serviceClass = className.Length == 0 ? 0 : Resolve(className, _classNames, "class", row.Line, TraceColumn.Class);
        return new RouteRequest(source, target, bandwidth, serviceClass);
    }

    public void ReportAssumptions() => _bandwidths.ReportAssumptions(faults, notes: null);

    private int Resolve(string name, NameIndex names, string kind, int line, TraceColumn column)
    {
        if (names.Find(name) is { } position)
        {
            return position;
        }

        faults.AddError(line, column.Name, $"the plan has no {kind} {SafeText.Quote(name)}{faults.Suggest(name, names.Names)}");
        return -1;
    }

    /// <summary>A number with no unit of its own, and none from its column, is in the model's unit.</summary>
    private long ReadBandwidth(TableRow row)
    {
        if (_bandwidths.Read(row, faults) is not { } amount)
        {
            return 0;
        }

        var text = SafeText.Quote(_bandwidths.GetText(row));
        if (amount.HasUnit && _bitsPerUnit is null)
        {
            faults.AddError(
                row.Line, TraceColumn.Bandwidth.Name, $"{text} has a unit, but the model has no unit of speed to convert it to");
            return 0;
        }

        var units = amount.HasUnit ? amount.Value * SpeedUnit.BitsPerMegabit / _bitsPerUnit!.Value : amount.Value;
        if (units is >= 1 and <= long.MaxValue && decimal.IsInteger(units) && amount.Reading?.IsExact != false)
        {
            return (long)units;
        }

        var expected = "a whole number of units, from 1";
        if (_bitsPerUnit is not null)
        {
            expected = $"a whole number of {model.Routing.Unit} from 1, or a speed that is one, such as 2.5G";
        }

        faults.AddError(row.Line, TraceColumn.Bandwidth.Name, $"expected {expected}, but found {text}");
        return 0;
    }
}
