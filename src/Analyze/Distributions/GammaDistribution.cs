namespace AtRisk.Analyze;

/// <summary>The gamma distribution of unit scale. The smaller tail is always summed directly (DLMF 8.7.1, 8.9.2).</summary>
internal static class GammaDistribution
{
    public static Tails Tails(double x, double shape)
    {
        if (x <= 0 || double.IsPositiveInfinity(x))
        {
            return x <= 0 ? new(0, 1) : new(1, 0);
        }

        var front = SaddlePoint.LogPoisson(shape, x);
        if (x < shape + 1)
        {
            var sum = 1.0;
            var term = 1.0;
            for (var k = shape + 1; term > sum * 1e-18; k++)
            {
                term *= x / k;
                sum += term;
            }

            var lower = Math.Min(1, Math.Exp(front + Math.Log(sum)));
            return new(lower, 1 - lower);
        }

        var fraction = new ContinuedFraction(x + 1 - shape);
        for (var k = 1.0; !fraction.Converged; k++)
        {
            fraction.Add(k * (shape - k), x - shape + (2 * k) + 1);
        }

        var upper = Math.Exp(front + Math.Log(shape / fraction.Value));
        return new(1 - upper, upper);
    }

    /// <summary>The value with lower tail p.</summary>
    public static double Quantile(double p, double shape) =>
        p > 0.5 ? UpperQuantile(1 - p, shape) : Solve(x => Math.Log(Tails(x, shape).Lower / p), NormalDistribution.Quantile(p), shape);

    /// <summary>The value with upper tail q.</summary>
    public static double UpperQuantile(double q, double shape) =>
        q > 0.5 ? Quantile(1 - q, shape) : Solve(x => -Math.Log(Tails(x, shape).Upper / q), -NormalDistribution.Quantile(q), shape);

    // The search starts from the Wilson-Hilferty approximation.
    private static double Solve(Func<double, double> gap, double z, double shape)
    {
        var root = Math.Max(0.1, 1 - (1 / (9 * shape)) + (z / (3 * Math.Sqrt(shape))));
        return Roots.PositiveOfIncreasing(gap, shape * root * root * root, spread: 0.1 / (1 + shape));
    }
}
