namespace AtRisk.Analyze;

/// <summary>The beta distribution, in terms of the odds x/(1 - x), so that both ends keep their precision (DLMF 8.17.22).</summary>
internal static class BetaDistribution
{
    public static Tails Tails(double odds, double a, double b)
    {
        var x = BinomialDistribution.Share(odds);
        var y = BinomialDistribution.Share(1 / odds);
        if (odds < (a + 1) / (b + 1))
        {
            var lower = SmallerTail(x, y, a, b);
            return new(lower, 1 - lower);
        }

        var upper = SmallerTail(y, x, b, a);
        return new(1 - upper, upper);
    }

    /// <summary>The odds of the value with lower tail p. For upper tail p, take the reciprocal with the shapes exchanged.</summary>
    public static double OddsQuantile(double p, double a, double b)
    {
        var spread = Math.Sqrt((1 / a) + (1 / b));
        return Roots.PositiveOfIncreasing(odds => Math.Log(Tails(odds, a, b).Lower / p), a / b, spread);
    }

    private static double SmallerTail(double x, double y, double a, double b)
    {
        var fraction = new ContinuedFraction(1);
        for (var m = 0.0; !fraction.Converged; m++)
        {
            var odd = a + (2 * m) + 1;
            fraction.Add(-(a + m) * (a + b + m) * x / ((odd - 1) * odd), 1);
            fraction.Add((m + 1) * (b - m - 1) * x / (odd * (odd + 1)), 1);
        }

        return Math.Min(1, Math.Exp(SaddlePoint.LogBinomial(a, b, x, y) + Math.Log(b / (a + b) / fraction.Value)));
    }
}
