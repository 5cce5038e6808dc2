using AdmissionControl.Bandits;

namespace AdmissionControl.Formats;

/// <summary>Reads the <c>competitors</c> of a bandit file. Each has rewards and transitions for when it is passive and active.</summary>
internal static class CompetitorReader
{
    private const int MaxSize = 1_000_000;

    // Every row of probabilities is scaled to add up to 1. A small difference, such as that of thirds typed as 0.333, gives a warning.
    // A larger one is taken for a mistake.
    private const double RowSumWarningTolerance = 1e-6;
    private const double RowSumErrorTolerance = 0.002;

    public static List<Competitor> ReadAll(Field field)
    {
        var entries = field.ReadNamedEntries("competitor");
        List<Competitor> competitors = [];
        foreach (var entry in BanditFile.EnforceMaxCount(field, entries, "competitors"))
        {
            if (ReadCompetitor(entry) is { } competitor)
            {
                competitors.Add(competitor);
            }
        }

        return competitors;
    }

    private static Competitor? ReadCompetitor(Field entry)
    {
        if (entry.ReadFields("passive", "active", "size", "start") is not { } fields)
        {
            return null;
        }

        var passive = ReadDynamics(fields.Require("passive"));
        var active = ReadDynamics(fields.Require("active"));
        var size = fields.Optional("size")?.ReadInteger(min: 1) ?? 1;
        var start = fields.Optional("start")?.ReadInteger(min: 0) ?? 0;
        if (size > MaxSize)
        {
            fields.Optional("size")!.AddError($"must be at most {MaxSize:N0}");
        }

        if (passive is null || active is null)
        {
            return null;
        }

        var stateCount = active.Rewards.Length;
        if (passive.Rewards.Length != stateCount)
        {
            entry.AddError($"passive has {passive.Rewards.Length} states and active has {stateCount}; they must be the same");
        }
        else if (start >= stateCount)
        {
            fields.Optional("start")!.AddError($"must be a state, from 0 to {stateCount - 1}");
        }

        return new Competitor(entry.Name, passive, active, (int)size, (int)start);
    }

    private static Dynamics? ReadDynamics(Field? action)
    {
        if (action?.ReadFields("rewards", "transitions") is not { } fields)
        {
            return null;
        }

        var rewardsField = fields.Require("rewards");
        var transitionsField = fields.Require("transitions");
        if (rewardsField is null || transitionsField is null)
        {
            return null;
        }

        // The number of rewards sets the number of states.
        var rewardItems = ReadRewardItems(rewardsField);
        var stateCount = rewardItems.Count;
        if (stateCount == 0)
        {
            return null;
        }

        if (ReadItemPerState(transitionsField, "rows", stateCount) is not { } rows)
        {
            return null;
        }

        double[] rewards = [.. rewardItems.Select(ReadReward)];
        double[][] transitions = [.. rows.Select(row => ReadTransitionRow(row, stateCount))];
        return new Dynamics(rewards, transitions);
    }

    /// <summary>Returns no items after an error.</summary>
    private static List<Field> ReadRewardItems(Field field)
    {
        var items = field.ReadList("a list of rewards, one for each state");
        if (field.IsList && items.Count == 0)
        {
            field.AddError("needs at least one state");
        }

        return BanditFile.EnforceMaxCount(field, items, "states");
    }

    /// <summary>Reads a list that must have one item for each state. Returns null after an error.</summary>
    private static List<Field>? ReadItemPerState(Field field, string pluralKind, int stateCount)
    {
        var items = field.ReadList($"a list of {pluralKind}, one for each state");
        if (!field.IsList)
        {
            return null;
        }

        if (items.Count != stateCount)
        {
            field.AddError($"has {items.Count} {pluralKind}, but there are rewards for {stateCount} states");
            return null;
        }

        return items;
    }

    private static double ReadReward(Field field)
    {
        var reward = field.ReadNumber() ?? 0;
        if (Math.Abs(reward) > FileLimits.MaxNumber)
        {
            field.AddError("must be from -1e18 to 1e18");
        }

        return reward;
    }

    private static double[] ReadTransitionRow(Field row, int stateCount)
    {
        if (ReadItemPerState(row, "probabilities", stateCount) is not { } items)
        {
            return [];
        }

        // A faulty probability becomes NaN. That fails both comparisons below, so the sum is not reported as a second fault.
        double[] probabilities = [.. items.Select(item => item.ReadProbability() ?? double.NaN)];
        var total = probabilities.Sum();
        var difference = Math.Abs(total - 1);
        if (difference > RowSumErrorTolerance)
        {
            row.AddError($"the probabilities of a row must add up to 1, but these add up to {total:G9}");
        }
        else if (difference > RowSumWarningTolerance)
        {
            row.AddWarning($"these probabilities add up to {total:G9}, and were scaled to 1");
        }

        return Array.ConvertAll(probabilities, probability => probability / total);
    }
}
