using AdmissionControl.Core;
using Google.OrTools.LinearSolver;

namespace AdmissionControl.Planning;

/// <summary>
/// The part of a <see cref="BoundProgram"/> for requests by their ends. There are too many paths to list, so a column is added only
/// when it is worth more than its pools at the current dual prices. That is column generation.
/// </summary>
/// <remarks>
/// A column routes one group of commodities, and a row keeps the columns of each group to one whole. Most pools of a large network never
/// fill, and would only slow the solver. So the columns enter a pool's row only once a solution has overloaded that pool.
/// </remarks>
internal sealed class PathColumns(Model model, Solver solver, List<Constraint> poolRows, int groupCount, double revenueScale)
{
    // A value above 1 overloads a pool, which is then enforced. Until it is, this limit may be all that keeps the program bounded.
    private const double MaxColumnValue = 2;

    // A pool may pass its capacity by this share, which is the solver's rounding.
    private const double OverloadTolerance = 1e-7;

    private readonly Constraint[] _groupRows =
        [.. Enumerable.Range(0, groupCount).Select(_ => solver.MakeConstraint(double.NegativeInfinity, 1))];
    private readonly List<Column> _columns = [];
    private readonly bool[] _isPoolEnforced = new bool[model.Pools.Length];

    /// <summary>The number of simplex iterations that the current solution took.</summary>
    public long LastIterations => solver.Iterations();

    /// <summary>Makes the solver give up on the next solution after this many simplex iterations.</summary>
    public void LimitIterations(long iterations) =>
        solver.SetSolverSpecificParametersAsString($"{ColumnGeneration.SolverParameters}, max_number_of_iterations: {iterations}");

    /// <summary>Reads the dual price of each group from the current solution.</summary>
    public double[] ReadGroupPrices() => Array.ConvertAll(_groupRows, row => Math.Max(0, row.DualValue()) * revenueScale);

    /// <summary>Lists the pools that the current solution overloads.</summary>
    public HashSet<int> FindOverloadedPools()
    {
        var utilisation = solver.ComputeConstraintActivities();
        var sharesInUse = poolRows.ConvertAll(row => utilisation[row.Index()]);
        foreach (var (variable, shares) in _columns)
        {
            var value = variable.SolutionValue();
            foreach (var (pool, share) in shares)
            {
                sharesInUse[pool] += value * share;
            }
        }

        var pools = Enumerable.Range(0, sharesInUse.Count);
        return [.. pools.Where(pool => !_isPoolEnforced[pool] && sharesInUse[pool] > 1 + OverloadTolerance)];
    }

    /// <summary>Enters all columns, now and later, in the rows of these pools.</summary>
    public void Enforce(HashSet<int> pools)
    {
        foreach (var pool in pools)
        {
            _isPoolEnforced[pool] = true;
        }

        foreach (var column in _columns)
        {
            SetCoefficients(column, pools.Contains);
        }
    }

    public void Add(GroupRouting routing)
    {
        // The column is scaled so that a value of 1 stands for the most of this routing that fits.
        var scale = Math.Min(1, routing.Loads.Min(load => model.Pools[load.Key].Capacity / load.Value));
        var shares = routing.Loads.Select(load => (load.Key, load.Value * scale / model.Pools[load.Key].Capacity));
        var column = new Column(solver.MakeNumVar(0, MaxColumnValue, ""), [.. shares]);
        _columns.Add(column);

        solver.Objective().SetCoefficient(column.Variable, BoundProgram.ZeroIfNegligible(routing.Revenue * scale / revenueScale));
        _groupRows[routing.Group].SetCoefficient(column.Variable, BoundProgram.ZeroIfNegligible(scale));
        SetCoefficients(column, pool => _isPoolEnforced[pool]);
    }

    private void SetCoefficients(Column column, Func<int, bool> isWanted)
    {
        foreach (var (pool, share) in column.Shares.Where(entry => isWanted(entry.Pool)))
        {
            poolRows[pool].SetCoefficient(column.Variable, BoundProgram.ZeroIfNegligible(share));
        }
    }

    /// <param name="Shares">The share of each of its pools that the column fills at a value of 1.</param>
    private sealed record Column(Variable Variable, (int Pool, double Share)[] Shares);
}
