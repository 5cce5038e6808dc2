namespace AdmissionControl.Bandits;

/// <summary>
/// Numbers every combination of the competitors' states, and gives the rewards and transitions of those joint states.
/// A joint state is a mixed-radix number with one digit for each competitor. The first competitor is the least significant.
/// </summary>
internal sealed class JointStateSpace
{
    private readonly IReadOnlyList<Competitor> _competitors;

    // The place value of each competitor's digit.
    private readonly int[] _strides;

    public JointStateSpace(IReadOnlyList<Competitor> competitors)
    {
        _competitors = competitors;
        _strides = new int[competitors.Count];

        Count = 1;
        foreach (var (position, competitor) in competitors.Index())
        {
            _strides[position] = Count;
            Start += competitor.Start * Count;
            Count *= competitor.States;
        }
    }

    /// <summary>The number of joint states.</summary>
    public int Count { get; }

    /// <summary>The joint state in which every competitor is in its starting state.</summary>
    public int Start { get; }

    /// <summary>Returns the state of each competitor in a joint state.</summary>
    public int[] Decode(int jointState)
    {
        var states = new int[_strides.Length];
        for (var position = 0; position < states.Length; position++)
        {
            states[position] = GetState(jointState, position);
        }

        return states;
    }

    /// <summary>Computes, for each joint state, what all the competitors earn in one period.</summary>
    /// <param name="activeSet">Whether each competitor is active.</param>
    public double[] ComputeRewards(bool[] activeSet)
    {
        var totals = new double[Count];
        foreach (var (position, competitor) in _competitors.Index())
        {
            var rewards = competitor.When(activeSet[position]).Rewards;
            for (var jointState = 0; jointState < totals.Length; jointState++)
            {
                totals[jointState] += rewards[GetState(jointState, position)];
            }
        }

        return totals;
    }

    /// <summary>Computes, for each joint state, the expectation of <paramref name="values"/> at the next joint state.</summary>
    /// <param name="activeSet">Whether each competitor is active.</param>
    /// <param name="buffers">Two arrays of length <see cref="Count"/>. The result is one of them, so the next call overwrites it.</param>
    public double[] ComputeExpectedValues(double[] values, bool[] activeSet, double[][] buffers)
    {
        // Competitors move independently, so the expectation can be taken over one competitor at a time.
        var source = values;
        for (var position = 0; position < activeSet.Length; position++)
        {
            var transitions = _competitors[position].When(activeSet[position]).Transitions;
            var destination = buffers[position % 2];
            ApplyTransitions(transitions, _strides[position], source, destination);
            source = destination;
        }

        return source;
    }

    // Takes the expectation over the next state of the competitor with this stride, while the other competitors' states stay fixed.
    // For example, with 3 states and a stride of 2, the joint states 0, 2 and 4 differ only in this competitor's state, as do 1, 3
    // and 5. Those six are a block, whose origins are 0 and 1.
    private static void ApplyTransitions(double[][] transitions, int stride, double[] source, double[] destination)
    {
        // Within a block, the more significant digits are fixed.
        var blockLength = stride * transitions.Length;
        for (var block = 0; block < source.Length; block += blockLength)
        {
            for (var from = 0; from < transitions.Length; from++)
            {
                var row = transitions[from];

                // Each origin is a joint state in which this competitor's digit is 0.
                for (var origin = block; origin < block + stride; origin++)
                {
                    var sum = 0.0;
                    for (var to = 0; to < row.Length; to++)
                    {
                        sum += row[to] * source[origin + (to * stride)];
                    }

                    destination[origin + (from * stride)] = sum;
                }
            }
        }
    }

    private int GetState(int jointState, int position) => jointState / _strides[position] % _competitors[position].States;
}
