using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>A service class of requests by their ends.</summary>
/// <param name="Sizes">The forecast of the requests' sizes. A request may ask for any size.</param>
internal sealed record RouteClass(string Name, ImmutableArray<SizeShare> Sizes)
{
    /// <summary>The name of the only class of a model that lists none.</summary>
    public const string DefaultName = "default";

    public const double DefaultHoldingSeconds = 60;

    /// <summary>What one unit earns in one second.</summary>
    public double Value { get; init; } = 1;

    /// <summary>The class's part of each demand that names no class, relative to the other classes' shares.</summary>
    public double Share { get; init; } = 1;

    /// <summary>The mean time for which a lease is held.</summary>
    public double HoldingSeconds { get; init; } = DefaultHoldingSeconds;

    /// <summary>Whether a request that fits is admitted whatever its path's price.</summary>
    public bool AlwaysAdmit { get; init; }

    /// <summary>The sizes of a class that gives none: 0.5%, 2% and 5% of the median capacity of the pools with ends.</summary>
    public static ImmutableArray<SizeShare> DefaultSizes(IEnumerable<Pool> pools)
    {
        List<long> capacities = [.. pools.Where(pool => pool.Ends is not null && pool.Capacity > 0).Select(pool => pool.Capacity).Order()];
        var median = capacities.ElementAtOrDefault(capacities.Count / 2);
        SizeShare[] sizes = [new(median / 200, 0.4), new(median / 50, 0.3), new(median / 20, 0.3)];

        // In a network of small capacities, several of these round to the same size.
        var distinctSizes = sizes.GroupBy(size => Math.Max(1, size.Units));
        return [.. distinctSizes.Select(group => new SizeShare(group.Key, group.Sum(size => size.Share)))];
    }

    /// <summary>What one admitted request earns.</summary>
    public double RewardOf(long bandwidth) => Value * bandwidth * HoldingSeconds;
}

/// <summary>One size of request, and its part of its class's traffic, relative to the other sizes' shares.</summary>
internal readonly record struct SizeShare(long Units, double Share);
