using System.CommandLine;
using System.Text;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary><c>admission compare</c> plans a model by every method and simulates each plan on the same arrivals.</summary>
internal sealed class CompareCommand(Terminal terminal)
{
    private readonly Argument<string> _model = new("MODEL") { Description = "The model file." };

    private readonly TrafficOptions _traffic = new();

    private readonly Option<string?> _html = Options.Path(
        "--html", "FILE", "Also write a report with plots against scale, iteration and load. It takes longer.");

    private readonly Option<string?> _svg = Options.Path("--svg", "FILE", "Also write the comparison as one plot.");

    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new CompareCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("compare", "Plan by every method, and simulate each on the same arrivals.");
        command.Add(_model);
        command.AddOptions([.. _traffic.All, _html, _svg, _json]);
        command.SetAction((parsed, stop) =>
        {
            Run(parsed, stop);
            return Task.CompletedTask;
        });
        return command;
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var modelPath = parsed.GetRequiredValue(_model);
        var htmlPath = parsed.GetValue(_html);
        var svgPath = parsed.GetValue(_svg);
        OutputFiles.Validate(htmlPath, modelPath);
        OutputFiles.Validate(svgPath, modelPath, htmlPath);

        var model = _traffic.Scale(InputFiles.ReadModel(modelPath, terminal), parsed);
        TrafficOptions.RequireForecast(model);
        var load = _traffic.GetLoad(parsed);
        var options = _traffic.Read(parsed);
        var comparison = ProgressLine.Run(terminal, job => Comparison.Of(model, load, options, job), stop);

        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(ComparisonView.FormatJson(comparison));
        }
        else
        {
            terminal.Out.WriteLines(Table.Format(ComparisonView.CreateRows(comparison), leftAligned: [0]));
        }

        if (svgPath is not null)
        {
            var plot = $"{Plots.Shares(comparison)}\n";
            OutputFiles.Write(svgPath, Encoding.UTF8.GetBytes(plot), terminal);
        }

        if (htmlPath is not null)
        {
            var title = Path.GetFileName(modelPath);
            var rows = ComparisonView.CreateRows(comparison);
            var priceUnit = new AmountFormat(model.Routing.Unit).PriceUnit;
            var page = ProgressLine.Run(terminal, job => HtmlReport.Of(title, comparison, rows, priceUnit, options, job), stop);
            OutputFiles.Write(htmlPath, Encoding.UTF8.GetBytes(page), terminal);
        }
    }
}
