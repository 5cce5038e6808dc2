using System.CommandLine;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary><c>admission check</c> validates a model file or a plan file.</summary>
internal sealed class CheckCommand(Terminal terminal)
{
    private readonly Argument<string> _file = new("FILE") { Description = "A model (YAML or JSON) or a plan." };

    public static Command Create(Terminal terminal) => new CheckCommand(terminal).Build();

    private static string DescribeContent(Plan plan)
    {
        var ranking = $"a ranking of {plan.Ranking.Length:N0}";
        if (plan.Model.Graph.IsEmpty)
        {
            return ranking;
        }

        var curves = TextFormat.Count(plan.Prices.Count(curve => curve != PriceCurve.Zero), "price curve");
        return plan.Model.RequestTypes.IsEmpty ? curves : $"{ranking} and {curves}";
    }

    private Command Build()
    {
        var command = new Command("check", "Report every fault in a model or plan.");
        command.Add(_file);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_file);
        var (model, plan) = InputFiles.Read(path, PlanFile.ReadEither, terminal);

        var name = SafeText.Escape(path);
        var size = TextFormat.Describe(model);
        if (plan is null)
        {
            terminal.Out.WriteLine($"{name} is a valid model: {size}");
        }
        else
        {
            terminal.Out.WriteLine($"{name} is a valid plan: {DescribeContent(plan)} over {size}");
        }
    }
}
