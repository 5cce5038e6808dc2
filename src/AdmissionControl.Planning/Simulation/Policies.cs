using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Creates the policies that the simulator can run.</summary>
public static class Policies
{
    /// <summary>What a <see cref="Policy"/> returns to block a request.</summary>
    internal const int Block = -1;

    /// <summary>Follows a plan, using the same decision code as the server.</summary>
    public static Policy Of(Plan plan)
    {
        var rule = new DecisionRule(plan);
        return (type, occupancy, _) => rule.Choose(type, occupancy);
    }

    /// <summary>The paper's Random (section 5): chooses uniformly among the patterns that have room.</summary>
    public static Policy Random(Model model) => HighestScore(model, (_, _, random) => random.Uniform());

    /// <summary>Chooses the pattern with the most free units in its tightest pool.</summary>
    public static Policy LeastLoaded(Model model) => HighestScore(model, (pattern, occupancy, _) => MinRoom(pattern, occupancy));

    private static long MinRoom(Pattern pattern, Occupancy occupancy)
    {
        var minRoom = long.MaxValue;
        foreach (var use in pattern.Uses)
        {
            minRoom = Math.Min(minRoom, occupancy.Room(use.Pool));
        }

        return minRoom;
    }

    /// <summary>Creates a policy that scores the patterns that have room, and chooses the first with the highest score.</summary>
    private static Policy HighestScore(Model model, Func<Pattern, Occupancy, SeededRandom, double> computeScore)
    {
        return Choose;

        int Choose(int type, Occupancy occupancy, SeededRandom random)
        {
            var best = Block;
            var bestScore = double.NegativeInfinity;
            var first = model.FirstPatternOf(type);
            for (var pattern = first; pattern < first + model.PatternCountOf(type); pattern++)
            {
                if (!occupancy.HasRoomFor(pattern))
                {
                    continue;
                }

                var score = computeScore(model.Patterns[pattern], occupancy, random);
                if (score > bestScore)
                {
                    best = pattern;
                    bestScore = score;
                }
            }

            return best;
        }
    }
}
