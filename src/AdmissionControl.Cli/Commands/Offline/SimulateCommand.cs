using System.CommandLine;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary><c>admission simulate</c> measures a plan on random traffic or on a trace, or solves a small model exactly.</summary>
internal sealed class SimulateCommand(Terminal terminal)
{
    // An exact solution is there to show how close a plan comes, so it has more digits than a simulated revenue.
    private const int ExactDigits = 6;

    private readonly Argument<string> _plan = new("PLAN") { Description = "The plan file." };
    private readonly TrafficOptions _traffic = new();
    private readonly Option<string?> _trace = Options.Path(
        "--trace", "CSV", "Replay these requests: time, duration, and a request type or else source, target and bandwidth.");

    private readonly TraceOptions _traceOptions = new();
    private readonly Option<bool> _exact = Options.Flag("--exact", "Solve a small model exactly, and give its optimum too.");
    private readonly Option<bool> _json = Options.Json();

    public static Command Create(Terminal terminal) => new SimulateCommand(terminal).Build();

    private static string FormatJson(SimulationResult result) => JsonOutput.Format(new
    {
        Revenue = result.Revenue.Mean,
        result.Revenue.HalfWidth,
        result.Bound,
        Share = result.Share.Mean,
        Blocking = result.Blocking.Mean,
        Refused = result.Refused.Mean,
        RefusedHalfWidth = result.Refused.HalfWidth,
        result.RequestTypes,
        result.Classes,
        Demands = result.Pairs,
        result.Pools,
    });

    /// <summary>A misread unit shows at once in these figures.</summary>
    private static string DescribeTrace(List<TracedRequest> trace)
    {
        var span = trace[^1].Seconds - trace[0].Seconds;
        var meanDuration = trace.Average(request => request.DurationSeconds);
        var requests = TextFormat.Count(trace.Count, "request");
        return $"Trace: {requests} over {TextFormat.Duration(span)}, with a mean duration of {TextFormat.Duration(meanDuration)}";
    }

    private Command Build()
    {
        var command = new Command("simulate", "Measure a plan's revenue, blocking and use with the server's own decision code.");
        command.Add(_plan);
        command.AddOptions([.. _traffic.All, _trace, _exact, _json, .. _traceOptions.All]);
        command.SetAction((parsed, stop) => Task.Run(() => Run(parsed, stop), stop));
        return command;
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        if (parsed.GetValue(_trace) is null)
        {
            Options.RejectIfGiven(parsed, _traceOptions.All, "needs --trace");
        }

        var plan = InputFiles.Read(parsed.GetRequiredValue(_plan), PlanFile.Read, terminal);
        var scaled = _traffic.Scale(plan.Model, parsed);
        plan = plan with { Model = scaled.WithLoad(_traffic.GetLoad(parsed)) };

        if (parsed.GetValue(_exact))
        {
            Options.RejectIfGiven(parsed, [.. _traffic.SamplingOptions, _trace], "has no effect with --exact");
            PrintExactSolution(plan, json: parsed.GetValue(_json), stop);
            return;
        }

        var result = ProgressLine.Run(terminal, job => Simulate(plan, parsed, job), stop);
        if (parsed.GetValue(_json))
        {
            terminal.Out.WriteLine(FormatJson(result));
        }
        else
        {
            terminal.Out.WriteLines(OutcomeView.Format(result, new AmountFormat(plan.Model.Routing.Unit)));
        }
    }

    private SimulationResult Simulate(Plan plan, ParseResult parsed, Job job)
    {
        if (parsed.GetValue(_trace) is not { } tracePath)
        {
            TrafficOptions.RequireForecast(plan.Model);
            var simulator = new Simulator(plan.Model, _traffic.Read(parsed));
            return simulator.Run(plan, job);
        }

        Options.RejectIfGiven(parsed, [.. _traffic.SamplingOptions, _traffic.LoadOption], "has no effect with --trace");
        var trace = InputFiles.Read(tracePath, file => TraceFile.Read(file, plan.Model, _traceOptions.Read(parsed)), terminal);
        terminal.Error.WriteLine(DescribeTrace(trace));
        return TraceReplay.Run(plan, trace, job);
    }

    private void PrintExactSolution(Plan plan, bool json, CancellationToken stop)
    {
        if (plan.Model.RequestTypes.IsEmpty || !plan.Model.Routing.Demands.IsEmpty)
        {
            throw CommandException.BadInput("--exact is for a model whose traffic is all of request types; leave it out to simulate");
        }

        if (ExactSolver.For(plan.Model) is not { } solver)
        {
            throw CommandException.BadInput("this model has too many states to solve exactly; leave out --exact to simulate it");
        }

        var revenue = solver.RevenueOf(plan, stop);
        var optimum = solver.Optimum(stop);
        var bound = LinearBound.Fluid(plan.Model).Revenue;

        if (json)
        {
            var share = new Estimate(revenue, HalfWidth: 0).ShareOf(bound).Mean;
            var result = new { Revenue = revenue, HalfWidth = 0, Bound = bound, Share = share, Optimum = optimum };
            terminal.Out.WriteLine(JsonOutput.Format(result));
            return;
        }

        string[][] rows =
        [
            ["", "revenue a second"],
            ["this plan", ReadableNumber.Format(revenue, ExactDigits)],
            ["optimum", ReadableNumber.Format(optimum, ExactDigits)],
            ["bound", ReadableNumber.Format(bound, ExactDigits)],
        ];
        terminal.Out.WriteLines(Table.Format(rows, leftAligned: [0]));
    }
}
