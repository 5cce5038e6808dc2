using AdmissionControl.Core;
using AdmissionControl.Formats;

namespace AdmissionControl.Cli;

/// <summary>Applies <c>--scale</c> to a model. The result must still be within the limits of a model file.</summary>
internal static class ModelScaling
{
    /// <param name="factor">The value of <c>--scale</c>, or null if it was not given.</param>
    public static Model Apply(Model model, decimal? factor)
    {
        if (factor is not { } scale)
        {
            return model;
        }

        var capacityTooLarge = model.Pools.Any(pool => pool.Capacity * scale > long.MaxValue);
        var rateTooLarge = model.RequestTypes.Any(type => type.ArrivalRate * (double)scale > FileLimits.MaxNumber);
        if (capacityTooLarge || rateTooLarge)
        {
            throw CommandException.BadInput($"--scale {scale} takes a capacity past {long.MaxValue} or an arrival rate past 1e18");
        }

        if (model.Routing.Demands.Any(demand => demand.Traffic * (double)scale > FileLimits.MaxNumber))
        {
            throw CommandException.BadInput($"--scale {scale} takes a demand past 1e18");
        }

        var scaled = model.Scale(scale);
        if (!scaled.Patterns.All(HasCongestionWithinLimit))
        {
            throw CommandException.BadInput($"--scale {scale} takes a congestion cost past 1e18");
        }

        return scaled;
    }

    private static bool HasCongestionWithinLimit(Pattern pattern) => pattern.Congestion switch
    {
        PowerCost power => power.Coefficient <= FileLimits.MaxNumber,
        TableCost table => table.Costs[^1] <= FileLimits.MaxNumber,
        _ => true,
    };
}
