using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>
/// Generates an endless sequence of a model's Poisson arrivals. They do not depend on any decision, so different policies can be
/// given the same ones.
/// </summary>
public sealed class Traffic
{
    private const int SlicesPerType = 4;

    // The μ that gives a lognormal with σ = 1 a mean of 1. It is −σ²/2.
    private const double LognormalMu = -0.5;

    private readonly SeededRandom _random;
    private readonly Holding _holding;
    private readonly double _totalRate;

    // For each request type, the share of all arrivals that belong to it or to an earlier type.
    private readonly double[] _cumulativeShares;

    // A guide table: for each equal slice of [0, 1), the first type that a draw in that slice can select. A search that starts
    // there takes about one step.
    private readonly int[] _firstTypeInSlice;

    private double _seconds;

    public Traffic(Model model, SeededRandom random, Holding holding = Holding.Exponential)
    {
        _random = random;
        _holding = holding;

        List<double> cumulativeRates = [];
        foreach (var type in model.RequestTypes)
        {
            _totalRate += type.ArrivalRate;
            cumulativeRates.Add(_totalRate);
        }

        _cumulativeShares = [.. cumulativeRates.Select(rate => _totalRate > 0 ? rate / _totalRate : 1)];

        _firstTypeInSlice = new int[SlicesPerType * _cumulativeShares.Length];
        for (var slice = 1; slice < _firstTypeInSlice.Length; slice++)
        {
            var sliceStart = (double)slice / _firstTypeInSlice.Length;
            _firstTypeInSlice[slice] = FindType(sliceStart, firstCandidate: _firstTypeInSlice[slice - 1]);
        }
    }

    /// <summary>Draws the next arrival. If every arrival rate is zero, its time is infinite.</summary>
    public Arrival Next()
    {
        _seconds += _random.Exponential() / _totalRate;
        var type = DrawType();
        var length = DrawLength();
        return new Arrival(_seconds, type, length);
    }

    private int DrawType()
    {
        var share = _random.Uniform();
        var slice = (int)(share * _firstTypeInSlice.Length);
        return FindType(share, firstCandidate: _firstTypeInSlice[slice]);
    }

    private double DrawLength() => _holding switch
    {
        Holding.Exponential => _random.Exponential(),
        Holding.Lognormal => Math.Exp(_random.Normal() + LognormalMu),
        _ => 1,
    };

    /// <summary>Finds the first type whose cumulative share is at least <paramref name="share"/>.</summary>
    private int FindType(double share, int firstCandidate)
    {
        var type = firstCandidate;
        while (_cumulativeShares[type] < share)
        {
            type++;
        }

        return type;
    }
}
