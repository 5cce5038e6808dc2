using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>Adds up the congestion costs of simulated leases. It starts at time 0 with no leases.</summary>
public sealed class CongestionMeter(Model model)
{
    private readonly int[] _liveLeases = new int[model.Patterns.Length];
    private double _costRate;

    // How much the true cost is overstated by assuming that the current rate has applied since time 0.
    private double _overstatement;

    /// <summary>The total cost from time 0 to a time that is not before the last start or end.</summary>
    public double CostUpTo(double seconds) => (_costRate * seconds) - _overstatement;

    /// <summary>Records that a lease of the pattern starts at this time.</summary>
    public void Start(int pattern, double seconds)
    {
        var rateChange = 0.0;
        if (model.Patterns[pattern].Congestion is { } cost)
        {
            rateChange = cost.OfOneMore(_liveLeases[pattern]);
            _liveLeases[pattern]++;
        }

        ChangeRate(rateChange, seconds);
    }

    /// <summary>Records that a lease of the pattern ends at this time.</summary>
    public void End(int pattern, double seconds)
    {
        var rateChange = 0.0;
        if (model.Patterns[pattern].Congestion is { } cost)
        {
            _liveLeases[pattern]--;
            rateChange = -cost.OfOneMore(_liveLeases[pattern]);
        }

        ChangeRate(rateChange, seconds);
    }

    private void ChangeRate(double rateChange, double seconds)
    {
        _costRate += rateChange;
        _overstatement += rateChange * seconds;
    }
}
