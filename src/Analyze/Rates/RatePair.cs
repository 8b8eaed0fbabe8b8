namespace AtRisk.Analyze;

/// <summary>
/// Events and positive person-time in an index group (1) and a reference group (0). Expected counts may stand for the
/// times. Given the total, D1 is binomial with odds ratio x N1/N0.
/// </summary>
internal readonly record struct RatePair(double D1, double N1, double D0, double N0)
{
    // Each interval of the ratio, with the test that agrees with it if there is one.
    private static readonly OrderedDictionary<Variant, (LimitsOfPair Limits, Variant? Test)> RatioFormulas = new()
    {
        [Variant.Exact] = (FromOdds(BinomialOdds.ExactLimits), Variant.Exact),
        [Variant.MidP] = (FromOdds(BinomialOdds.MidPLimits), Variant.MidP),
        [Variant.Score] = (FromOdds(BinomialOdds.ScoreLimits), Variant.Score),
        [Variant.CorrectedScore] = (FromOdds(BinomialOdds.CorrectedScoreLimits), Variant.Corrected),
        [Variant.Log] = ((pair, level) => pair.Ratio.Limits(level), Variant.Score),
        [Variant.ConditionalWald] = (FromOdds(BinomialOdds.WaldLimits), null),
        [Variant.TestBased] = ((pair, level) => RatioEstimate.TestBased(pair.Ratio.Value, pair.Z(1)).Limits(level), Variant.Score),
    };

    private static readonly OrderedDictionary<Variant, Func<RatePair, double, Significance?>> TestFormulas = new()
    {
        [Variant.Exact] = (pair, ratio) => Significance.Exact(BinomialDistribution.Tails(pair.D1, pair.D0, pair.Odds(ratio))),
        [Variant.MidP] = (pair, ratio) =>
            Significance.Exact(pair.D == 0 ? new(0.5, 0.5) : BinomialDistribution.MidTails(pair.D1, pair.D0, pair.Odds(ratio))),
        [Variant.Score] = (pair, ratio) => Significance.Normal(pair.Z(ratio)),
        [Variant.Corrected] = (pair, ratio) => Significance.Corrected(pair.Residual(ratio), pair.Information(ratio)),
        [Variant.Unconditional] = (pair, ratio) => UnconditionalTests.OfRates(pair with { N1 = ratio * pair.N1 }),
    };

    private static readonly OrderedDictionary<Variant, LimitsOfPair> DifferenceFormulas = new()
    {
        [Variant.Score] = (pair, level) => new(-pair.Exchanged.UpperScoreLimit(level.Z), pair.UpperScoreLimit(level.Z)),
        [Variant.Wald] = (pair, level) => pair.D > 0 ? Interval.Wald(pair.Difference.Value, pair.Difference.Se, level) : null,
        [Variant.Binomial] = (pair, level) => pair.BinomialSe is > 0 and var se ? Interval.Wald(pair.Difference.Value, se, level) : null,
    };

    private delegate Interval? LimitsOfPair(RatePair pair, Confidence level);

    public static IReadOnlyList<Variant> Intervals { get; } = [.. RatioFormulas.Keys];

    public static IReadOnlyList<Variant> Tests { get; } = [.. TestFormulas.Keys];

    public static IReadOnlyList<Variant> DifferenceIntervals { get; } = [.. DifferenceFormulas.Keys];

    public double D => D1 + D0;

    public double N => N1 + N0;

    /// <summary>Woolf's variance goes with it. The ratio is NaN when there are no events.</summary>
    public RatioEstimate Ratio => new(D1 / N1 / (D0 / N0), (1 / D1) + (1 / D0));

    public RateEstimate Difference => new((D1 / N1) - (D0 / N0), (D1 / (N1 * N1)) + (D0 / (N0 * N0)));

    public double? MedianUnbiasedRatio => D1 > 0 && D0 > 0 ? BinomialOdds.MidP(D1, D0, 0.5) * N0 / N1 : null;

    /// <summary>The index group's expected share of the events at a ratio.</summary>
    public double Share(double ratio) => ratio * N1 / ((ratio * N1) + N0);

    /// <summary>D1 less its expectation at a ratio, given the total.</summary>
    public double Residual(double ratio) => ((D1 * N0) - (D0 * ratio * N1)) / ((ratio * N1) + N0);

    /// <summary>The variance of D1 at a ratio, given the total: D p q.</summary>
    public double Information(double ratio) => D * Share(ratio) * (N0 / ((ratio * N1) + N0));

    public double Pearson(double ratio) => Math.Pow(Residual(ratio), 2) / Information(ratio);

    public double Deviance(double ratio) =>
        2 * (SaddlePoint.HalfDeviance(D1, D * Share(ratio)) + SaddlePoint.HalfDeviance(D0, D * N0 / ((ratio * N1) + N0)));

    public static Variant? MatchingTest(Variant interval) => RatioFormulas[interval].Test;

    public Interval? RatioLimits(Variant method, Confidence level) => RatioFormulas[method].Limits(this, level);

    public Significance? Test(Variant method, double nullRatio = 1) => TestFormulas[method](this, nullRatio);

    public Significance? DifferenceTest(double nullDifference = 0) => Difference.Against(new(nullDifference, 0));

    /// <summary>The standard error that treats each unit of time as a person; null when a rate is above 1.</summary>
    public double? BinomialSe =>
        (PoissonCount.BinomialRate(D1, N1, 1)?.Variance + PoissonCount.BinomialRate(D0, N0, 1)?.Variance) is { } variance
            ? Math.Sqrt(variance)
            : null;

    public Interval? DifferenceLimits(Variant method, Confidence level) => DifferenceFormulas[method](this, level);

    private RatePair Exchanged => new(D0, N0, D1, N1);

    private static LimitsOfPair FromOdds(Func<double, double, Confidence, Interval?> limits) =>
        (pair, level) => limits(pair.D1, pair.D0, level)?.Times(pair.N0 / pair.N1);

    private double Odds(double ratio) => ratio * N1 / N0;

    private double Z(double ratio) => Residual(ratio) / Math.Sqrt(Information(ratio));

    // Miettinen and Nurminen (1985). The search is in units of the Wald standard error, whatever the unit of time.
    private double UpperScoreLimit(double z)
    {
        if (D == 0)
        {
            return z * z / N1;
        }

        var pair = this;
        var difference = Difference;
        var steps = Roots.OfIncreasing(t => (t * difference.Se) - (z * pair.ConstrainedSe(difference.Value + (t * difference.Se))), 0);
        return difference.Value + (steps * difference.Se);
    }

    // The standard error at the likeliest pair of rates that differ by x.
    private double ConstrainedSe(double x)
    {
        var b = (N * x) - D;
        var root = Math.Sqrt(Math.Max(0, (b * b) + (4 * N * D0 * x)));
        var reference = b > 0 ? 2 * D0 * x / (b + root) : (root - b) / (2 * N);
        return Math.Sqrt((Math.Max(0, reference + x) / N1) + (reference / N0));
    }
}
