using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The rules that route without a forecast, as routers and the literature have them. They can only be simulated.</summary>
internal static class RouteBaselines
{
    /// <summary>Constrained shortest path first: the fewest hops among the links that have room, and of those the least full.</summary>
    public const string Cspf = "cspf";

    /// <summary>The shortest path when each link weighs one over its free units.</summary>
    public const string InverseRoom = "inverse-room";

    /// <summary>
    /// The rule of Gawlick, Kamath, Plotkin and Ramakrishnan: a link's price rises exponentially as it fills, and a request is refused
    /// if its cheapest path costs more than it is worth.
    /// </summary>
    public const string Exponential = "exponential";

    /// <summary>Follows <see cref="Cspf"/> for requests by their ends, and first-fit for request types.</summary>
    public static Strategy CspfStrategy(Model model) => new(Policies.Of(SimpleRankings.FirstFit(model)), () => CreateCspf(model));

    /// <summary>Follows <see cref="InverseRoom"/> for requests by their ends, and first-fit for request types.</summary>
    public static Strategy InverseRoomStrategy(Model model) =>
        new(Policies.Of(SimpleRankings.FirstFit(model)), () => CreateInverseRoom(model));

    public static IRoutePolicy CreateCspf(Model model)
    {
        // The shares in use along a path add up to less than one hop, so they only break ties.
        var tieFactor = 1.0 / (model.Graph.Nodes.Length + 1);
        return new LightestPathPolicy(model, (free, capacity) => 1 + (tieFactor * (capacity - free) / capacity));
    }

    public static IRoutePolicy CreateInverseRoom(Model model) => new LightestPathPolicy(model, (free, _) => 1.0 / free);

    /// <summary>The weight of a pool that has room for a request.</summary>
    private delegate double PoolWeight(long free, long capacity);

    /// <summary>Admits every request that fits, on its lightest path.</summary>
    private sealed class LightestPathPolicy(Model model, PoolWeight weightOf) : IRoutePolicy
    {
        private readonly PathSearch _search = new(model.Graph);

        public ReadOnlySpan<int> Choose(in RouteRequest request, Occupancy occupancy)
        {
            var hasPath = _search.TryFind(request, new Weights(request.Bandwidth, occupancy, weightOf));
            return hasPath ? _search.Path.Arcs : [];
        }
    }

    private readonly struct Weights(long bandwidth, Occupancy occupancy, PoolWeight weightOf) : IArcWeights
    {
        public double WeightOf(in GraphArc arc)
        {
            var free = occupancy.Room(arc.Pool);
            return free < bandwidth ? double.PositiveInfinity : weightOf(free, occupancy.Capacity(arc.Pool));
        }
    }
}
