using AdmissionControl.Core;

namespace AdmissionControl.Server.Telemetry;

/// <summary>The arrivals of both kinds up to one instant, by name, so that a later reading can subtract them.</summary>
internal sealed record ArrivalTotals(Dictionary<string, TypeTraffic> Types, Dictionary<string, ClassArrivals> Classes)
{
    public static ArrivalTotals None { get; } = new(Types: [], Classes: []);

    /// <summary>The longest time for which any type or class has been measured.</summary>
    public double Seconds => Types.Values.Select(type => type.Seconds).Concat(Classes.Values.Select(totals => totals.Seconds)).Max();

    public static ArrivalTotals Of(TypeTraffic[] types, ClassCounts[] classes, RouteArrivals routes)
    {
        Dictionary<string, ClassArrivals> classesByName = [];
        foreach (var (position, counts) in classes.Index())
        {
            var byEnds = routes.DemandsOf(position).ToDictionary(demand => (demand.Source, demand.Target), demand => demand.Arrivals);
            classesByName.Add(counts.Name, new ClassArrivals(counts.Seconds, counts.Arrivals - counts.NoPath, byEnds));
        }

        return new ArrivalTotals(types.ToDictionary(type => type.Name), classesByName);
    }
}

/// <summary>The arrivals of one class, without those that had no path.</summary>
/// <param name="ByEnds">It lacks the pairs that have left the model, and those that the ledger had no room to count.</param>
internal sealed record ClassArrivals(double Seconds, long Count, Dictionary<(string Source, string Target), long> ByEnds)
{
    /// <summary>The arrivals between an earlier reading and this one. If the counts restarted in between, it is this reading.</summary>
    public ClassArrivals Since(ClassArrivals? earlier)
    {
        if (earlier is null || earlier.Seconds > Seconds || earlier.Count > Count)
        {
            return this;
        }

        var byEnds = ByEnds.ToDictionary(pair => pair.Key, pair => Math.Max(0, pair.Value - earlier.ByEnds.GetValueOrDefault(pair.Key)));
        return new ClassArrivals(Seconds - earlier.Seconds, Count - earlier.Count, byEnds);
    }
}
