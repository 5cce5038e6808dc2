namespace AdmissionControl.Planning;

/// <summary>Draws how long simulated leases stay.</summary>
internal static class HoldingTimes
{
    // The μ that gives a lognormal with σ = 1 a mean of 1. It is −σ²/2.
    private const double LognormalMu = -0.5;

    /// <summary>Draws a holding time, as a multiple of the mean.</summary>
    public static double DrawLength(Holding holding, SeededRandom random) => holding switch
    {
        Holding.Exponential => random.Exponential(),
        Holding.Lognormal => Math.Exp(random.Normal() + LognormalMu),
        _ => 1,
    };
}
