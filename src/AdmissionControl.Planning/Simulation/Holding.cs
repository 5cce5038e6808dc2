namespace AdmissionControl.Planning;

/// <summary>The distribution of simulated holding times. Each has the mean that the model gives.</summary>
public enum Holding
{
    /// <summary>Exponential, as the paper and the planning methods assume.</summary>
    Exponential,

    /// <summary>Always exactly the mean.</summary>
    Fixed,

    /// <summary>Lognormal with σ = 1, so that the standard deviation is 1.31 times the mean.</summary>
    Lognormal,
}
