namespace AdmissionControl.Core;

/// <summary>One line of an <see cref="Explanation"/>: a ranking entry of the request type, or a pattern of it with no entry.</summary>
/// <param name="Position">The entry's position in the ranking, or null if the pattern is unranked.</param>
public sealed record Candidate(int Pattern, int? Position, Verdict Verdict)
{
    /// <summary>The first pool in which it does not fit, with the units that it needs there.</summary>
    public PoolUnits? StoppedAt { get; init; }

    /// <summary>The units of that pool that higher entries have reserved, with the request type of each.</summary>
    public IReadOnlyList<(int RequestType, long Units)> Reservations { get; init; } = [];
}
