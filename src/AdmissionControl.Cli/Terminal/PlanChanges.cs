using Admission.V1;
using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>
/// Describes what replacing one plan with another would change, with a line for each kind of change.
/// Each item, such as a pool, a class or a ranking, is summarized, and it has changed if its two summaries differ.
/// </summary>
internal sealed class PlanChanges
{
    private const int MaxNamesShown = 5;

    private readonly List<string> _lines = [];

    // Null if amounts are to be bare, exact numbers.
    private readonly (AmountFormat Old, AmountFormat New)? _amounts;

    private PlanChanges((AmountFormat Old, AmountFormat New)? amounts)
    {
        _amounts = amounts;
    }

    /// <param name="livePools">The server's pools at present, which show whether the new capacities hold the live leases.</param>
    /// <param name="forJson">Whether amounts are bare, exact numbers, as programs have always had them.</param>
    public static List<string> Describe(Plan oldPlan, Plan newPlan, IEnumerable<PoolStatus> livePools, bool forJson)
    {
        var amounts = (new AmountFormat(oldPlan.Model.Routing.Unit), new AmountFormat(newPlan.Model.Routing.Unit));
        var changes = new PlanChanges(forJson ? null : amounts);
        changes.Compare("Pools", SummarizePools(oldPlan.Model), SummarizePools(newPlan.Model), changes.DescribePoolChange);
        changes.Compare("Request types", SummarizeRequestTypes(oldPlan.Model), SummarizeRequestTypes(newPlan.Model));
        changes.Compare("Patterns", SummarizePatterns(oldPlan.Model), SummarizePatterns(newPlan.Model));
        changes.Compare("Rankings of request types", SummarizeRankings(oldPlan), SummarizeRankings(newPlan));
        changes.CompareRouting(oldPlan, newPlan);

        // A pool that is down does not drain, and no plan changes that. Programs have always been given it too.
        var pools = livePools.Where(pool => forJson || !pool.Down);
        changes.AddLine("Pools that would be over their capacity, and drain", changes.FindPoolsOverCapacity(newPlan.Model, pools));
        return changes._lines;
    }

    private static Dictionary<string, (long Capacity, double Cost)> SummarizePools(Model model) =>
        model.Pools.ToDictionary(pool => pool.Name, pool => (pool.Capacity, pool.Cost));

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

    /// <summary>Names the items that are in both plans, with different summaries.</summary>
    private static List<string> FindChanged<T>(Dictionary<string, T> before, Dictionary<string, T> after)
        where T : IEquatable<T> =>
        [.. after.Keys.Where(name => before.TryGetValue(name, out var oldSummary) && !oldSummary.Equals(after[name]))];

    private List<string> FindPoolsOverCapacity(Model newModel, IEnumerable<PoolStatus> livePools)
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
                var use = _amounts?.New.FormatPair(pool.Used, capacity) ?? $"{pool.Used}";
                overCapacity.Add($"{pool.Name} ({use} in use)");
            }
        }

        return overCapacity;
    }

    private string DescribePoolChange((long Capacity, double Cost) before, (long Capacity, double Cost) after)
    {
        var (oldCapacity, newCapacity) = FormatApart(before.Capacity, after.Capacity) ?? ($"{before.Capacity}", $"{after.Capacity}");
        var digits = ReadableNumber.CountDigitsToDistinguish([before.Cost, after.Cost], ReadableNumber.UsualDigits);
        return $"{oldCapacity}{DescribeCost(before.Cost, digits)} to {newCapacity}{DescribeCost(after.Cost, digits)}";
    }

    private string DescribeCost(double cost, int digits)
    {
        if (cost <= 0)
        {
            return "";
        }

        if (_amounts?.New.PriceUnit is not { } unit)
        {
            return $" at a cost of {cost}";
        }

        return $" at a cost of {ReadableNumber.Format(cost * unit.ModelUnits, digits)} per {unit.Name}";
    }

    private string DescribeDemandChange(string before, string after)
    {
        var (oldTraffic, newTraffic) = FormatApart(Numbers.ParseDecimal(before) ?? 0, Numbers.ParseDecimal(after) ?? 0) ?? (before, after);
        return $"{oldTraffic} to {newTraffic}";
    }

    /// <returns>Null if amounts are to be bare numbers.</returns>
    private (string Before, string After)? FormatApart(decimal before, decimal after)
    {
        if (_amounts is not { } amounts)
        {
            return null;
        }

        return (amounts.Old.Distinguishing(before, after).Format(before), amounts.New.Distinguishing(before, after).Format(after));
    }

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

        Compare("Demands", RoutingSummaries.OfDemands(oldModel), RoutingSummaries.OfDemands(newModel), DescribeDemandChange);
    }

    /// <summary>Adds the lines for the items of one kind that were added, removed and changed.</summary>
    /// <param name="describeChange">Words an item's old and new summaries. Without it, a changed item is only named.</param>
    private void Compare<T>(
        string kind, Dictionary<string, T> before, Dictionary<string, T> after, Func<T, T, string>? describeChange = null)
        where T : IEquatable<T>
    {
        var changed = FindChanged(before, after);
        if (describeChange is not null)
        {
            changed = changed.ConvertAll(name => $"{name} ({describeChange(before[name], after[name])})");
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
