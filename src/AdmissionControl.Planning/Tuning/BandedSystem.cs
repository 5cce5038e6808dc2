namespace AdmissionControl.Planning;

/// <summary>
/// A system of linear equations whose matrix is banded and diagonally dominant, like that of a discounted Markov chain with short
/// jumps. Gaussian elimination then needs no pivoting and takes linear time. Math.NET has only dense and iterative solvers.
/// </summary>
/// <param name="size">The number of equations and of unknowns x.</param>
/// <param name="bandwidth">The furthest that a non-zero coefficient can be from the diagonal.</param>
internal sealed class BandedSystem(int size, int bandwidth)
{
    // Each row stores only the coefficients within the band.
    private readonly double[] _matrix = new double[size * ((2 * bandwidth) + 1)];

    public double[] RightSide { get; } = new double[size];

    private ref double this[int row, int column] => ref _matrix[(row * 2 * bandwidth) + bandwidth + column];

    /// <summary>Adds rate × x[state] to the left side of that state's equation.</summary>
    public void AddDecay(int state, double rate)
    {
        this[state, state] += rate;
    }

    /// <summary>Adds rate × (x[from] − x[to]) to the left side of the equation for <paramref name="from"/>.</summary>
    public void AddTransition(int from, int to, double rate)
    {
        this[from, from] += rate;
        this[from, to] -= rate;
    }

    /// <summary>Solves for x. This overwrites the matrix and the right side, so it can be called only once.</summary>
    public double[] Solve()
    {
        var x = RightSide;

        // Forward elimination.
        for (var pivot = 0; pivot < size; pivot++)
        {
            var last = Math.Min(size - 1, pivot + bandwidth);
            for (var row = pivot + 1; row <= last; row++)
            {
                var factor = this[row, pivot] / this[pivot, pivot];
                x[row] -= factor * x[pivot];
                for (var column = pivot + 1; column <= last; column++)
                {
                    this[row, column] -= factor * this[pivot, column];
                }
            }
        }

        // Back substitution.
        for (var row = size - 1; row >= 0; row--)
        {
            var last = Math.Min(size - 1, row + bandwidth);
            for (var column = row + 1; column <= last; column++)
            {
                x[row] -= this[row, column] * x[column];
            }

            x[row] /= this[row, row];
        }

        return x;
    }
}
