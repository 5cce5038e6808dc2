namespace AdmissionControl.Core;

/// <summary>What a lease could be given in answer to a <see cref="ModifyCommand"/>.</summary>
/// <param name="Grant">Its paths or pattern, with no label or modification. It is null for a refusal.</param>
/// <param name="Reward">What its growth earns.</param>
internal readonly record struct Proposal(DecisionReason Reason, Grant? Grant = null, double Reward = 0)
{
    /// <summary>Whether nothing has room, and the lease only gives units back where it is.</summary>
    public bool IsWithoutRoom { get; private init; }

    public static Proposal Give(Grant grant, double reward = 0) => new(DecisionReason.Admitted, grant, reward);

    public static Proposal GiveWithoutRoom(Grant grant) => Give(grant) with { IsWithoutRoom = true };
}
