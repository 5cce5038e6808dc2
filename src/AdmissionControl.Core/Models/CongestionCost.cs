namespace AdmissionControl.Core;

/// <summary>What a pattern costs per second, as a function of its number of live leases. It is convex, and zero with no leases.</summary>
public abstract record CongestionCost
{
    /// <summary>
    /// The cost at a mean number of leases, interpolated linearly between whole numbers. By Jensen's inequality, no policy with
    /// this mean pays less.
    /// </summary>
    public double AtMean(double leases)
    {
        var wholeLeases = Math.Floor(leases);
        var wholeCost = At(wholeLeases);

        var fractionCost = 0.0;
        if (!double.IsInteger(leases))
        {
            fractionCost = (leases - wholeLeases) * OfOneMore(wholeLeases);
        }

        return wholeCost + fractionCost;
    }

    /// <summary>The marginal cost: how much one more lease adds to the cost of <paramref name="leases"/>.</summary>
    public double OfOneMore(double leases) => At(leases + 1) - At(leases);

    /// <summary>The cost per second of this many live leases.</summary>
    /// <param name="leases">A whole number.</param>
    public abstract double At(double leases);

    /// <summary>The cost in a system <paramref name="factor"/> times as large: factor × At(leases / factor).</summary>
    public abstract CongestionCost Scale(double factor);
}
