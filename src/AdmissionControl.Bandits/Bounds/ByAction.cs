namespace AdmissionControl.Bandits;

/// <summary>One value for each of a competitor's two actions.</summary>
internal readonly record struct ByAction<T>(T Passive, T Active)
{
    public T When(bool isActive) => isActive ? Active : Passive;
}
