using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Server.Plans;

/// <summary>
/// Warns where a capacity override, or a link or node that is down, conflicts with a new plan. Both outlast every plan, so without a
/// warning a forgotten one would silently win.
/// </summary>
internal static class OverrideWarnings
{
    /// <param name="overrides">The overridden capacities, by the name of the pool.</param>
    /// <param name="serving">The model before the new one. If it is null, a change of capacity is not noticed.</param>
    public static List<string> Find(IReadOnlyDictionary<string, long> overrides, Model? serving, Model next)
    {
        if (overrides.Count == 0)
        {
            return [];
        }

        var capacitiesBefore = GetCapacities(serving ?? next);
        var capacitiesAfter = GetCapacities(next);

        // The override may differ from the plan by little, so neither is rounded.
        var amounts = new AmountFormat(next.Routing.Unit).Exact;
        List<string> warnings = [];
        foreach (var (pool, units) in overrides.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            var start = $"warning: pool {SafeText.Quote(pool)} is overridden to {SafeText.Escape(amounts.Format(units))}";
            if (!capacitiesAfter.TryGetValue(pool, out var planned))
            {
                warnings.Add($"{start}, but is not in this plan; the override stays until it is cleared");
                continue;
            }

            var plannedText = SafeText.Escape(amounts.Format(planned));
            var isUnchanged = capacitiesBefore.TryGetValue(pool, out var before) && before == planned;
            if (units > planned)
            {
                warnings.Add($"{start}, which is more than the {plannedText} of this plan; the override wins until it is cleared");
            }
            else if (units < planned && !isUnchanged)
            {
                warnings.Add($"{start}, which hides the {plannedText} of this plan; the override wins until it is cleared");
            }
        }

        return warnings;
    }

    /// <summary>Warns of each link or node that is down, and that the new model does not have.</summary>
    public static IEnumerable<string> FindMissing(IEnumerable<NetworkElement> downElements, Model next) => downElements
        .Where(element => !element.IsIn(next))
        .Select(element => $"warning: {element.Describe()} is down, but is not in this plan; it closes no pool until a plan has it again")
        .Order(StringComparer.Ordinal);

    /// <returns>The model's capacities, by the name of the pool.</returns>
    public static Dictionary<string, long> GetCapacities(Model model) => model.Pools.ToDictionary(pool => pool.Name, pool => pool.Capacity);
}
