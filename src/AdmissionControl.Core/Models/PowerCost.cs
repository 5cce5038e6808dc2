namespace AdmissionControl.Core;

/// <summary>A congestion cost of coefficient × leases ^ exponent.</summary>
public sealed record PowerCost(double Coefficient, double Exponent) : CongestionCost
{
    public override double At(double leases) => Coefficient * Math.Pow(leases, Exponent);

    public override CongestionCost Scale(double factor) => this with { Coefficient = Coefficient * Math.Pow(factor, 1 - Exponent) };
}
