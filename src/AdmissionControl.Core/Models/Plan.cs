using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>All that passes from the planner to the server. Decisions depend on its model, ranking and price curves.</summary>
/// <param name="Ranking">The entries that <see cref="DecisionRule"/> walks, highest priority first.</param>
public sealed record Plan(Model Model, ImmutableArray<RankingEntry> Ranking)
{
    /// <summary>The name of the planning method that made the ranking.</summary>
    public string? Method { get; init; }

    /// <summary>The price of each pool, in the model's order. It is empty if the method has no prices.</summary>
    public ImmutableArray<double> Gamma { get; init; } = [];

    /// <summary>The fluid bound, in revenue per second.</summary>
    public double? Bound { get; init; }

    /// <summary>The revenue per second that the plan earned in simulation.</summary>
    public double? Forecast { get; init; }

    /// <summary>
    /// The curves by which <see cref="Router"/> prices paths: one for each pool, in the model's order, or none at all. A pool that has no
    /// price has <see cref="PriceCurve.Zero"/>.
    /// </summary>
    internal ImmutableArray<PriceCurve> Prices { get; init; } = [];
}
