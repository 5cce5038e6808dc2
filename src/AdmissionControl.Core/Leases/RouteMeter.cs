namespace AdmissionControl.Core;

/// <summary>
/// Measures the traffic of requests by their ends. Classes and nodes are matched by name from plan to plan. The counts are not stored,
/// so they start again with each new ledger.
/// </summary>
internal sealed class RouteMeter
{
    // The model's classes, and those that have left it but had live leases at the last swap.
    private Dictionary<string, ClassMeter> _classesByName = [];
    private ClassMeter[] _modelClasses = [];
    private DemandTable _demands = new();
    private RoutingGraph _graph;

    // Whether a class or a node has left the model since the rows of such were last dropped.
    private bool _mayHaveStaleDemands;

    public RouteMeter(Model model)
    {
        _graph = model.Graph;
        Serve(model, hasLostNodes: false, nowMs: 0);
    }

    /// <summary>Goes on measuring under another model. The work depends only on the number of classes.</summary>
    /// <param name="hasLostNodes">Whether some node of the last model is not in this one.</param>
    public void Serve(Model model, bool hasLostNodes, long nowMs)
    {
        var previousClasses = _modelClasses;
        _graph = model.Graph;
        _modelClasses = [.. model.Routing.Classes.Select(serviceClass => GetOrAddClass(serviceClass.Name, nowMs))];
        _classesByName = _classesByName.Values.Where(meter => meter.HasLiveLeases).Union(_modelClasses).ToDictionary(meter => meter.Name);
        _mayHaveStaleDemands |= hasLostNodes || previousClasses.Except(_modelClasses).Any();
    }

    /// <summary>Forgets all counts and all live leases, and measures from now.</summary>
    public void Restart(Model model, long nowMs)
    {
        _classesByName = [];
        _modelClasses = [];
        _demands = new DemandTable();
        Serve(model, hasLostNodes: false, nowMs);
    }

    public void CountDecision(in RouteRequest request, DecisionReason reason)
    {
        var meter = _modelClasses[request.Class];
        meter.CountDecision(request.Bandwidth, reason);
        if (reason == DecisionReason.NoPath)
        {
            return;
        }

        // Dropping stale rows means reading them all, so it waits until their room is needed.
        if (_mayHaveStaleDemands && _demands.IsFull)
        {
            _demands = _demands.Where(IsInModel);
            _mayHaveStaleDemands = false;
        }

        var source = _graph.Nodes[request.Source];
        var target = _graph.Nodes[request.Target];
        _demands.Count(new DemandKey(meter, source, target), request.Bandwidth);
        if (request.IsBidirectional)
        {
            _demands.Count(new DemandKey(meter, target, source), request.Bandwidth);
        }
    }

    /// <summary>Counts the start or the end of a lease, whose class may have left the model.</summary>
    public void CountLeaseChange(RouteTerms route, RecordKind change, long nowMs) =>
        GetOrAddClass(route.Class, nowMs).CountLeaseChange(route.Bandwidth, change, nowMs);

    public ClassCounts[] MeasureClasses(long nowMs) => Array.ConvertAll(_modelClasses, meter => meter.Measure(nowMs));

    public RouteArrivals CopyArrivals()
    {
        var sizesByClass = Array.ConvertAll(_modelClasses, meter => meter.CopySizes());
        return new RouteArrivals(_graph, _modelClasses, sizesByClass, _demands.Share());
    }

    private ClassMeter GetOrAddClass(string name, long nowMs)
    {
        if (!_classesByName.TryGetValue(name, out var meter))
        {
            meter = new ClassMeter(name, nowMs);
            _classesByName.Add(name, meter);
        }

        return meter;
    }

    private bool IsInModel(DemandKey key) =>
        _modelClasses.Contains(key.Class) && _graph.FindNode(key.Source) >= 0 && _graph.FindNode(key.Target) >= 0;
}
