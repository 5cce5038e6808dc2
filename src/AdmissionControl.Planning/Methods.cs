namespace AdmissionControl.Planning;

/// <summary>The names of the planning methods, as they appear on the command line and in plan files.</summary>
/// <remarks>
/// Throughout this project, "the paper" is J. Fu, B. Moran and P. G. Taylor, <i>A Restless Bandit Model for Resource Allocation,
/// Competition, and Reservation</i>, Operations Research, 2021 (doi:10.1287/opre.2020.2066). The numbers of equations, algorithms,
/// propositions, sections and figures are those of that published version. The authors' preprint numbers them differently.
/// </remarks>
public static class Methods
{
    /// <summary>A ranking fitted to prices that rise as a pool fills. This method is not from the paper.</summary>
    public const string Tuned = "tuned";

    /// <summary>The paper's fixed-point iteration (section 3.2.2).</summary>
    public const string FixedPoint = "fixed-point";

    /// <summary>The paper's ranking for weakly coupled models (equation (26) and Proposition 4).</summary>
    public const string ClosedForm = "closed-form";

    /// <summary>Ranks by reduced cost in the fluid linear program, after Niño-Mora. This method is not from the paper.</summary>
    public const string Lp = "lp";

    /// <summary>Jacko's rule, which ranks by net revenue per unit-second. This method is not from the paper.</summary>
    public const string PricePerUnit = "price-per-unit";

    /// <summary>Takes the first pattern that fits, in file order. This baseline is not from the paper.</summary>
    public const string FirstFit = "first-fit";

    /// <summary>First-fit, with a share of each pool kept for first patterns. This baseline is not from the paper.</summary>
    public const string TrunkReservation = "trunk-reservation";

    /// <summary>The paper's Max-Reward baseline (section 5).</summary>
    public const string MaxReward = "max-reward";

    /// <summary>The paper's Min-Cost baseline (section 5).</summary>
    public const string MinCost = "min-cost";

    /// <summary>The paper's Random baseline (section 5).</summary>
    public const string Random = "random";

    /// <summary>Takes the pattern with the most room in its tightest pool. This baseline is not from the paper.</summary>
    public const string LeastLoaded = "least-loaded";

    /// <summary>The methods that produce a plan.</summary>
    public static IReadOnlyList<string> Rankings { get; } =
        [Tuned, FixedPoint, ClosedForm, Lp, PricePerUnit, FirstFit, TrunkReservation, MaxReward, MinCost];

    /// <summary>The methods that cannot be written as a ranking, and so can only be simulated.</summary>
    public static IReadOnlyList<string> SimulationOnly { get; } = [Random, LeastLoaded];
}
