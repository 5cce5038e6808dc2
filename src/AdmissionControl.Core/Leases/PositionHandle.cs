namespace AdmissionControl.Core;

/// <summary>
/// A reference to a pool or pattern that stays valid from plan to plan, although its position changes. Grants hold handles, and a
/// swap updates each handle's position, so the swap need not touch any lease.
/// </summary>
internal sealed class PositionHandle<TName>(TName name)
{
    public TName Name { get; } = name;

    /// <summary>The position in the serving plan's <see cref="Occupancy"/>. It is -1 until a plan with this handle serves.</summary>
    public int Position { get; set; } = -1;
}
