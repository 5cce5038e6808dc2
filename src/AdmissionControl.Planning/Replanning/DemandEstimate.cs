using System.Collections.Immutable;
using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Estimates a model's demands, sizes and holding times from measurements, as <see cref="TrafficEstimate"/> does for its request types.
/// It needs no forecast to start from, so a model of links alone gets its first demands here.
/// </summary>
internal static class DemandEstimate
{
    // With fewer arrivals than this, it is more likely that the controllers are disconnected than that the traffic has stopped.
    private const int MinArrivals = 100;

    // A class with fewer arrivals than this keeps the model's sizes.
    private const int MinArrivalsForSizes = 30;

    // The number of ended leases that the model's holding time counts as.
    private const double HoldingTimePriorWeight = 2;

    // A demand that has stopped fades a little with each estimate. It is dropped when it is below this share of its class's traffic.
    private const double NegligibleShare = 1e-7;

    // The limits of a model file.
    private const double MaxTraffic = 1e18;
    private const double MinHoldingSeconds = 1e-9;
    private const double MaxHoldingSeconds = 1e18;

    /// <summary>Returns the model with a demand for each class and pair with traffic, or as it is if too little was measured.</summary>
    /// <param name="observed">The measurements, by the name of the class.</param>
    public static Model Of(Model model, IReadOnlyDictionary<string, ObservedClass> observed)
    {
        var measuredClasses = model.Routing.Classes.Select(serviceClass => observed.GetValueOrDefault(serviceClass.Name)).ToList();
        if (measuredClasses.OfType<ObservedClass>().Sum(CountArrivalsWithPath) < MinArrivals)
        {
            return model;
        }

        List<RouteClass> classes = [];
        List<RouteDemand> demands = [];
        foreach (var (serviceClass, measured) in model.Routing.Classes.Zip(measuredClasses))
        {
            var estimatedClass = serviceClass;
            var traffic = SumForecast(model, serviceClass);
            if (measured is { Seconds: > 0 })
            {
                estimatedClass = EstimateClass(serviceClass, measured);
                traffic = EstimateTraffic(model.Graph, estimatedClass, traffic, measured);
            }

            classes.Add(estimatedClass);
            demands.AddRange(ToDemands(traffic, serviceClass.Name));
        }

        var largestDemands = demands.OrderByDescending(demand => demand.Traffic).Take(RoutingLimits.MaxDemands);
        var inOrder = largestDemands.OrderBy(demand => (model.Graph.FindNode(demand.From), model.Graph.FindNode(demand.To)));
        return model.WithRouting(model.Routing with { Classes = [.. classes], Demands = [.. inOrder] });
    }

    private static long CountArrivalsWithPath(ObservedClass measured) => measured.Sizes.Values.Sum(requests => requests.Arrivals);

    /// <summary>Adds up the traffic that the model forecasts for one class, for each pair of nodes.</summary>
    private static Dictionary<(string From, string To), double> SumForecast(Model model, RouteClass serviceClass)
    {
        var share = serviceClass.Share > 0 ? serviceClass.Share / model.Routing.Classes.Sum(other => other.Share) : 0;
        Dictionary<(string From, string To), double> traffic = [];
        foreach (var demand in model.Routing.Demands.Where(demand => demand.Class is null || demand.Class == serviceClass.Name))
        {
            var pair = (demand.From, demand.To);
            var classTraffic = demand.Class is null ? share * demand.Traffic : demand.Traffic;
            traffic[pair] = traffic.GetValueOrDefault(pair) + classTraffic;
        }

        return traffic;
    }

    private static RouteClass EstimateClass(RouteClass serviceClass, ObservedClass measured)
    {
        var sized = serviceClass;
        if (CountArrivalsWithPath(measured) >= MinArrivalsForSizes)
        {
            sized = serviceClass with { Sizes = EstimateSizes(measured) };
        }

        return sized with { HoldingSeconds = Math.Clamp(EstimateHoldingSeconds(sized, measured), MinHoldingSeconds, MaxHoldingSeconds) };
    }

    /// <summary>
    /// Divides all the unit-seconds held by the units that ended. That takes account of leases that are still live, which the mean
    /// duration of the ended ones would leave out.
    /// </summary>
    private static double EstimateHoldingSeconds(RouteClass serviceClass, ObservedClass measured)
    {
        var meanSize = MeanSize(serviceClass);
        if (measured.EndedUnits == 0)
        {
            // No lease has ended, so leases stay at least about as long as all of them together have so far.
            return Math.Max(serviceClass.HoldingSeconds, measured.UnitSeconds / meanSize);
        }

        // The model's time may be only the default, and off by orders of magnitude, so the two are averaged as logarithms.
        var ended = measured.EndedUnits / meanSize;
        var measuredSeconds = Math.Max(MinHoldingSeconds, measured.UnitSeconds / measured.EndedUnits);
        var measuredWeight = ended / (ended + HoldingTimePriorWeight);
        return Math.Exp(double.Lerp(Math.Log(serviceClass.HoldingSeconds), Math.Log(measuredSeconds), measuredWeight));
    }

    /// <summary>Gives one size for each measured range: the mean of its requests, which is exact if they all had the same.</summary>
    private static ImmutableArray<SizeShare> EstimateSizes(ObservedClass measured)
    {
        var totalUnits = measured.Sizes.Values.Sum(requests => requests.Units);
        var largestRanges = measured.Sizes.Values.OrderByDescending(requests => requests.Units).Take(RoutingLimits.MaxSizesPerClass);
        var rangesBySize = largestRanges.GroupBy(requests => long.CreateSaturating(Math.Round(requests.Units / requests.Arrivals)));
        var sizes = rangesBySize.Select(group => new SizeShare(group.Key, group.Sum(requests => requests.Units) / totalUnits));
        return [.. sizes.OrderBy(size => size.Units)];
    }

    /// <summary>The mean size of a class's requests.</summary>
    private static double MeanSize(RouteClass serviceClass) =>
        serviceClass.Sizes.Sum(size => size.Share) / serviceClass.Sizes.Sum(size => size.Share / size.Units);

    private static Dictionary<(string From, string To), double> EstimateTraffic(
        RoutingGraph graph, RouteClass serviceClass, Dictionary<(string From, string To), double> forecast, ObservedClass measured)
    {
        // A pair's requests are counted in requests of the mean size, so that a pair with large ones gets its due.
        var meanSize = MeanSize(serviceClass);
        var trafficPerRate = meanSize * serviceClass.HoldingSeconds;
        var pairs = forecast.Keys
            .Union(measured.Demands.Keys)
            .Where(pair => graph.FindNode(pair.From) >= 0 && graph.FindNode(pair.To) >= 0)
            .ToList();

        // A server counts only so many pairs. The traffic of the others is among the sizes, and is spread over the counted pairs.
        var countedUnits = measured.Demands.Values.Sum(requests => requests.Units);
        var uncountedFactor = Math.Max(1, measured.Sizes.Values.Sum(requests => requests.Units) / Math.Max(1, countedUnits));
        var streams = pairs.ConvertAll(pair => new ArrivalStream(
            PriorRate: forecast.GetValueOrDefault(pair) / trafficPerRate,
            Arrivals: uncountedFactor * measured.Demands.GetValueOrDefault(pair).Units / meanSize,
            measured.Seconds));

        // A pair that the forecast lacks has nothing to be drawn towards, so it gets its measured rate.
        var forecastStreams = streams.Index().Where(stream => stream.Item.PriorRate > 0).ToList();
        var rates = streams.Select(stream => stream.Arrivals / stream.Seconds).ToArray();
        foreach (var (stream, rate) in forecastStreams.Zip(RateEstimate.Of(forecastStreams.ConvertAll(stream => stream.Item))))
        {
            rates[stream.Index] = rate;
        }

        return pairs.Zip(rates).ToDictionary(estimate => estimate.First, estimate => estimate.Second * trafficPerRate);
    }

    private static IEnumerable<RouteDemand> ToDemands(Dictionary<(string From, string To), double> traffic, string className)
    {
        var minTraffic = NegligibleShare * traffic.Values.Sum();
        return traffic
            .Where(pair => pair.Value > minTraffic)
            .Select(pair => new RouteDemand(pair.Key.From, pair.Key.To, Math.Min(MaxTraffic, pair.Value), className));
    }
}
