using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Generates an endless sequence of the Poisson arrivals of a model's request types. They do not depend on any decision, so different
/// policies can be given the same ones.
/// </summary>
public sealed class Traffic
{
    private readonly SeededRandom _random;
    private readonly Holding _holding;
    private readonly WeightedChoice _types;
    private double _seconds;

    public Traffic(Model model, SeededRandom random, Holding holding = Holding.Exponential)
    {
        _random = random;
        _holding = holding;
        _types = new WeightedChoice(model.RequestTypes.Select(type => type.ArrivalRate));
    }

    /// <summary>Draws the next arrival. If every arrival rate is zero, or there is no request type, its time is infinite.</summary>
    public Arrival Next()
    {
        if (_types.TotalWeight == 0)
        {
            return new Arrival(double.PositiveInfinity, RequestType: 0, Length: 0);
        }

        _seconds += _random.Exponential() / _types.TotalWeight;
        var type = _types.Draw(_random);
        var length = HoldingTimes.DrawLength(_holding, _random);
        return new Arrival(_seconds, type, length);
    }
}
