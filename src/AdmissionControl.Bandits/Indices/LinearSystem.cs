using System.Numerics.Tensors;

namespace AdmissionControl.Bandits;

/// <summary>
/// Solves dense linear systems by Gaussian elimination. It works on whole rows, so that the arithmetic is vectorised.
/// Math.NET is not used because its managed solver alone takes several times as long as all of <see cref="Whittle"/>.
/// The benchmark <c>bandit-speed</c> times both.
/// </summary>
internal static class LinearSystem
{
    /// <summary>Solves A X = B for square matrices A and B. It overwrites both, and the result reuses the rows of B.</summary>
    /// <returns>The rows of X, or null if the magnitude of a pivot is at most <paramref name="pivotTolerance"/>.</returns>
    public static double[][]? Solve(double[][] a, double[][] b, double pivotTolerance)
    {
        var pivotColumns = EliminateForward(a, b, pivotTolerance);
        if (pivotColumns is null)
        {
            return null;
        }

        return SubstituteBack(a, b, pivotColumns);
    }

    /// <summary>Subtracts <paramref name="factor"/> times <paramref name="row"/> from <paramref name="target"/>, in place.</summary>
    public static void SubtractMultiple(double[] target, double factor, double[] row)
    {
        if (factor != 0)
        {
            TensorPrimitives.MultiplyAdd(row, -factor, target, destination: target);
        }
    }

    // Each row's pivot is its entry of largest magnitude, so rows are never swapped. Returns the column of each row's pivot.
    private static int[]? EliminateForward(double[][] a, double[][] b, double pivotTolerance)
    {
        var pivotColumns = new int[a.Length];
        for (var row = 0; row < a.Length; row++)
        {
            for (var above = 0; above < row; above++)
            {
                var factor = a[row][pivotColumns[above]];
                SubtractMultiple(a[row], factor, a[above]);
                SubtractMultiple(b[row], factor, b[above]);
            }

            pivotColumns[row] = TensorPrimitives.IndexOfMaxMagnitude<double>(a[row]);
            var pivot = a[row][pivotColumns[row]];
            if (Math.Abs(pivot) <= pivotTolerance)
            {
                return null;
            }

            TensorPrimitives.Divide(a[row], pivot, destination: a[row]);
            TensorPrimitives.Divide(b[row], pivot, destination: b[row]);
        }

        return pivotColumns;
    }

    private static double[][] SubstituteBack(double[][] a, double[][] b, int[] pivotColumns)
    {
        var x = new double[a.Length][];
        for (var row = a.Length - 1; row >= 0; row--)
        {
            for (var below = row + 1; below < a.Length; below++)
            {
                var factor = a[row][pivotColumns[below]];
                SubtractMultiple(b[row], factor, b[below]);
            }

            x[pivotColumns[row]] = b[row];
        }

        return x;
    }
}
