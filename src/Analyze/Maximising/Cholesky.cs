namespace AtRisk.Analyze;

/// <summary>
/// The Cholesky factor of chosen rows and columns of an information matrix. A column that the earlier ones explain is
/// passed over, where a library's factorisation would stop; that is how aliased terms are found and named.
/// </summary>
internal sealed class Cholesky
{
    private readonly int size;
    private readonly List<int> kept = [];
    private readonly List<double[]> rows = [];

    /// <param name="at">Holds the matrix, and the diagonal that pivots are judged against.</param>
    /// <param name="free">The columns to use.</param>
    /// <param name="tolerance">The share of a column's information that must be its own.</param>
    public Cholesky(Curvature at, bool[] free, double tolerance)
    {
        size = free.Length;
        Kept = new bool[size];
        for (var j = 0; j < size; j++)
        {
            if (!free[j])
            {
                continue;
            }

            var row = new double[kept.Count + 1];
            for (var k = 0; k < kept.Count; k++)
            {
                row[k] = (at[j, kept[k]] - Vectors.Dot(row, rows[k], k)) / rows[k][k];
            }

            var pivot = at[j, j] - Vectors.Dot(row, row, kept.Count);
            Kept[j] = pivot > tolerance * Math.Abs(at.GrossDiagonal[j]) && double.IsFinite(pivot);
            IsWhole &= Kept[j];
            if (Kept[j])
            {
                row[^1] = Math.Sqrt(pivot);
                kept.Add(j);
                rows.Add(row);
            }
        }
    }

    public bool[] Kept { get; }

    /// <summary>No free column was passed over, so the matrix is positive definite.</summary>
    public bool IsWhole { get; } = true;

    /// <summary>The solution, with 0 for each column that is not kept.</summary>
    public double[] Solve(double[] right)
    {
        var y = new double[kept.Count];
        for (var k = 0; k < y.Length; k++)
        {
            y[k] = (right[kept[k]] - Vectors.Dot(y, rows[k], k)) / rows[k][k];
        }

        var solution = new double[size];
        for (var k = y.Length - 1; k >= 0; k--)
        {
            var value = y[k] / rows[k][k];
            solution[kept[k]] = value;
            for (var i = 0; i < k; i++)
            {
                y[i] -= value * rows[k][i];
            }
        }

        return solution;
    }

    public double[][] Inverse() =>
        [
            .. Enumerable
                .Range(0, size)
                .Select(j =>
                {
                    var unit = new double[size];
                    unit[j] = 1;
                    return Solve(unit);
                }),
        ];
}
