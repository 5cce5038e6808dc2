using System.CommandLine;
using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>The options that say what traffic to simulate, which <c>simulate</c> and <c>compare</c> share.</summary>
internal sealed class TrafficOptions
{
    private readonly Option<decimal?> _scale = Options.Scale();

    private readonly Option<double?> _load = Options.Load("The real arrival rates, as a multiple of the planned ones. Default: 1.");

    private readonly Option<string?> _holding = Options.Choice(
        "--holding", "How holding times vary around their mean. Default: exponential.", choices: ["exponential", "fixed", "lognormal"]);

    private readonly Option<int?> _replications = Options.Number(
        "--replications", "N", "Independent runs. Default: 10.", min: 2, max: 1000);

    private readonly Option<long?> _arrivals = Options.Number(
        "--arrivals", "N", "In each run, after its warm-up. Default: 100000, or more in a large model.", min: 100, max: 10_000_000_000);

    private readonly Option<long?> _seed = Options.Seed();

    public Option[] All => [_scale, _load, .. SamplingOptions];

    public Option LoadOption => _load;

    /// <summary>The options that apply only to random traffic, and not to a trace or an exact solution.</summary>
    public Option[] SamplingOptions => [_holding, _replications, _arrivals, _seed];

    /// <summary>Refuses a model that gives a simulation no requests to draw.</summary>
    public static void RequireForecast(Model model)
    {
        if (!model.HasForecast)
        {
            throw CommandException.BadInput(
                "the model has no demands and no request types, so there is no traffic to simulate; add some, or use simulate --trace");
        }
    }

    public Model Scale(Model model, ParseResult parsed) => ModelScaling.Apply(model, parsed.GetValue(_scale));

    public double GetLoad(ParseResult parsed) => parsed.GetValue(_load) ?? 1;

    public SimulationOptions Read(ParseResult parsed)
    {
        var holding = Holding.Exponential;
        if (parsed.GetValue(_holding) is { } name)
        {
            holding = Enum.Parse<Holding>(name, ignoreCase: true);
        }

        var defaults = new SimulationOptions();
        return new SimulationOptions
        {
            Seed = parsed.GetValue(_seed) ?? Options.DefaultSeed,
            Replications = parsed.GetValue(_replications) ?? defaults.Replications,
            Arrivals = parsed.GetValue(_arrivals),
            Holding = holding,
        };
    }
}
