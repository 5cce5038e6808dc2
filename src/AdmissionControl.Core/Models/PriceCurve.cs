using System.Collections.Immutable;

namespace AdmissionControl.Core;

/// <summary>The price of one unit of a pool for one second, as a function of how many units are free.</summary>
/// <remarks>
/// The curve starts at the full pool. Its first price is that of the last <see cref="Step"/> free units, its second that of the
/// <see cref="Step"/> units before those, and so on. Its last price is that of all further units, so the curve also serves a pool that
/// has grown. If a pool has shrunk to less than the steps cover, they are narrowed to fit, so that its idle room is still cheap.
/// </remarks>
internal sealed class PriceCurve
{
    private readonly double[] _prices;

    // At each position, the sum of the prices from there on, without the last. Curves fall, so summing from the other end would lose
    // the small prices in the rounding of the large ones.
    private readonly double[] _sums;

    // The units that all steps but the last, endless one cover.
    private readonly double _coveredUnits;

    /// <param name="step">At least 1.</param>
    /// <param name="prices">At least one price, and none below zero.</param>
    public PriceCurve(long step, IEnumerable<double> prices)
    {
        Step = step;
        _prices = [.. prices];
        _coveredUnits = (double)step * (_prices.Length - 1);
        _sums = new double[_prices.Length];
        for (var position = _sums.Length - 2; position >= 0; position--)
        {
            _sums[position] = _sums[position + 1] + _prices[position];
        }
    }

    /// <summary>The curve of a pool that has no price.</summary>
    public static PriceCurve Zero { get; } = new(step: 1, prices: [0]);

    /// <summary>The number of units that share each price.</summary>
    public long Step { get; }

    public ImmutableArray<double> Prices => [.. _prices];

    /// <summary>The mean price of the units that a request would take.</summary>
    /// <param name="units">From 1 to <paramref name="free"/>.</param>
    /// <param name="capacity">The pool's capacity now, which need not be the one that the curve was made for.</param>
    public double MeanPrice(long units, long free, long capacity)
    {
        double unitsPerStep = Step;
        if (capacity < _coveredUnits)
        {
            unitsPerStep = (double)capacity / (_prices.Length - 1);
        }

        // The request takes the stretch of the curve from `low` to `high`, counted in steps. Dividing is exact at the edge of a step,
        // where multiplying by the reciprocal could charge a trace of the step before.
        var low = (free - units) / unitsPerStep;
        var high = free / unitsPerStep;
        var lowStep = StepAt(low);
        var highStep = StepAt(high);
        if (lowStep == highStep)
        {
            return _prices[lowStep];
        }

        var inLowStep = _prices[lowStep] * (lowStep + 1 - low);
        var inWholeSteps = _sums[lowStep + 1] - _sums[highStep];
        var inHighStep = _prices[highStep] * (high - highStep);
        return (inLowStep + inWholeSteps + inHighStep) / (high - low);
    }

    private int StepAt(double position)
    {
        var lastStep = _prices.Length - 1;
        return position < lastStep ? double.ConvertToIntegerNative<int>(position) : lastStep;
    }
}
