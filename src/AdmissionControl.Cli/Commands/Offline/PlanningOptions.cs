using System.CommandLine;
using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>The options that turn a model into a plan, which <c>plan</c> and <c>serve --model</c> share.</summary>
internal sealed class PlanningOptions
{
    private readonly Option<string?> _method = Options.Choice(
        "--method", $"How to plan. Default: {Methods.Tuned}.", choices: [.. Methods.Rankings]);

    private readonly Option<decimal?> _scale = Options.Scale();

    private readonly Option<long?> _seed = Options.Seed();

    private readonly Option<double?> _damping = Options.Number(
        "--damping", "C", "fixed-point: how far a round moves the prices. Default: 0.5.", min: 0.0001, max: 1.0);

    private readonly Option<int?> _rounds = Options.Number(
        "--rounds", "N", "fixed-point: the most rounds. Default: 1000.", min: 1, max: 10_000_000);

    private readonly Option<double?> _epsilon = Options.Number(
        "--epsilon", "E", "fixed-point, closed-form: the most headroom, as a share of a pool. Default: 0.", min: 0.0, max: 1.0);

    public Option[] All => [_method, _scale, _seed, _damping, _rounds, _epsilon];

    public long GetSeed(ParseResult parsed) => parsed.GetValue(_seed) ?? Options.DefaultSeed;

    public Model Scale(Model model, ParseResult parsed) => ModelScaling.Apply(model, parsed.GetValue(_scale));

    /// <summary>Plans by the chosen method. The notes start with a line on the model and a line on the method.</summary>
    /// <param name="model">A model that <see cref="Scale"/> has already been applied to.</param>
    public PlanResult CreatePlan(Model model, ParseResult parsed, Job job)
    {
        var method = parsed.GetValue(_method) ?? Methods.Tuned;
        Options.RejectIfGiven(
            parsed, GetOptionsIgnoredBy(method), $"has no effect on --method {method}; it goes with --method {Methods.FixedPoint}");

        var defaults = new FixedPointOptions();
        var fixedPoint = new FixedPointOptions
        {
            Damping = parsed.GetValue(_damping) ?? defaults.Damping,
            Rounds = parsed.GetValue(_rounds) ?? defaults.Rounds,
            Epsilon = parsed.GetValue(_epsilon) ?? defaults.Epsilon,
        };

        var planner = new Planner(model, GetSeed(parsed), fixedPoint);
        var (plan, notes) = planner.Plan(method, job);
        return new PlanResult(plan, [$"Model: {TextFormat.Describe(model)}", $"Method: {method}", .. notes]);
    }

    private Option[] GetOptionsIgnoredBy(string method) => method switch
    {
        Methods.FixedPoint => [],
        Methods.ClosedForm => [_damping, _rounds],
        _ => [_damping, _rounds, _epsilon],
    };
}
