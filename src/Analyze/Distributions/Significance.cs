namespace AtRisk.Analyze;

/// <summary>The outcome of a test, with its two-sided p-value. A test that is undefined is a null <see cref="Significance"/>.</summary>
internal readonly record struct Significance(double P, double? Statistic = null, double? Df = null)
{
    /// <summary>The one-sided p-values of an exact test.</summary>
    public Tails? Tails { get; init; }

    /// <summary>A standard normal deviate; null when its standard error is 0 or undefined.</summary>
    public static Significance? Normal(double z) => double.IsFinite(z) ? new(NormalDistribution.TwoSided(z), z) : null;

    public static Significance? ChiSquare(double statistic, double df) =>
        double.IsFinite(statistic) && df > 0 ? new(ChiSquareDistribution.Upper(statistic, df), statistic, df) : null;

    /// <summary>(|O - E| - 1/2)²/variance, with a correction that never overshoots.</summary>
    public static Significance? Corrected(double excess, double variance) =>
        ChiSquare(Math.Pow(Math.Max(0, Math.Abs(excess) - 0.5), 2) / variance, 1);

    public static Significance Exact(Tails tails) => new(tails.TwoSided) { Tails = tails };
}
