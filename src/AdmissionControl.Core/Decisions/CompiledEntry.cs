namespace AdmissionControl.Core;

/// <summary>A <see cref="RankingEntry"/> that can be chosen, as a flat struct that a decision reads without following pointers.</summary>
/// <param name="FirstRequirement">Where the entry's requirements start in the array of its <see cref="CompiledRanking"/>.</param>
/// <param name="CompetitorsAbove">How many of <see cref="CompiledRanking.Competitors"/> are ranked above this entry.</param>
internal readonly record struct CompiledEntry(
    int RequestType,
    int Pattern,
    int FirstRequirement,
    int RequirementCount,
    int MinState,
    int MaxState,
    int CompetitorsAbove,
    bool Reserves);
