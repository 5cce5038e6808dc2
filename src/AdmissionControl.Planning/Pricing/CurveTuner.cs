using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Computes the price curves of a model, of any size and with any mix of holding times.</summary>
/// <remarks>
/// How full a pool is depends on the traffic that it is offered, and hardly on how long each lease stays. A curve prices one unit for one
/// second, which is also the same for all holding times. So the curves are learned with every holding time set to one second, and the
/// arrival rates changed to keep the traffic. Leases of an hour then take no longer to simulate than leases of a second.
/// </remarks>
internal sealed class CurveTuner
{
    // The prices are noisy estimates, and further digits would only make the plan larger.
    private const string PriceFormat = "G4";

    // The largest number that a plan file can hold.
    private const double MaxPrice = 1e18;

    private readonly Model _model;
    private readonly ScaledModel _scaled;

    // It is null if the model has no traffic to learn from.
    private readonly CurveLearner? _learner;

    public CurveTuner(Model model, long seed, Job job)
    {
        _model = model;
        _scaled = new ScaledModel(WithEqualHoldingTimes(model));
        if (TimeScales.From(_scaled.Model).ArrivalRate > 0)
        {
            _learner = new CurveLearner(_scaled.Model, seed, job);
        }
    }

    /// <summary>Runs further rounds of learning, until <paramref name="round"/> of them are done in all.</summary>
    public LearnedPrices LearnUntilRound(int round)
    {
        if (_learner is null)
        {
            var steering = ExponentialPrices.Steering.ToCurves(_model, UnitValues.Of(_model).Lowest);
            return new LearnedPrices([.. steering.Select(Round)], MeanPrices: [.. new double[_model.Pools.Length]]);
        }

        _learner.RunUntilRound(round);
        var curves = _scaled.CurvesToOriginal([.. _learner.FinishCurves()]);
        return new LearnedPrices([.. curves.Select(Round)], [.. _learner.ComputeMeanPrices()]);
    }

    private static Model WithEqualHoldingTimes(Model model)
    {
        var types = model.RequestTypes.Select(type => ScaledModel.SpeedUp(type, factor: TimeScales.MaxHoldingSecondsOf(type)));
        var classes = model.Routing.Classes.Select(serviceClass => serviceClass with { HoldingSeconds = 1 });
        return new Model(model.Pools, types, model.Routing with { Classes = [.. classes] });
    }

    private static PriceCurve Round(PriceCurve curve)
    {
        var texts = curve.Prices.Select(price => Math.Min(MaxPrice, price).ToString(PriceFormat, provider: null));
        return new PriceCurve(curve.Step, texts.Select(text => double.Parse(text, provider: null)));
    }
}

/// <summary>The result of a <see cref="CurveTuner"/>, with one item for each pool of the model.</summary>
/// <param name="MeanPrices">The price of one more unit for one second, averaged over the pool's states.</param>
internal sealed record LearnedPrices(ImmutableArray<PriceCurve> Curves, ImmutableArray<double> MeanPrices);
