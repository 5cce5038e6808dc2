using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>Everything that passes from the planner to the server. Decisions depend only on the model and the ranking.</summary>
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
}
