using AdmissionControl.Core;
using Google.OrTools.LinearSolver;

namespace AdmissionControl.Planning;

/// <summary>Builds and solves the linear program behind a <see cref="LinearBound"/>.</summary>
/// <remarks>
/// <para>Let x[i] be the share of its type's arrivals that pattern i takes, and κ the number of reserved leases.</para>
/// <code>
/// maximise    Σ x[i] × arrival rate × net revenue − congestion costs
/// subject to  Σ x[i] ≤ 1                                        for each request type
///             Σ x[i] × units × (offered load + κ) ≤ capacity    for each pool
/// </code>
/// <para>
/// With κ = 1 the rows are the paper's constraints (9) and (10). Solving them as a linear program is our own approach. The rows,
/// the columns and the objective are scaled to at most 1, so that a model in bit/s solves as well as one in Gbit/s.
/// </para>
/// <para>Requests by their ends add <see cref="PathColumns"/> to the same rows of the pools.</para>
/// </remarks>
internal sealed class BoundProgram
{
    /// <summary>Scaled numbers below this are treated as zero.</summary>
    private const double Negligible = 1e-12;

    // The program is solved again, at a smaller scale, while its solution earns less than this share of the scale.
    private const double MinShareOfScale = 0.01;
    private const double MaxScaleReduction = 1000;
    private const int MaxRescalings = 20;

    private readonly Model _model;
    private readonly double _reservedLeases;

    private BoundProgram(Model model, double reservedLeases)
    {
        _model = model;
        _reservedLeases = reservedLeases;
        Gamma = new double[model.Pools.Length];
        MarginalCongestion = [.. Enumerable.Range(0, model.Patterns.Length).Select(CongestionOfFirstLease)];
    }

    /// <summary>The optimum, in revenue per second.</summary>
    public double Revenue { get; private set; }

    /// <summary>For each pool, the dual price of one unit per second.</summary>
    public double[] Gamma { get; }

    /// <summary>For each pattern, the congestion cost that one more admission would cause at the optimum.</summary>
    public double[] MarginalCongestion { get; }

    /// <param name="reservedLeases">κ: 0 for the fluid bound, or 1 for the paper's relaxed problem.</param>
    public static BoundProgram Solve(Model model, double reservedLeases)
    {
        var program = new BoundProgram(model, reservedLeases);
        program.Optimise();
        program.PriceZeroCapacityPools();
        return program;
    }

    public static double ZeroIfNegligible(double scaled) => scaled < Negligible ? 0 : scaled;

    /// <summary>The price per second of all the units that one lease of the pattern holds.</summary>
    public double PriceOfUnits(int pattern) => _model.Patterns[pattern].Uses.Sum(use => use.Units * Gamma[use.Pool]);

    private void Optimise()
    {
        var patterns = Enumerable.Range(0, _model.Patterns.Length)
            .Where(pattern => RevenueRate(pattern) > 0 && MaxProfitableShare(pattern) > 0)
            .ToList();
        var router = new CommodityRouter(_model);
        if (patterns.Count == 0 && router.MaxRevenueOfGroup == 0)
        {
            return;
        }

        // The scale of the demands is a guess. It is far too large if the largest has only narrow paths, or none.
        var scaleOfPatterns = patterns.Select(pattern => RevenueRate(pattern) * MaxProfitableShare(pattern)).Append(0).Max();
        var revenueScale = Math.Max(scaleOfPatterns, router.MaxRevenueOfGroup);
        for (var rescaling = 0; rescaling <= MaxRescalings; rescaling++)
        {
            var attained = OptimiseAtScale(patterns, router, revenueScale);
            var canEarnNothing = patterns.Count == 0 && Revenue == 0;
            if (canEarnNothing || Math.Max(attained, scaleOfPatterns) >= MinShareOfScale * revenueScale)
            {
                return;
            }

            revenueScale = Math.Max(Math.Max(attained, scaleOfPatterns), revenueScale / MaxScaleReduction);
        }
    }

    /// <returns>The revenue per second of the solution. <see cref="Revenue"/> is above that if better paths may remain.</returns>
    private double OptimiseAtScale(List<int> patterns, CommodityRouter router, double revenueScale)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var poolRows = _model.Pools.Select(_ => solver.MakeConstraint(double.NegativeInfinity, 1)).ToList();
        var typeRows = _model.RequestTypes.Select(_ => solver.MakeConstraint(double.NegativeInfinity, 1)).ToList();
        var objective = solver.Objective();
        objective.SetMaximization();

        Dictionary<int, CongestionCuts> cutsByPattern = [];
        foreach (var pattern in patterns)
        {
            // The column is scaled so that a value of 1 stands for this share of the type's arrivals.
            var share = MaxProfitableShare(pattern);
            var column = solver.MakeNumVar(0, double.PositiveInfinity, "");
            objective.SetCoefficient(column, ZeroIfNegligible(RevenueRate(pattern) * share / revenueScale));
            typeRows[_model.TypeOf(pattern)].SetCoefficient(column, ZeroIfNegligible(share));
            foreach (var (pool, units) in _model.Patterns[pattern].Uses)
            {
                var shareOfPool = units * LeasesNeeded(pattern) * share / _model.Pools[pool].Capacity;
                poolRows[pool].SetCoefficient(column, ZeroIfNegligible(shareOfPool));
            }

            if (_model.Patterns[pattern].Congestion is { } cost)
            {
                var isLimitedByCongestion = share < MaxShare(pattern);
                column.SetUb(isLimitedByCongestion ? 1 : double.PositiveInfinity);
                cutsByPattern[pattern] = new CongestionCuts(solver, column, cost, share * _model.OfferedLoad(pattern), revenueScale);
            }
        }

        if (router.GroupCount == 0)
        {
            Revenue = SolveAndReadPrices().Revenue;
            return Revenue;
        }

        solver.SetSolverSpecificParametersAsString(ColumnGeneration.SolverParameters);
        var paths = new PathColumns(_model, solver, poolRows, router.GroupCount, revenueScale);
        var (bound, attained) = ColumnGeneration.FindBound(paths, router, revenueScale, SolveAndReadPrices);
        Revenue = bound;
        return attained;

        (double Revenue, double[] Gamma) SolveAndReadPrices()
        {
            SolveWithCuts(solver, cutsByPattern.Values);
            ReadMarginalCongestion(cutsByPattern);
            ReadPoolPrices(poolRows, revenueScale);
            return (objective.Value() * revenueScale, Gamma);
        }
    }

    /// <summary>Solves repeatedly, adding the segments of congestion costs that each solution violates, until none is violated.</summary>
    private static void SolveWithCuts(Solver solver, IEnumerable<CongestionCuts> allCuts)
    {
        while (true)
        {
            var status = solver.Solve();
            if (status != Solver.ResultStatus.OPTIMAL)
            {
                throw new PlanningException(
                    $"the linear program for the bound ended as {status}; look for extreme rates, times or rewards");
            }

            List<(CongestionCuts Cuts, double Segment)> missing = [];
            foreach (var cuts in allCuts)
            {
                if (cuts.FindMissingSegment() is { } segment)
                {
                    missing.Add((cuts, segment));
                }
            }

            if (missing.Count == 0)
            {
                return;
            }

            foreach (var (cuts, segment) in missing)
            {
                cuts.AddSegment(segment);
            }
        }
    }

    private void ReadMarginalCongestion(Dictionary<int, CongestionCuts> cutsByPattern)
    {
        foreach (var (pattern, cuts) in cutsByPattern)
        {
            var costRate = _model.Patterns[pattern].Congestion!.OfOneMore(Math.Floor(cuts.MeanLeases));
            MarginalCongestion[pattern] = Math.Min(_model.NetRevenue(pattern), _model.Patterns[pattern].HoldingSeconds * costRate);
        }
    }

    private void ReadPoolPrices(List<Constraint> poolRows, double revenueScale)
    {
        for (var pool = 0; pool < Gamma.Length; pool++)
        {
            var scaledPrice = ZeroIfNegligible(poolRows[pool].DualValue());
            Gamma[pool] = scaledPrice * revenueScale / Math.Max(1, _model.Pools[pool].Capacity);
        }
    }

    /// <summary>
    /// No column uses a pool of zero capacity, so the solver gives it no price. This sets its price to the lowest at which no
    /// pattern would gain by using it.
    /// </summary>
    private void PriceZeroCapacityPools()
    {
        for (var type = 0; type < _model.RequestTypes.Length; type++)
        {
            var profitable = _model.PatternsOf(type).Where(pattern => RevenueRate(pattern) > 0).ToList();
            var usable = profitable.Where(pattern => MaxShare(pattern) > 0).ToList();
            var bestUsableIndex = usable.Select(IndexAtCurrentPrices).Append(0).Max();

            foreach (var pattern in profitable.Except(usable))
            {
                var (pool, units) = _model.Patterns[pattern].Uses.MinBy(use => _model.Pools[use.Pool].Capacity);
                var advantage = Math.Max(0, IndexAtCurrentPrices(pattern) - bestUsableIndex);
                Gamma[pool] += advantage / (units * LeasesNeeded(pattern));
            }
        }
    }

    /// <summary>With κ = 1 and no congestion cost, this is the paper's index (20) at ν = 0.</summary>
    private double IndexAtCurrentPrices(int pattern)
    {
        var congestionCharge = _model.ArrivalRate(pattern) * MarginalCongestion[pattern];
        var capacityCharge = LeasesNeeded(pattern) * PriceOfUnits(pattern);
        return RevenueRate(pattern) - congestionCharge - capacityCharge;
    }

    /// <summary>The marginal congestion cost of a pattern that carries no traffic, limited to what an admission earns.</summary>
    private double CongestionOfFirstLease(int pattern)
    {
        var costRate = _model.Patterns[pattern].Congestion?.At(1) ?? 0;
        var earnings = Math.Max(0, _model.NetRevenue(pattern));
        return Math.Min(earnings, _model.Patterns[pattern].HoldingSeconds * costRate);
    }

    /// <summary>The net revenue per second if the pattern took all arrivals of its type.</summary>
    private double RevenueRate(int pattern) => _model.ArrivalRate(pattern) * _model.NetRevenue(pattern);

    /// <summary>The leases, live and reserved, that the pattern would need room for if it took all arrivals of its type.</summary>
    private double LeasesNeeded(int pattern) => _model.OfferedLoad(pattern) + _reservedLeases;

    /// <summary>The largest share of its type's arrivals that the pattern could take if it had its pools to itself.</summary>
    private double MaxShare(int pattern)
    {
        var shareThatFits = _model.Patterns[pattern].Uses.Min(use => _model.Pools[use.Pool].Capacity / (use.Units * LeasesNeeded(pattern)));
        return Math.Min(1, shareThatFits);
    }

    /// <summary>Like <see cref="MaxShare"/>, but without the leases that would add more congestion cost than revenue.</summary>
    private double MaxProfitableShare(int pattern)
    {
        if (_model.Patterns[pattern].Congestion is not { } cost)
        {
            return MaxShare(pattern);
        }

        var leaseLimit = StateRanges.FindFirstState(_model, pattern, IsNextLeaseUnprofitable);
        if (!IsNextLeaseUnprofitable(leaseLimit))
        {
            return MaxShare(pattern);
        }

        return Math.Min(MaxShare(pattern), leaseLimit / _model.OfferedLoad(pattern));

        bool IsNextLeaseUnprofitable(long leases) =>
            _model.Patterns[pattern].HoldingSeconds * cost.OfOneMore(leases) > _model.NetRevenue(pattern);
    }
}
