using MathNet.Numerics;

namespace AtRisk.Analyze;

/// <summary>The standard normal distribution.</summary>
internal static class NormalDistribution
{
    public static double Lower(double z) => Upper(-z);

    public static double Upper(double z) => SpecialFunctions.Erfc(z / Constants.Sqrt2) / 2;

    public static double TwoSided(double z) => 2 * Upper(Math.Abs(z));

    /// <summary>The z with lower tail p.</summary>
    public static double Quantile(double p) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p);
}

/// <summary>The chi-square distribution.</summary>
internal static class ChiSquareDistribution
{
    /// <summary>The p-value of a statistic.</summary>
    public static double Upper(double statistic, double df) => GammaDistribution.Tails(statistic / 2, df / 2).Upper;
}

/// <summary>The Poisson distribution.</summary>
internal static class PoissonDistribution
{
    /// <summary>mean^y exp(-mean) / y!, also between whole counts.</summary>
    public static double Probability(double count, double mean) => Math.Exp(SaddlePoint.LogPoisson(count, mean));

    /// <summary>P(Y &gt;= count).</summary>
    public static double AtLeast(double count, double mean) => count <= 0 ? 1 : GammaDistribution.Tails(mean, count).Lower;

    /// <summary>P(Y &lt;= count).</summary>
    public static double AtMost(double count, double mean) => count < 0 ? 0 : GammaDistribution.Tails(mean, count + 1).Upper;

    public static Tails Tails(double count, double mean) => new(AtMost(count, mean), AtLeast(count, mean));

    public static Tails MidTails(double count, double mean) => Tails(count, mean).Mid(Probability(count, mean));
}

/// <summary>The binomial distribution, in terms of the odds of success, so that a probability near 1 keeps its precision.</summary>
internal static class BinomialDistribution
{
    public static double Probability(double successes, double failures, double odds) => Math.Exp(LogProbability(successes, failures, odds));

    public static double LogProbability(double successes, double failures, double odds) =>
        SaddlePoint.LogBinomial(successes, failures, Share(odds), Share(1 / odds));

    public static Tails Tails(double successes, double failures, double odds) =>
        new(
            Lower: failures <= 0 ? 1 : BetaDistribution.Tails(odds, successes + 1, failures).Upper,
            Upper: successes <= 0 ? 1 : BetaDistribution.Tails(odds, successes, failures + 1).Lower
        );

    public static Tails MidTails(double successes, double failures, double odds) =>
        Tails(successes, failures, odds).Mid(Probability(successes, failures, odds));

    /// <summary>The probability with these odds.</summary>
    public static double Share(double odds) => double.IsPositiveInfinity(odds) ? 1 : odds / (1 + odds);
}
