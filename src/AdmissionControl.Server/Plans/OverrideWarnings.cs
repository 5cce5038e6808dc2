using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Server;

/// <summary>A capacity override outlasts every plan. These warnings keep one that was forgotten from winning in silence.</summary>
internal static class OverrideWarnings
{
    /// <param name="overrides">By pool.</param>
    /// <param name="serving">Null if it is not known. Then a change of capacity is not noticed.</param>
    public static List<string> For(IReadOnlyDictionary<string, long> overrides, Model? serving, Model next)
    {
        if (overrides.Count == 0)
        {
            return [];
        }

        var before = CapacitiesOf(serving ?? next);
        var after = CapacitiesOf(next);
        List<string> warnings = [];
        foreach (var (pool, units) in overrides.OrderBy(set => set.Key, StringComparer.Ordinal))
        {
            var fact = $"warning: pool {SafeText.Quote(pool)} is overridden to {units}";
            if (!after.TryGetValue(pool, out var planned))
            {
                warnings.Add($"{fact}, but is not in this plan; the override stays until it is cleared");
            }
            else if (units > planned)
            {
                warnings.Add($"{fact}, which is more than the {planned} of this plan; the override wins until it is cleared");
            }
            else if (units < planned && before.GetValueOrDefault(pool, -1) != planned)
            {
                warnings.Add($"{fact}, which hides the {planned} of this plan; the override wins until it is cleared");
            }
        }

        return warnings;
    }

    public static Dictionary<string, long> CapacitiesOf(Model model) => model.Pools.ToDictionary(pool => pool.Name, pool => pool.Capacity);
}
