namespace AdmissionControl.Planning;

/// <summary>
/// The first <see cref="SeededRandom"/> stream for each use of a seed. The simulations in reports use the streams from 0 upwards, so
/// no plan is judged on the random numbers that it was tuned on.
/// </summary>
internal static class SeedOffsets
{
    public const long PriceLearning = 1L << 40;
    public const long StateSampling = 2L << 40;
    public const long PlanSelection = 3L << 40;
    public const long PlanSelectionWarmUp = PlanSelection - 1;
    public const long ModelGeneration = 4L << 40;
    public const long CurveLearning = 5L << 40;

    /// <summary>Added to a simulation's stream to give that of its requests by their ends.</summary>
    public const long RoutedArrivals = 1L << 39;
}
