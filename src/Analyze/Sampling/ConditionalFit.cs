namespace AtRisk.Analyze;

/// <summary>A case, first, and those it is compared with. Member i's covariates are at i x terms.</summary>
internal sealed record ComparisonSet(int[] Persons, double[] Covariates);

/// <summary>A log rate ratio, or the reason that there is none.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Variance">From the information.</param>
/// <param name="RobustVariance">Allowing for persons who are in many sets (Barlow 1994); NaN unless asked for.</param>
/// <param name="Problem">Null when the figures hold.</param>
internal sealed record SetCoefficient(double Value, double Variance, double RobustVariance, string? Problem = null);

/// <summary>Maximises the product over sets of exp(x'b) of the case over its sum in the set (Cox 1972; Prentice 1986).</summary>
internal static class ConditionalFit
{
    private const double Enough = 1e-10;

    // The share of a term's information that must be its own.
    private const double AliasTolerance = 1e-9;

    // A last step of more than this many standard errors, as they were at the start, shows a coefficient on its way to infinity.
    private const double SettledStep = 1e-3;

    /// <param name="sets">Enumerated once for each iteration, so they need never all be in memory.</param>
    /// <param name="terms">The number of covariates.</param>
    /// <param name="persons">The number of persons when the robust variance is wanted, and otherwise 0.</param>
    public static SetCoefficient[] Fit(IEnumerable<ComparisonSet> sets, int terms, int persons = 0)
    {
        var start = Evaluate(sets, new double[terms], null);
        var free = new Cholesky(start, [.. Enumerable.Repeat(true, terms)], AliasTolerance).Kept;
        var surface = new SetSurface(sets, start);
        var fit = Newton.Maximise(surface, new double[terms], free, new(Enough));
        var last = surface.At(fit.Coefficients);
        var step = new Cholesky(last, free, 0).Solve(last.Score);
        var b = Vectors.Along(fit.Coefficients, step, 1);
        var influence = persons > 0 ? new double[persons * terms] : null;
        var factor = new Cholesky(Evaluate(sets, b, influence), free, 0);
        var covariance = factor.Inverse();
        var robust = influence is null ? null : Vectors.Sandwich(covariance, CrossProducts(influence, terms));
        return [.. Enumerable.Range(0, terms).Select(Coefficient)];

        SetCoefficient Coefficient(int k)
        {
            if (!free[k])
            {
                return Undefined("it does not vary within sets, or follows from the terms before it");
            }

            if (!fit.Converged)
            {
                return Undefined("the fit did not converge");
            }

            return factor.Kept[k] && Math.Abs(step[k]) * Math.Sqrt(start[k, k]) < SettledStep
                ? new(b[k], covariance[k][k], robust?[k][k] ?? double.NaN)
                : Undefined("the ratio runs to 0 or infinity, as when a level has no cases");
        }
    }

    private static SetCoefficient Undefined(string why) => new(double.NaN, double.NaN, double.NaN, why);

    private static ushort[] AllColumns(int terms) => [.. Enumerable.Range(0, terms).Select(k => (ushort)k)];

    private static Curvature CrossProducts(double[] rows, int terms)
    {
        var sums = new Curvature(terms);
        var columns = AllColumns(terms);
        for (var row = 0; row < rows.Length; row += terms)
        {
            sums.Add(columns, rows.AsSpan(row, terms), residual: 0, weight: 1);
        }

        return sums;
    }

    private static Curvature Evaluate(IEnumerable<ComparisonSet> sets, double[] b, double[]? influence)
    {
        var terms = b.Length;
        var sum = new Curvature(terms);
        var columns = AllColumns(terms);
        var mean = new double[terms];
        var deviation = new double[terms];
        var shares = Array.Empty<double>();
        foreach (var (persons, x) in sets)
        {
            shares = shares.Length < persons.Length ? new double[2 * persons.Length] : shares;
            sum.Value += FillShares(shares.AsSpan(0, persons.Length), x, b);

            // Covariates are measured from the case's, so that one which is the same throughout a set adds exactly nothing.
            Array.Clear(mean);
            for (var i = 0; i < persons.Length; i++)
            {
                for (var k = 0; k < terms; k++)
                {
                    mean[k] += shares[i] * (x[(i * terms) + k] - x[k]);
                }
            }

            for (var i = 0; i < persons.Length; i++)
            {
                for (var k = 0; k < terms; k++)
                {
                    deviation[k] = x[(i * terms) + k] - x[k] - mean[k];
                    influence?[(persons[i] * terms) + k] += ((i == 0 ? 1 : 0) - shares[i]) * deviation[k];
                }

                sum.Add(columns, deviation, residual: i == 0 ? 1 : 0, weight: shares[i]);
            }
        }

        return sum;
    }

    // Each member's share of the set's total rate. Returns the logarithm of the case's.
    private static double FillShares(Span<double> shares, double[] x, double[] b)
    {
        var highest = 0.0;
        var total = 0.0;
        for (var i = 0; i < shares.Length; i++)
        {
            shares[i] = 0;
            for (var k = 0; k < b.Length; k++)
            {
                shares[i] += b[k] * (x[(i * b.Length) + k] - x[k]);
            }

            highest = Math.Max(highest, shares[i]);
        }

        foreach (ref var share in shares)
        {
            share = Math.Exp(share - highest);
            total += share;
        }

        foreach (ref var share in shares)
        {
            share /= total;
        }

        return -highest - Math.Log(total);
    }

    /// <summary>It remembers its latest point, since a pass over the sets is the whole cost of a fit.</summary>
    private sealed class SetSurface(IEnumerable<ComparisonSet> sets, Curvature atZero) : Surface
    {
        private double[] latest = new double[atZero.Score.Length];
        private Curvature atLatest = atZero;

        // Every set adds a term of one sign, so the size of the sum measures its rounding.
        public override double Events => 0;

        // Aliased terms are known by now, and one that runs to infinity must be seen to move.
        public override double PivotTolerance => 0;

        public override Curvature At(double[] point)
        {
            if (!point.SequenceEqual(latest))
            {
                atLatest = Evaluate(sets, point, null);
                latest = point;
            }

            return atLatest;
        }
    }
}
