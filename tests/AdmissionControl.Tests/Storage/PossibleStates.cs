namespace AdmissionControl.Tests.Storage;

/// <summary>
/// The states that one thing may be in after any crash: the last that was acknowledged, and those of later calls, which are in doubt.
/// </summary>
internal sealed class PossibleStates(string first)
{
    private readonly List<(int Step, string State)> _states = [(0, first)];

    public string Acknowledged => _states[0].State;

    public string Latest => _states[^1].State;

    /// <summary>Records the state that a call leaves, whether or not its answer will arrive.</summary>
    public void RecordCall(int step, string state) => _states.Add((step, state));

    /// <summary>Records an answer, which rules out all that came before its call. Answers arrive in the order of their calls.</summary>
    public void RecordAnswer(int step, string state)
    {
        Check(state);
        _states.RemoveAll(earlier => earlier.Step <= step);
        _states.Insert(0, (step, state));
    }

    public void Check(string state)
    {
        if (!_states.Exists(possible => possible.State == state))
        {
            Assert.Fail($"'{state}' is neither acknowledged nor in doubt. These are:\n{string.Join('\n', _states)}");
        }
    }
}
