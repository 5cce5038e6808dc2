using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// All states of a model, numbered, with the transitions between them. A state is a number of live leases for each pattern, such
/// that all of them fit in the pools together.
/// </summary>
internal sealed class StateSpace
{
    /// <summary>The state with no leases.</summary>
    public const int EmptyState = 0;

    /// <summary>Marks an admission that does not fit.</summary>
    public const int NoState = -1;

    private readonly int _patternCount;

    // Each of these has a row for each state and a column for each pattern.
    private readonly int[] _leases;
    private readonly int[] _afterAdmission;
    private readonly int[] _afterDeparture;

    /// <param name="states">The leases of each state, in lexicographic order.</param>
    private StateSpace(int patternCount, List<int[]> states)
    {
        _patternCount = patternCount;
        Count = states.Count;
        _leases = [.. states.SelectMany(leases => leases)];
        _afterAdmission = new int[_leases.Length];
        _afterDeparture = new int[_leases.Length];
        Array.Fill(_afterAdmission, NoState);

        var lexicographic = Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        for (var state = 0; state < Count; state++)
        {
            int[] leases = [.. states[state]];
            for (var pattern = 0; pattern < patternCount; pattern++)
            {
                if (leases[pattern] == 0)
                {
                    continue;
                }

                leases[pattern]--;
                var withOneFewer = states.BinarySearch(leases, lexicographic);
                leases[pattern]++;

                _afterDeparture[(state * patternCount) + pattern] = withOneFewer;
                _afterAdmission[(withOneFewer * patternCount) + pattern] = state;
            }
        }
    }

    public int Count { get; }

    /// <returns>Null if the model has more than <paramref name="maxStates"/> states.</returns>
    public static StateSpace? TryCreate(Model model, int maxStates)
    {
        var occupancy = new Occupancy(model);
        var leases = new int[model.Patterns.Length];
        List<int[]> states = [];
        while (states.Count < maxStates)
        {
            states.Add([.. leases]);
            if (!TryAdvance(leases, occupancy))
            {
                return new StateSpace(leases.Length, states);
            }
        }

        return null;
    }

    /// <summary>For each pattern, its number of live leases in this state.</summary>
    public ReadOnlySpan<int> Leases(int state) => _leases.AsSpan(state * _patternCount, _patternCount);

    /// <summary>For each pattern, the state with one more lease of it, or <see cref="NoState"/> if that does not fit.</summary>
    public ReadOnlySpan<int> AfterAdmission(int state) => _afterAdmission.AsSpan(state * _patternCount, _patternCount);

    /// <summary>For each pattern, the state with one lease fewer of it, or <see cref="EmptyState"/> if it has no leases.</summary>
    public ReadOnlySpan<int> AfterDeparture(int state) => _afterDeparture.AsSpan(state * _patternCount, _patternCount);

    /// <summary>
    /// Moves to the next state in lexicographic order: adds a lease to the last pattern, or if that does not fit, resets that
    /// pattern to zero and carries to the one before.
    /// </summary>
    /// <returns>False if there is no next state.</returns>
    private static bool TryAdvance(int[] leases, Occupancy occupancy)
    {
        for (var pattern = leases.Length - 1; pattern >= 0; pattern--)
        {
            if (occupancy.HasRoomFor(pattern))
            {
                occupancy.Take(pattern);
                leases[pattern]++;
                return true;
            }

            while (leases[pattern] > 0)
            {
                occupancy.Return(pattern);
                leases[pattern]--;
            }
        }

        return false;
    }
}
