namespace AdmissionControl.Planning;

/// <summary>
/// An index, written as a gain less a charge. The two terms are kept apart because the rounding error of the index depends on their
/// size, and not on the size of their difference.
/// </summary>
internal readonly record struct IndexTerms(double Gain, double Charge)
{
    public double Index => Gain - Charge;
}
