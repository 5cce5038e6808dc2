using System.Runtime.CompilerServices;
using AdmissionControl.Core;

namespace AdmissionControl.Server.Telemetry;

/// <summary>The requests per second that a model's demands stand for. It is immutable.</summary>
/// <remarks>These are the rates at which the simulator draws requests. The server cannot ask it, since it never uses the planner.</remarks>
internal sealed class ExpectedArrivals
{
    // A model may have a million demands, which is too many to read at each scrape.
    private static readonly ConditionalWeakTable<Model, ExpectedArrivals> Cache = [];

    private ExpectedArrivals(Routing routing)
    {
        var demandsByClass = routing.Demands.ToLookup(demand => demand.Class);
        var sharedDemands = demandsByClass[null].ToList();
        var totalShare = routing.Classes.Sum(serviceClass => serviceClass.Share);
        var demandCount = routing.Classes.Sum(serviceClass => sharedDemands.Count + demandsByClass[serviceClass.Name].Count());
        ByDemand = demandCount <= DemandTable.MaxDemands ? [] : null;

        ByClass = new double[routing.Classes.Length];
        foreach (var (position, serviceClass) in routing.Classes.Index())
        {
            var ratePerTraffic = GetRatePerTraffic(serviceClass);
            var share = totalShare > 0 ? serviceClass.Share / totalShare : 0;
            Add(position, sharedDemands, ratePerTraffic * share);
            Add(position, demandsByClass[serviceClass.Name], ratePerTraffic);
        }
    }

    /// <summary>The rate of each class, in the model's order.</summary>
    public double[] ByClass { get; }

    /// <summary>The rate of each class between each pair of nodes, or null if there are more of those than the ledger counts.</summary>
    public Dictionary<(int Class, string Source, string Target), double>? ByDemand { get; }

    public static ExpectedArrivals Of(Model model) => Cache.GetValue(model, key => new ExpectedArrivals(key.Routing));

    /// <summary>The arrival rate that holds one unit on average. A size's share is of the traffic, so larger sizes are rarer.</summary>
    private static double GetRatePerTraffic(RouteClass serviceClass)
    {
        var totalShare = serviceClass.Sizes.Sum(size => size.Share);
        return serviceClass.Sizes.Sum(size => size.Share / totalShare / size.Units) / serviceClass.HoldingSeconds;
    }

    private void Add(int serviceClass, IEnumerable<RouteDemand> demands, double ratePerTraffic)
    {
        foreach (var demand in demands)
        {
            var rate = demand.Traffic * ratePerTraffic;
            ByClass[serviceClass] += rate;
            if (ByDemand is not null && rate > 0)
            {
                var key = (serviceClass, demand.From, demand.To);
                ByDemand[key] = ByDemand.GetValueOrDefault(key) + rate;
            }
        }
    }
}
