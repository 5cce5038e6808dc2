using System.CommandLine;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>The flags of <c>admission import</c> that say how to read its files. Each is needed only when a message asks for it.</summary>
internal sealed class ImportTableOptions
{
    private readonly Option<string?> _decimalMark = ColumnOptions.DecimalMark();

    private readonly ColumnOptions _links = new ColumnOptions(
            "NETWORK",
            "--sheet",
            ColumnRole.Source,
            ColumnRole.Target,
            ColumnRole.Capacity,
            ColumnRole.Status,
            ColumnRole.Latency,
            ColumnRole.Distance,
            ColumnRole.Metric)
        .WithSpeedUnit(ColumnRole.Capacity)
        .WithUnit(ColumnRole.Latency, "s, ms, us or ns", text => TimeUnit.Parse(text) is { Seconds: 1 })
        .WithUnit(ColumnRole.Distance, Lengths.ExpectedUnit, text => Lengths.ParseUnit(text) is not null);

    private readonly Option<string[]> _liveStatuses = Options.List(
        StatusFilter.Flag, "STATUS", "Keep only the links with this status. Default: all but those that are planned, retired or down.");

    private readonly Option<string?> _networkId = Options.Name("--network-id", "ID", "Which network of an RFC 8345 file to read.");

    private readonly ColumnOptions _demands = new ColumnOptions(
            "--demands", "--demand-sheet", ColumnRole.DemandSource, ColumnRole.DemandTarget, ColumnRole.Demand, ColumnRole.Time)
        .WithSpeedUnit(ColumnRole.Demand);

    private readonly Option<string?> _series = Options.Choice(
        DemandSeries.Flag, "What to take of a pair's demands at different times. Default: mean.", choices: ["mean", "peak", "sum"]);

    public Option[] All => [_decimalMark, .. _links.All, _liveStatuses, _networkId, .. _demands.All, _series];

    /// <summary>The network file's own demands may lack a unit too.</summary>
    public Option DemandUnit => _demands.UnitOf(ColumnRole.Demand);

    /// <summary>The flags that mean nothing without <c>--demands</c>.</summary>
    public IEnumerable<Option> ForDemandFile => _demands.All.Append(_series).Except([DemandUnit]);

    public TableOptions ReadForLinks(ParseResult parsed) => _links.Read(parsed, _decimalMark) with
    {
        LiveStatuses = parsed.GetValue(_liveStatuses) ?? [],
        NetworkId = parsed.GetValue(_networkId),
    };

    public TableOptions ReadForDemands(ParseResult parsed)
    {
        var options = _demands.Read(parsed, _decimalMark);
        if (parsed.GetValue(_series) is { } series)
        {
            return options with { Series = Enum.Parse<SeriesRule>(series, ignoreCase: true) };
        }

        return options;
    }
}
