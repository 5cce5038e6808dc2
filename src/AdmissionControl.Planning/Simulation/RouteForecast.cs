using System.Runtime.CompilerServices;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>A model's demands as arrival rates, ready to draw requests from. It is immutable, so simulations share it.</summary>
/// <remarks>
/// A request is drawn in three steps: its class, its demand and its size. That takes far less memory than a table of all combinations.
/// </remarks>
internal sealed class RouteForecast
{
    private static readonly ConditionalWeakTable<Model, RouteForecast> ForecastsByModel = [];

    private readonly ClassForecast[] _classes;
    private readonly WeightedChoice _classChoice;

    // The demands that name no class, which every class has a share of.
    private readonly DemandList _sharedDemands;

    public RouteForecast(Model model)
    {
        var classes = model.Routing.Classes;
        var demandsByClass = model.Routing.Demands.ToLookup(demand => demand.Class);
        _sharedDemands = new DemandList(model.Graph, demandsByClass[null]);

        var totalShare = classes.Sum(serviceClass => serviceClass.Share);
        _classes = new ClassForecast[classes.Length];
        foreach (var (position, serviceClass) in classes.Index())
        {
            var sharedTraffic = totalShare > 0 ? _sharedDemands.Traffic * serviceClass.Share / totalShare : 0;
            var ownDemands = new DemandList(model.Graph, demandsByClass[serviceClass.Name]);
            _classes[position] = new ClassForecast(serviceClass, sharedTraffic, ownDemands);
        }

        _classChoice = new WeightedChoice(_classes.Select(forecast => forecast.ArrivalRate));
        var activeClasses = _classes.Where(forecast => forecast.Traffic > 0).ToList();
        MaxHoldingSeconds = activeClasses.Select(forecast => forecast.Class.HoldingSeconds).Append(0).Max();
        OfferedLeases = activeClasses.Sum(forecast => forecast.ArrivalRate * forecast.Class.HoldingSeconds);
        OfferedRevenue = activeClasses.Sum(forecast => forecast.Traffic * forecast.Class.Value);
    }

    /// <summary>The requests per second.</summary>
    public double ArrivalRate => _classChoice.TotalWeight;

    /// <summary>The longest mean holding time of any class that has traffic, or zero if none has.</summary>
    public double MaxHoldingSeconds { get; }

    /// <summary>The mean number of live leases if nothing were refused.</summary>
    public double OfferedLeases { get; }

    /// <summary>The rewards per second if nothing were refused.</summary>
    public double OfferedRevenue { get; }

    /// <summary>Returns a model's forecast. It is kept as long as the model, since one of a million demands is slow to make.</summary>
    public static RouteForecast Of(Model model) => ForecastsByModel.GetValue(model, key => new RouteForecast(key));

    /// <summary>The mean number of units that a class would hold if nothing were refused.</summary>
    public double TrafficOf(int serviceClass) => _classes[serviceClass].Traffic;

    public double HoldingSecondsOf(int serviceClass) => _classes[serviceClass].Class.HoldingSeconds;

    /// <summary>Draws one request. The arrival rate must be above zero.</summary>
    public RouteRequest Draw(SeededRandom random)
    {
        var serviceClass = _classChoice.Draw(random);
        var forecast = _classes[serviceClass];
        var isOwnDemand = random.Uniform() * forecast.Traffic <= forecast.OwnDemands.Traffic;
        var demands = isOwnDemand ? forecast.OwnDemands : _sharedDemands;
        var (source, target) = demands.Draw(random);
        var size = forecast.Class.Sizes[forecast.SizeChoice.Draw(random)];
        return new RouteRequest(source, target, size.Units, serviceClass);
    }

    private sealed class DemandList
    {
        private readonly (int Source, int Target)[] _ends;
        private readonly WeightedChoice _choice;

        public DemandList(RoutingGraph graph, IEnumerable<RouteDemand> demands)
        {
            _ends = [.. demands.Select(demand => (graph.FindNode(demand.From), graph.FindNode(demand.To)))];
            _choice = new WeightedChoice(demands.Select(demand => demand.Traffic));
        }

        public double Traffic => _choice.TotalWeight;

        public (int Source, int Target) Draw(SeededRandom random) => _ends[_choice.Draw(random)];
    }

    private sealed class ClassForecast
    {
        /// <param name="sharedTraffic">The class's part of the demands that name no class.</param>
        public ClassForecast(RouteClass serviceClass, double sharedTraffic, DemandList ownDemands)
        {
            Class = serviceClass;
            OwnDemands = ownDemands;
            Traffic = sharedTraffic + ownDemands.Traffic;

            // A size's share is of the traffic, so a size that is twice as large comes half as often.
            var totalShare = serviceClass.Sizes.Sum(size => size.Share);
            SizeChoice = new WeightedChoice(serviceClass.Sizes.Select(size => size.Share / totalShare / size.Units));
            ArrivalRate = Traffic * SizeChoice.TotalWeight / serviceClass.HoldingSeconds;
        }

        public RouteClass Class { get; }

        public DemandList OwnDemands { get; }

        public double Traffic { get; }

        public WeightedChoice SizeChoice { get; }

        public double ArrivalRate { get; }
    }
}
