using System.CommandLine;
using System.Text;
using AdmissionControl.Bandits;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;
using AdmissionControl.Server;

namespace AdmissionControl.Cli;

/// <summary>The options that say which model or plan a server is given, and what it does if that file has faults.</summary>
internal sealed class PlanSourceOptions(Terminal terminal)
{
    private const int ForecastReplications = 2;

    private readonly Option<string?> _model = Options.Path("--model", "MODEL", "Plan this model at start.");

    private readonly Option<string?> _plan = Options.Path("--plan", "PLAN", "Serve this plan, and load it again when the file changes.");

    private readonly Option<bool> _fallBack = Options.Flag(
        "--fall-back-to-stored-plan", "If the model or plan cannot be used, report its faults and serve the plan in the store.");

    private readonly PlanningOptions _planning = new();

    public Option[] Files => [_model, _plan, _fallBack];

    public Option[] Planning => _planning.All;

    /// <param name="stop">Interrupts the planning of a model, which happens later, and only if the server needs its plan.</param>
    public PlanSource Read(ParseResult parsed, CancellationToken stop)
    {
        var source = CreateSource(parsed, stop);
        source.FallsBackToStoredPlan = parsed.GetValue(_fallBack);
        return source;
    }

    private PlanSource CreateSource(ParseResult parsed, CancellationToken stop)
    {
        var modelPath = parsed.GetValue(_model);
        var planPath = parsed.GetValue(_plan);
        if (modelPath is not null && planPath is null)
        {
            return OpenModel(modelPath, parsed, stop);
        }

        if (planPath is not null && modelPath is null)
        {
            Options.RejectIfGiven(parsed, _planning.All, "goes with --model; a plan is served as it is");
            return OpenPlan(planPath, parsed);
        }

        throw CommandException.BadInput("give either --model MODEL or --plan PLAN");
    }

    private PlanSource OpenPlan(string path, ParseResult parsed)
    {
        var (file, faults) = SourceFile.Open(path);
        if (file is null)
        {
            return RefuseFile(path, faults, parsed, follow: true);
        }

        return PlanSource.OfPlan(file);
    }

    private PlanSource OpenModel(string path, ParseResult parsed, CancellationToken stop)
    {
        var (file, openFaults) = SourceFile.Open(path);
        if (file is null)
        {
            return RefuseFile(path, openFaults, parsed, follow: false);
        }

        var read = ModelFile.Read(file);
        if (read.Value is null)
        {
            return RefuseFile(path, read.Faults, parsed, follow: false);
        }

        var model = _planning.Scale(InputFiles.RequireValid(read, terminal), parsed);
        return PlanSource.OfModel(file, DescribePlanningOptions(parsed), () => PlanOrRefuseModel(model, path, parsed, stop));
    }

    /// <summary>Ends the command, unless a stored plan may take the file's place. Only the server knows whether there is one.</summary>
    private PlanSource RefuseFile(string path, IReadOnlyList<Fault> faults, ParseResult parsed, bool follow)
    {
        if (!parsed.GetValue(_fallBack))
        {
            throw CommandException.BadFile(faults);
        }

        return PlanSource.OfFaults(path, faults, follow);
    }

    private LoadedPlan PlanOrRefuseModel(Model model, string path, ParseResult parsed, CancellationToken stop)
    {
        try
        {
            return PlanModel(model, path, parsed, stop);
        }
        catch (Exception error) when (error is PlanningException or NotSolvedException && parsed.GetValue(_fallBack))
        {
            throw new BadFileException([new Fault(path, Line: 0, Key: "", error.Message)]);
        }
    }

    /// <summary>Lists the planning options that were given. The server plans again at a restart if these or the model changed.</summary>
    private string DescribePlanningOptions(ParseResult parsed)
    {
        var text = new StringBuilder();
        foreach (var option in _planning.All)
        {
            if (parsed.GetResult(option) is { Tokens: [.., var value] })
            {
                text.Append(option.Name).Append(' ').Append(value).Append(' ');
            }
        }

        return text.ToString();
    }

    private LoadedPlan PlanModel(Model model, string modelPath, ParseResult parsed, CancellationToken stop)
    {
        var (plan, notes) = ProgressLine.Run(terminal, job => _planning.CreatePlan(model, parsed, job), stop);
        terminal.Error.WriteLines(notes);

        if (model.HasForecast)
        {
            var revenues = Forecast.Revenues(plan, _planning.GetSeed(parsed), ForecastReplications, Job.Quiet with { Stop = stop });
            plan = plan with { Forecast = revenues.Average() };
        }

        var file = new SourceFile(modelPath, PlanFile.Write(plan));
        return new LoadedPlan(plan, file);
    }
}
