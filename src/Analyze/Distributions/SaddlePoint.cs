using MathNet.Numerics;

namespace AtRisk.Analyze;

/// <summary>
/// Poisson and binomial probabilities in the saddle-point form of Loader (2000). The plain form subtracts logarithms of
/// factorials, which at ten million events leaves eight correct digits.
/// </summary>
internal static class SaddlePoint
{
    public static double LogPoisson(double count, double mean) =>
        count == 0 ? -mean : -StirlingError(count) - HalfDeviance(count, mean) - (Math.Log(Math.Tau * count) / 2);

    /// <summary>With p + q = 1.</summary>
    public static double LogBinomial(double successes, double failures, double p, double q)
    {
        var n = successes + failures;
        return LogPoisson(successes, n * p) + LogPoisson(failures, n * q) - LogPoisson(n, n);
    }

    /// <summary>d ln(d/m) - (d - m), with 0 ln 0 = 0, free of cancellation when d is near m.</summary>
    public static double HalfDeviance(double count, double mean)
    {
        if (count == 0 || double.IsInfinity(mean))
        {
            return mean;
        }

        var v = (count - mean) / (count + mean);
        if (!(Math.Abs(v) < 0.1))
        {
            var logRatio = double.IsNormal(count / mean) ? Math.Log(count / mean) : Math.Log(count) - Math.Log(mean);
            return (count * logRatio) + mean - count;
        }

        var sum = (count - mean) * v;
        var term = 2 * count * v;
        for (var odd = 3; odd < 20; odd += 2)
        {
            term *= v * v;
            sum += term / odd;
        }

        return sum;
    }

    // ln n! less Stirling's approximation to it.
    private static double StirlingError(double n)
    {
        if (n < 16)
        {
            return SpecialFunctions.GammaLn(n + 1) - ((n + 0.5) * Math.Log(n)) + n - Constants.LogSqrt2Pi;
        }

        var s = 1 / (n * n);
        return ((1.0 / 12) - (s * ((1.0 / 360) - (s * ((1.0 / 1260) - (s * ((1.0 / 1680) - (s / 1188)))))))) / n;
    }
}
