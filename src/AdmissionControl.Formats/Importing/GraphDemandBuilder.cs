using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Turns flows into the demands of a graph. It leaves out the traffic that no path could ever carry.</summary>
/// <param name="graph">A model with the network's pools.</param>
internal sealed class GraphDemandBuilder(Model graph, SiteIndex sites, IReadOnlyList<ServiceClass> classes, ImportNotes notes)
{
    private readonly List<ServiceClass> _classesWithTraffic = [.. classes.Where(serviceClass => serviceClass.Share > 0)];
    private readonly List<string> _unroutable = [];
    private readonly List<string> _tooWide = [];

    /// <summary>Returns one demand for each flow, or else one for each of its classes that fit, if some class does not.</summary>
    public List<RouteDemand> Build(List<Flow> flows, CancellationToken stop)
    {
        List<RouteDemand> demands = [];
        foreach (var flowsFromSource in flows.GroupBy(flow => flow.Ends.From))
        {
            stop.ThrowIfCancellationRequested();

            // A site with no link is not a node of the graph.
            var source = graph.Graph.FindNode(sites.Names[flowsFromSource.Key]);
            var widths = source < 0 ? [] : WidestPaths.FindWidths(graph, source);
            foreach (var flow in flowsFromSource)
            {
                var target = graph.Graph.FindNode(sites.Names[flow.Ends.To]);
                demands.AddRange(CreateDemands(flow, width: widths.ElementAtOrDefault(target)));
            }
        }

        notes.AddList("Dropped demands with no path", _unroutable);
        notes.AddList("Left classes out of demands that have no path wide enough, moving their traffic to the other classes", _tooWide);
        return demands;
    }

    private List<RouteDemand> CreateDemands(Flow flow, long width)
    {
        if (width == 0)
        {
            _unroutable.Add(sites.FormatDirected(flow.Ends));
            return [];
        }

        var whole = new RouteDemand(sites.Names[flow.Ends.From], sites.Names[flow.Ends.To], flow.Traffic);
        var fitting = _classesWithTraffic.FindAll(serviceClass => serviceClass.Bandwidth <= width);
        if (fitting.Count == _classesWithTraffic.Count)
        {
            return [whole];
        }

        var leftOut = _classesWithTraffic.Except(fitting);
        _tooWide.AddRange(leftOut.Select(serviceClass => $"{sites.FormatDirected(flow.Ends)}/{serviceClass.Name}"));

        var totalShare = fitting.Sum(serviceClass => serviceClass.Share);
        return fitting.ConvertAll(
            serviceClass => whole with { Traffic = flow.Traffic * (serviceClass.Share / totalShare), Class = serviceClass.Name });
    }
}
