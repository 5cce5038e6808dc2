using System.CommandLine;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>The flags of <c>admission simulate</c> that say how to read a trace. Each is needed only when a message asks for it.</summary>
internal sealed class TraceOptions
{
    private readonly Option<string?> _decimalMark = ColumnOptions.DecimalMark();

    private readonly Option<string?> _dateOrder = Options.Choice(
        ArrivalTimes.OrderFlag,
        "Whether 01/02/2030 has its day or its month first, where the trace does not show it.",
        choices: ["dmy", "mdy"]);

    private readonly ColumnOptions _columns = new ColumnOptions(
            "the trace",
            "--sheet",
            ColumnRole.Time,
            ColumnRole.Duration,
            ColumnRole.RequestType,
            ColumnRole.Source,
            ColumnRole.Target,
            ColumnRole.Bandwidth,
            ColumnRole.Class)
        .WithTimeUnit(ColumnRole.Time)
        .WithTimeUnit(ColumnRole.Duration)
        .WithSpeedUnit(ColumnRole.Bandwidth);

    public Option[] All => [_decimalMark, _dateOrder, .. _columns.All];

    public TableOptions Read(ParseResult parsed) => _columns.Read(parsed, _decimalMark) with
    {
        DateOrder = parsed.GetValue(_dateOrder) switch
        {
            "dmy" => DateOrder.DayFirst,
            "mdy" => DateOrder.MonthFirst,
            _ => null,
        },
    };
}
