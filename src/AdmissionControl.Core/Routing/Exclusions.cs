namespace AdmissionControl.Core;

/// <summary>The links and nodes that the request being decided must avoid, in a form that a search can test at once.</summary>
internal sealed class Exclusions(RoutingGraph graph)
{
    private readonly bool[] _isLinkAvoided = new bool[graph.Links.Length];
    private readonly bool[] _isNodeAvoided = new bool[graph.Nodes.Length];
    private bool _hasAny;

    /// <summary>Replaces the exclusions with those of a request.</summary>
    public void Set(in RouteRequest request)
    {
        if (_hasAny)
        {
            Array.Clear(_isLinkAvoided);
            Array.Clear(_isNodeAvoided);
        }

        _hasAny = !request.AvoidLinks.IsEmpty || !request.AvoidNodes.IsEmpty;
        foreach (var link in request.AvoidLinks.Span)
        {
            _isLinkAvoided[link] = true;
        }

        foreach (var node in request.AvoidNodes.Span)
        {
            _isNodeAvoided[node] = true;
        }
    }

    public bool Excludes(in GraphArc arc) => _hasAny && (_isLinkAvoided[arc.Link] || _isNodeAvoided[arc.To]);
}
