using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The range of what one unit earns in one second, over a model's classes and patterns. It sets the scale of the prices.</summary>
/// <param name="Lowest">The lowest value above zero, or 1 if nothing earns anything.</param>
internal readonly record struct UnitValues(double Lowest, double Highest)
{
    public static UnitValues Of(Model model)
    {
        var classValues = model.Routing.Classes.Select(serviceClass => serviceClass.Value);
        var patternValues = model.Patterns.Select((pattern, position) => model.NetRevenue(position) / UnitSecondsOf(pattern));
        var values = classValues.Concat(patternValues).Where(value => value > 0 && double.IsFinite(value)).DefaultIfEmpty(1).ToList();
        return new UnitValues(values.Min(), values.Max());
    }

    private static double UnitSecondsOf(Pattern pattern) => pattern.HoldingSeconds * pattern.Uses.Select(use => use.Units).Append(1).Max();
}
