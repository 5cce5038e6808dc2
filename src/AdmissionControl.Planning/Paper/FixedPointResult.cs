using AdmissionControl.Core;

namespace AdmissionControl.Planning;

/// <summary>The plan that <see cref="FixedPoint"/> found, and how well the iteration went.</summary>
/// <param name="Converged">Whether the prices stopped moving within the limit on rounds.</param>
/// <param name="BestRound">The round in which the prices moved least (the paper's k*). The plan has that round's ranking.</param>
/// <param name="Step">How far the prices moved in that round, relative to their size.</param>
/// <param name="Decomposable">Whether the prices are a fixed point of T under their own ranking (Proposition 3).</param>
/// <param name="RelaxedRevenue">What that ranking earns per second in the relaxed problem.</param>
public sealed record FixedPointResult(
    Plan Plan,
    bool Converged,
    int RoundsRun,
    int BestRound,
    double Step,
    bool Decomposable,
    double RelaxedRevenue);
