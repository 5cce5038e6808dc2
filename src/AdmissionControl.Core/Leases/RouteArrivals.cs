namespace AdmissionControl.Core;

/// <summary>
/// The arrivals of requests by their ends at one instant, without those that had no path. It does not change, and may be read outside
/// the ledger's lock. A class is given by its position in the model that was serving at that instant.
/// </summary>
internal sealed class RouteArrivals(RoutingGraph graph, ClassMeter[] classes, SizeCounts[][] sizesByClass, IEnumerable<DemandRow> demands)
{
    private readonly Lazy<ILookup<ClassMeter, DemandRow>> _demandsByClass = new(() => demands.ToLookup(row => row.Key.Class));

    /// <summary>The ranges of bandwidths that have had an arrival, smallest first.</summary>
    public IReadOnlyList<SizeCounts> SizesOf(int serviceClass) => sizesByClass[serviceClass];

    /// <summary>
    /// The pairs of the model's nodes that have had an arrival, in the order of their first. Pairs that came after the limit of
    /// <see cref="DemandTable.MaxDemands"/> was reached are missing, although their arrivals are among the sizes.
    /// </summary>
    public IEnumerable<DemandCounts> DemandsOf(int serviceClass) => _demandsByClass.Value[classes[serviceClass]]
        .Where(row => graph.FindNode(row.Key.Source) >= 0 && graph.FindNode(row.Key.Target) >= 0)
        .Select(row => new DemandCounts(row.Key.Source, row.Key.Target, row.Arrivals, row.Units));
}
