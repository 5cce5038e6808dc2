using System.CommandLine;

namespace AdmissionControl.Cli;

/// <summary><c>--bandwidth</c>, which is a number in the serving model's unit, or a speed that is converted to that unit.</summary>
internal sealed class BandwidthOption
{
    public Option<string?> Option { get; } = Options.Custom(
        "--bandwidth",
        "AMOUNT",
        "A whole number in the model's unit, or a speed such as 2.5G.",
        AmountText.DescribeExpected(min: 1),
        text => AmountText.IsValid(text, min: 1) ? text : null);

    public Task<long> GetUnitsAsync(ParseResult parsed, ServerConnection server) =>
        AmountText.ToUnitsAsync(Option.Name, parsed.GetValue(Option)!, min: 1, server);
}
