using AdmissionControl.Core;

namespace AdmissionControl.Tests.Storage;

/// <summary>Drops or renames one thing in a plan, as an operator might, so that most leases keep most of what they use.</summary>
internal static class PlanEdits
{
    /// <returns>A plan with no forecast and no request types, and what was done.</returns>
    public static (Plan Plan, string Edit) Apply(Random random, Model model)
    {
        var pool = random.Pick([.. model.Pools]).Name;
        var link = random.Pick([.. model.Graph.Links]);
        var node = random.Pick([.. model.Graph.Nodes]);
        var serviceClass = random.Pick([.. model.Routing.Classes]);
        var classes = model.Routing.Classes;
        var pools = model.Pools;
        var newName = $"new{random.Next()}";
        return random.Next(8) switch
        {
            0 => (WithPools(pools.Where(each => each.Name != pool)), "dropped a pool"),
            1 => (WithPools(pools.Select(each => each with { Name = Rename(each.Name, pool) })), "renamed a pool"),
            2 => (WithPools(pools.Where(each => each.Ends?.Link != link)), "dropped a link"),
            3 => (WithEnds(ends => ends with { Link = Rename(ends.Link, link) }), "renamed a link"),
            4 => (WithPools(pools.Where(each => each.Ends?.From != node && each.Ends?.To != node)), "dropped a node"),
            5 => (WithEnds(ends => ends with { From = Rename(ends.From, node), To = Rename(ends.To, node) }), "renamed a node"),
            6 => (Create(pools, classes.Remove(serviceClass)), "dropped a class"),
            _ => (Create(pools, classes.Replace(serviceClass, serviceClass with { Name = newName })), "renamed a class"),
        };

        string Rename(string name, string chosen) => name == chosen ? newName : name;

        Plan WithPools(IEnumerable<Pool> changed) => Create(changed, classes);

        Plan WithEnds(Func<PoolEnds, PoolEnds> change) =>
            WithPools(pools.Select(each => each.Ends is null ? each : each with { Ends = change(each.Ends) }));
    }

    private static Plan Create(IEnumerable<Pool> pools, IEnumerable<RouteClass> classes) =>
        new(new Model(pools, requestTypes: [], new Routing { Classes = [.. classes] }), Ranking: []);
}
