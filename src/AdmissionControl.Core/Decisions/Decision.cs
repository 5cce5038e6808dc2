namespace AdmissionControl.Core;

/// <summary>The answer of the <see cref="DecisionRule"/> to one request.</summary>
/// <param name="Pattern">The chosen pattern's position in <see cref="Model.Patterns"/>, or -1 if the request is blocked.</param>
public readonly record struct Decision(DecisionReason Reason, int Pattern = -1)
{
    public bool Admitted => Reason == DecisionReason.Admitted;
}
