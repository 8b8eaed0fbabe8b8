namespace AtRisk.Analyze;

/// <summary>Limits for the odds of a binomial, from which come those of a prevalence and of a rate ratio.</summary>
internal static class BinomialOdds
{
    public static Interval? ExactLimits(double successes, double failures, Confidence level) =>
        Limits(successes, failures, (a, b) => BetaDistribution.OddsQuantile(level.Tail, a, b + 1));

    public static Interval? MidPLimits(double successes, double failures, Confidence level) =>
        Limits(successes, failures, (a, b) => MidP(a, b, level.Tail));

    public static Interval? ScoreLimits(double successes, double failures, Confidence level) =>
        Limits(successes, failures, (a, b) => Score(a, b, level.Z));

    public static Interval? CorrectedScoreLimits(double successes, double failures, Confidence level) =>
        Limits(successes, failures, (a, b) => Score(a - 0.5, b + 0.5, level.Z));

    /// <summary>Null at a count of 0.</summary>
    public static Interval? WaldLimits(double successes, double failures, Confidence level) =>
        successes == 0 || failures == 0 ? null : Limits(successes, failures, (a, b) => Wald(a, b, level.Z * Math.Sqrt(a * b / (a + b))));

    /// <summary>The odds at which the upper mid-p tail is this probability.</summary>
    public static double MidP(double a, double b, double tail) =>
        Roots.PositiveOfIncreasing(odds => BinomialDistribution.MidTails(a, b, odds).Upper - tail, a / (b + 1), Math.Sqrt((1 / a) + (1 / (b + 1))));

    // The upper limit is the reciprocal of the lower with the counts exchanged.
    private static Interval Limits(double successes, double failures, Func<double, double, double> lower) =>
        new(successes == 0 ? 0 : lower(successes, failures), 1 / (failures == 0 ? 0 : lower(failures, successes)));

    // The root of a - odds b = z sqrt(odds (a + b)), a quadratic in the root of the odds (Wilson 1927).
    private static double Score(double a, double b, double z) =>
        Math.Pow(2 * a / ((z * Math.Sqrt(a + b)) + Math.Sqrt((z * z * (a + b)) + (4 * a * b))), 2);

    private static double Wald(double a, double b, double margin) => Math.Max(0, a - margin) / (b + margin);
}
