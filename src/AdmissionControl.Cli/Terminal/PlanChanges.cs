using Admission.V1;
using AdmissionControl.Core;

namespace AdmissionControl.Cli;

/// <summary>
/// Describes what replacing one plan with another would change, with a line for each kind of change.
/// Each item, such as a pool, a class or a ranking, is summarized as text, and it has changed if its two summaries differ.
/// </summary>
internal sealed class PlanChanges
{
    private const int MaxNamesShown = 5;

    private readonly List<string> _lines = [];

    private PlanChanges()
    {
    }

    /// <param name="livePools">The server's pools at present, which show whether the new capacities hold the live leases.</param>
    public static List<string> Describe(Plan oldPlan, Plan newPlan, IEnumerable<PoolStatus> livePools)
    {
        var changes = new PlanChanges();
        changes.Compare("Pools", SummarizePools(oldPlan.Model), SummarizePools(newPlan.Model), showSummaries: true);
        changes.Compare("Request types", SummarizeRequestTypes(oldPlan.Model), SummarizeRequestTypes(newPlan.Model));
        changes.Compare("Patterns", SummarizePatterns(oldPlan.Model), SummarizePatterns(newPlan.Model));
        changes.Compare("Rankings of request types", SummarizeRankings(oldPlan), SummarizeRankings(newPlan));
        changes.CompareRouting(oldPlan, newPlan);
        changes.AddLine("Pools that would be over their capacity, and drain", FindPoolsOverCapacity(newPlan.Model, livePools));
        return changes._lines;
    }

    private static Dictionary<string, string> SummarizePools(Model model)
    {
        Dictionary<string, string> summaries = [];
        foreach (var pool in model.Pools)
        {
            var summary = $"{pool.Capacity}";
            if (pool.Cost > 0)
            {
                summary += $" at a cost of {pool.Cost}";
            }

            summaries.TryAdd(pool.Name, summary);
        }

        return summaries;
    }

    private static Dictionary<string, string> SummarizeRequestTypes(Model model)
    {
        Dictionary<string, string> summaries = [];
        foreach (var type in model.RequestTypes)
        {
            summaries.TryAdd(type.Name, $"{type.ArrivalRate} {type.HoldingSeconds} {type.Reward}");
        }

        return summaries;
    }

    private static Dictionary<string, string> SummarizePatterns(Model model)
    {
        Dictionary<string, string> summaries = [];
        foreach (var (index, pattern) in model.Patterns.Index())
        {
            var type = model.RequestTypes[model.TypeOf(index)];
            summaries.TryAdd($"{type.Name}: {pattern.Name}", SummarizeUnits(model, pattern.Uses) + SummarizeCongestion(pattern));
        }

        return summaries;
    }

    private static string SummarizeCongestion(Pattern pattern)
    {
        if (pattern.Congestion is TableCost table)
        {
            return string.Join(' ', table.Costs);
        }

        return $"{pattern.Congestion}";
    }

    private static Dictionary<string, string> SummarizeRankings(Plan plan)
    {
        Dictionary<string, string> summaries = [];
        foreach (var entriesOfType in plan.Ranking.GroupBy(entry => plan.Model.RequestTypes[entry.RequestType].Name))
        {
            var entries = entriesOfType.Select(entry => SummarizeEntry(plan.Model, entry));
            summaries.Add(entriesOfType.Key, string.Join('\n', entries));
        }

        return summaries;
    }

    private static string SummarizeEntry(Model model, RankingEntry entry)
    {
        // An entry with no pattern blocks the request.
        if (entry.Pattern is not { } pattern)
        {
            return "";
        }

        var headroom = SummarizeUnits(model, entry.Headroom);
        return $"{model.Patterns[pattern].Name} {entry.Reserves} {entry.MinState} {entry.MaxState} {headroom}";
    }

    // Pools are named and sorted, so that reordering the pools in a model does not count as a change.
    private static string SummarizeUnits(Model model, IEnumerable<PoolUnits> units)
    {
        var lines = units.Select(use => $"{model.Pools[use.Pool].Name} {use.Units}");
        return string.Join('\n', lines.Order(StringComparer.Ordinal));
    }

    private static List<string> FindPoolsOverCapacity(Model newModel, IEnumerable<PoolStatus> livePools)
    {
        var newCapacities = newModel.Pools.ToDictionary(pool => pool.Name, pool => pool.Capacity);
        List<string> overCapacity = [];
        foreach (var pool in livePools)
        {
            // A pool that the new model drops has a capacity of zero. One that stays keeps its override, and stays down.
            var stays = newCapacities.TryGetValue(pool.Name, out var capacity);
            if (stays && (pool.Overridden || pool.Down))
            {
                capacity = pool.Capacity;
            }

            if (pool.Used > capacity)
            {
                overCapacity.Add($"{pool.Name} ({pool.Used} in use)");
            }
        }

        return overCapacity;
    }

    /// <summary>Names the items that are in both plans, with different summaries.</summary>
    private static List<string> FindChanged(Dictionary<string, string> before, Dictionary<string, string> after) =>
        [.. after.Keys.Where(name => before.TryGetValue(name, out var oldSummary) && oldSummary != after[name])];

    private void CompareRouting(Plan oldPlan, Plan newPlan)
    {
        var oldModel = oldPlan.Model;
        var newModel = newPlan.Model;
        if (oldModel.Routing.Unit != newModel.Routing.Unit)
        {
            var units = $"{oldModel.Routing.Unit ?? "none"} to {newModel.Routing.Unit ?? "none"}";
            _lines.Add($"Unit changed: {units}. Live leases and overrides keep their numbers");
        }

        Compare("Nodes", RoutingSummaries.OfNodes(oldModel), RoutingSummaries.OfNodes(newModel));

        // The pools that were added or removed have their lines already.
        AddLine("Pools whose ends or details changed", FindChanged(RoutingSummaries.OfEnds(oldModel), RoutingSummaries.OfEnds(newModel)));
        AddLine("Price curves changed", FindChanged(RoutingSummaries.OfPrices(oldPlan), RoutingSummaries.OfPrices(newPlan)));

        Compare("Classes", RoutingSummaries.OfClasses(oldModel), RoutingSummaries.OfClasses(newModel));
        if (oldModel.Routing.Classes is [var oldFirst, ..] && newModel.Routing.Classes is [var first, ..] && oldFirst.Name != first.Name)
        {
            _lines.Add($"The class of requests that name none changed: {oldFirst.Name} to {first.Name}");
        }

        Compare("Demands", RoutingSummaries.OfDemands(oldModel), RoutingSummaries.OfDemands(newModel), showSummaries: true);
    }

    /// <summary>Adds the lines for the items of one kind that were added, removed and changed.</summary>
    /// <param name="showSummaries">Whether a changed item is shown with its old and new summaries, or by its name only.</param>
    private void Compare(string kind, Dictionary<string, string> before, Dictionary<string, string> after, bool showSummaries = false)
    {
        var changed = FindChanged(before, after);
        if (showSummaries)
        {
            changed = changed.ConvertAll(name => $"{name} ({before[name]} to {after[name]})");
        }

        AddLine($"{kind} added", [.. after.Keys.Except(before.Keys)]);
        AddLine($"{kind} removed", [.. before.Keys.Except(after.Keys)]);
        AddLine($"{kind} changed", changed);
    }

    private void AddLine(string heading, List<string> names)
    {
        if (names.Count == 0)
        {
            return;
        }

        var shown = string.Join(", ", names.Take(MaxNamesShown));
        if (names.Count > MaxNamesShown)
        {
            shown += ", ...";
        }

        _lines.Add($"{heading} ({names.Count:N0}): {shown}");
    }
}
