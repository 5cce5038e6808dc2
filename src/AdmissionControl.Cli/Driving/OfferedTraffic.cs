using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Planning;

namespace AdmissionControl.Cli;

/// <summary>The arrivals of a model's request types and of its demands, merged in order of time.</summary>
internal sealed class OfferedTraffic
{
    // The two kinds draw on separate random numbers, so that adding one to a model leaves the arrivals of the other as they were.
    private const long RoutedStream = 1;

    private readonly Model _model;
    private readonly Routing _servingRouting;
    private readonly Dictionary<string, double> _costsByPool;
    private readonly Traffic _typed;
    private readonly RouteTraffic _routed;
    private Arrival _nextTyped;
    private RouteArrival _nextRouted;

    /// <param name="servingModel">The server's model. A request of a class that it lacks names no class, and so gets its first.</param>
    public OfferedTraffic(Model model, Model servingModel, long seed)
    {
        _model = model;
        _servingRouting = servingModel.Routing;
        _costsByPool = model.Pools.ToDictionary(pool => pool.Name, pool => pool.Cost);
        _typed = new Traffic(model, new SeededRandom(seed));
        _routed = new RouteTraffic(new RouteForecast(model), new SeededRandom(seed, RoutedStream));
        _nextTyped = _typed.Next();
        _nextRouted = _routed.Next();
    }

    /// <summary>When the next request arrives, in model time. It is infinite if the model has no traffic.</summary>
    public double NextSeconds => Math.Min(_nextTyped.Seconds, _nextRouted.Seconds);

    /// <summary>Takes the next request. <see cref="NextSeconds"/> must be finite.</summary>
    public OfferedRequest Take()
    {
        if (_nextTyped.Seconds <= _nextRouted.Seconds)
        {
            var typed = Offer(_nextTyped);
            _nextTyped = _typed.Next();
            return typed;
        }

        var routed = Offer(_nextRouted);
        _nextRouted = _routed.Next();
        return routed;
    }

    private OfferedRequest Offer(Arrival arrival)
    {
        var type = _model.RequestTypes[arrival.RequestType];
        var message = new DecideRequest { RequestType = type.Name };
        return new OfferedRequest(arrival.Seconds, type.Reward, message, grant => Assess(arrival, grant));
    }

    private OfferedRequest Offer(RouteArrival arrival)
    {
        var request = arrival.Request;
        var serviceClass = _model.Routing.Classes[request.Class];
        var isClassServed = _servingRouting.FindClass(serviceClass.Name) >= 0;
        var message = new DecideRequest
        {
            Source = _model.Graph.Nodes[request.Source],
            Target = _model.Graph.Nodes[request.Target],
            Bandwidth = request.Bandwidth,
            ServiceClass = isClassServed ? serviceClass.Name : "",
        };
        return new OfferedRequest(arrival.Seconds, serviceClass.RewardOf(request.Bandwidth), message, grant => Assess(arrival, grant));
    }

    private GrantTerms Assess(Arrival arrival, DecideResponse grant)
    {
        foreach (var pattern in _model.PatternsOf(arrival.RequestType))
        {
            if (_model.Patterns[pattern].Name == grant.Pattern)
            {
                return new GrantTerms(_model.NetRevenue(pattern), arrival.Length * _model.Patterns[pattern].HoldingSeconds, pattern);
            }
        }

        // A pattern that a later plan added is not in this model, so it takes the reward and holding time of its request type.
        var type = _model.RequestTypes[arrival.RequestType];
        return new GrantTerms(type.Reward, arrival.Length * type.HoldingSeconds);
    }

    private GrantTerms Assess(RouteArrival arrival, DecideResponse grant)
    {
        var serviceClass = _model.Routing.Classes[arrival.Request.Class];
        var costPerSecond = grant.Uses.Sum(use => _costsByPool.GetValueOrDefault(use.Key) * use.Value);
        var revenue = serviceClass.RewardOf(arrival.Request.Bandwidth) - (costPerSecond * serviceClass.HoldingSeconds);
        return new GrantTerms(revenue, arrival.DurationSeconds);
    }
}
