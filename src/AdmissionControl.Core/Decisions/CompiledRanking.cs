namespace AdmissionControl.Core;

/// <summary>A ranking laid out in flat arrays for fast decisions, without the entries that can never change an answer.</summary>
internal sealed class CompiledRanking
{
    // Grouped by request type, and in rank order within each type.
    private readonly CompiledEntry[] _entriesByType;

    // Where each type's group starts in _entriesByType. An extra last element marks the end of the last group.
    private readonly int[] _firstEntryOfType;

    private readonly PoolRequirement[] _requirements;

    public CompiledRanking(Plan plan)
    {
        var typeCount = plan.Model.RequestTypes.Length;
        var ranking = FindEntriesAboveBlocks(plan);
        var lastReservingRank = FindLastReservingRanks(ranking, typeCount);

        List<CompiledEntry> entries = [];
        List<CompiledEntry> competitors = [];
        List<PoolRequirement> requirements = [];
        foreach (var (rank, entry) in ranking.Index())
        {
            var pattern = entry.Pattern!.Value;
            var uses = plan.Model.Patterns[pattern].Uses;
            var compiled = new CompiledEntry(
                entry.RequestType,
                pattern,
                FirstRequirement: requirements.Count,
                RequirementCount: uses.Length,
                MinState: int.CreateSaturating(entry.MinState),
                MaxState: int.CreateSaturating(entry.MaxState),
                CompetitorsAbove: competitors.Count,
                entry.Reserves);

            foreach (var use in uses)
            {
                requirements.Add(PoolRequirement.Create(use, entry.HeadroomIn(use.Pool)));
            }

            entries.Add(compiled);
            if (rank <= lastReservingRank[entry.RequestType])
            {
                competitors.Add(compiled);
            }
        }

        _requirements = [.. requirements];
        Competitors = [.. competitors];
        _entriesByType = [.. entries.OrderBy(entry => entry.RequestType)];
        _firstEntryOfType = FindGroupStarts(entries, typeCount);
    }

    /// <summary>
    /// The entries that can affect the answer to another request type, in rank order. These are the entries that reserve, and
    /// those that may serve their type before a lower entry of that type gets to reserve.
    /// </summary>
    public CompiledEntry[] Competitors { get; }

    /// <summary>The entries of one request type, in rank order.</summary>
    public ReadOnlySpan<CompiledEntry> EntriesOf(int requestType) =>
        _entriesByType.AsSpan(_firstEntryOfType[requestType].._firstEntryOfType[requestType + 1]);

    public ReadOnlySpan<PoolRequirement> RequirementsOf(in CompiledEntry entry) =>
        _requirements.AsSpan(entry.FirstRequirement, entry.RequirementCount);

    /// <summary>
    /// Drops each block entry and the entries of its type below it. A block always fits and reserves nothing, so cutting off the
    /// rest of its type is its only effect.
    /// </summary>
    private static List<RankingEntry> FindEntriesAboveBlocks(Plan plan)
    {
        var isBlocked = new bool[plan.Model.RequestTypes.Length];
        List<RankingEntry> entries = [];
        foreach (var entry in plan.Ranking)
        {
            if (entry.Pattern is null)
            {
                isBlocked[entry.RequestType] = true;
            }
            else if (!isBlocked[entry.RequestType])
            {
                entries.Add(entry);
            }
        }

        return entries;
    }

    /// <returns>For each request type, the rank of its last entry that reserves, or -1 if none does.</returns>
    private static int[] FindLastReservingRanks(List<RankingEntry> ranking, int typeCount)
    {
        var lastRanks = new int[typeCount];
        Array.Fill(lastRanks, -1);
        foreach (var (rank, entry) in ranking.Index())
        {
            if (entry.Reserves)
            {
                lastRanks[entry.RequestType] = rank;
            }
        }

        return lastRanks;
    }

    /// <summary>Counts the entries of each request type, and turns the counts into running totals.</summary>
    private static int[] FindGroupStarts(List<CompiledEntry> entries, int typeCount)
    {
        var starts = new int[typeCount + 1];
        foreach (var entry in entries)
        {
            starts[entry.RequestType + 1]++;
        }

        for (var type = 0; type < typeCount; type++)
        {
            starts[type + 1] += starts[type];
        }

        return starts;
    }
}
