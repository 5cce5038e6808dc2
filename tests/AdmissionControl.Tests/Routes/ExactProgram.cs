using System.Numerics;

namespace AdmissionControl.Tests.Routes;

/// <summary>
/// A linear program that maximises over variables of zero or more, under upper limits. It is solved by the simplex method in whole
/// numbers (Edmonds's pivoting, with Bland's rule), so no mix of magnitudes can mislead it.
/// </summary>
internal sealed class ExactProgram
{
    // Limits and gains are multiplied by two to this power, which makes them whole.
    private const int Precision = 128;

    private readonly List<double> _limits = [];
    private readonly List<(double Gain, Dictionary<int, long> Uses)> _columns = [];

    /// <returns>The number of the new row.</returns>
    public int AddRow(double limit)
    {
        _limits.Add(limit);
        return _limits.Count - 1;
    }

    /// <param name="uses">The variable's coefficient in each row that it is in.</param>
    public void AddColumn(double gain, Dictionary<int, long> uses) => _columns.Add((gain, uses));

    public double Maximise()
    {
        var tableau = CreateTableau();
        var objective = tableau[^1];
        var basis = Enumerable.Range(_columns.Count, _limits.Count).ToArray();
        var divisor = BigInteger.One;
        while (true)
        {
            var column = Array.FindIndex(objective, entry => entry.Sign < 0);
            if (column < 0)
            {
                return Math.ScaleB((double)(objective[^1] / divisor), -2 * Precision);
            }

            var row = FindLeavingRow(tableau, basis, column);
            Pivot(tableau, tableau[row], column, divisor);
            divisor = tableau[row][column];
            basis[row] = column;
        }
    }

    private static BigInteger ToWhole(double number) => new(Math.ScaleB(number, Precision));

    private static int FindLeavingRow(BigInteger[][] tableau, int[] basis, int column)
    {
        var byRatio = Comparer<int>.Create((a, b) => (tableau[a][^1] * tableau[b][column]).CompareTo(tableau[b][^1] * tableau[a][column]));
        var rows = Enumerable.Range(0, basis.Length).Where(row => tableau[row][column].Sign > 0);
        return rows.Order(byRatio).ThenBy(row => basis[row]).First();
    }

    private static void Pivot(BigInteger[][] tableau, BigInteger[] pivotRow, int column, BigInteger divisor)
    {
        foreach (var row in tableau.Where(row => row != pivotRow))
        {
            var factor = row[column];
            for (var position = 0; position < row.Length; position++)
            {
                row[position] = ((row[position] * pivotRow[column]) - (factor * pivotRow[position])) / divisor;
            }
        }
    }

    /// <summary>Each row has the variables, the slacks and then its limit. The last row is the objective.</summary>
    private BigInteger[][] CreateTableau()
    {
        var width = _columns.Count + _limits.Count + 1;
        var tableau = Enumerable.Range(0, _limits.Count + 1).Select(_ => new BigInteger[width]).ToArray();
        foreach (var (row, limit) in _limits.Index())
        {
            tableau[row][_columns.Count + row] = 1;
            tableau[row][^1] = ToWhole(limit);
        }

        foreach (var (column, (gain, uses)) in _columns.Index())
        {
            tableau[^1][column] = -ToWhole(gain);
            foreach (var (row, coefficient) in uses)
            {
                tableau[row][column] = coefficient;
            }
        }

        return tableau;
    }
}
