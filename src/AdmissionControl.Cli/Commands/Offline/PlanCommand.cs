using System.CommandLine;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary><c>admission plan</c> turns a model into a plan file, and forecasts what the plan will earn.</summary>
internal sealed class PlanCommand(Terminal terminal)
{
    private readonly Argument<string> _model = new("MODEL") { Description = "The model file." };
    private readonly Option<string?> _output = Options.Output("plan");
    private readonly PlanningOptions _planning = new();

    public static Command Create(Terminal terminal) => new PlanCommand(terminal).Build();

    private Command Build()
    {
        var command = new Command("plan", "Compute the prices and the ranking for a model, and say what they will earn.");
        command.Add(_model);
        command.AddOptions([_output, .. _planning.All]);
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
        var planPath = parsed.GetValue(_output);
        OutputFiles.Validate(planPath, modelPath);

        var model = _planning.Scale(InputFiles.ReadModel(modelPath, terminal), parsed);
        var (plan, notes) = ProgressLine.Run(terminal, job => _planning.CreatePlan(model, parsed, job), stop);
        List<string> lines = [.. notes];
        if (model.HasForecast)
        {
            var forecast = ProgressLine.Run(terminal, job => Forecast.Of(plan, _planning.GetSeed(parsed), job), stop);
            plan = plan with { Forecast = forecast.Revenue.Mean };
            lines.AddRange(OutcomeView.Format(forecast, new AmountFormat(model.Routing.Unit)));
        }

        OutputFiles.Write(planPath, PlanFile.Write(plan), terminal);

        // When the plan goes to standard output, the report must not be mixed into it.
        var report = OutputFiles.IsStandardOutput(planPath) ? terminal.Error : terminal.Out;
        report.WriteLines(lines);
    }
}
