namespace AtRisk.Analyze;

/// <summary>Limits and tests for one count. Dividing the limits by person-time gives those of a rate; by an expected count, those of an SMR.</summary>
internal static class PoissonCount
{
    // Each interval with the test that agrees with it, the recommended one first.
    private static readonly OrderedDictionary<Variant, (LimitsOfMean Limits, TestOfMean Test)> Formulas = new()
    {
        [Variant.Exact] = ((d, level) => Exact(d, level), (d, e) => Significance.Exact(PoissonDistribution.Tails(d, e))),
        [Variant.Byar] = ((d, level) => ByarLimits(d, level.Z), (d, e) => Byar(d, e)),
        [Variant.MidP] = ((d, level) => MidPLimits(d, level), (d, e) => Significance.Exact(PoissonDistribution.MidTails(d, e))),
        [Variant.Score] = ((d, level) => ScoreLimits(d, level.Z), (d, e) => Significance.Normal((d - e) / Math.Sqrt(e))),
        [Variant.LikelihoodRatio] = (
            (d, level) => RootsAround(d, mean => SignedRoot(d, mean) + level.Z, mean => SignedRoot(d, mean) - level.Z),
            (d, e) => Significance.ChiSquare(2 * SaddlePoint.HalfDeviance(d, e), 1)
        ),
        [Variant.SquareRoot] = (
            (d, level) => Interval.Wald(Math.Sqrt(d), 0.5, level).Map(root => Math.Pow(Math.Max(0, root), 2)),
            (d, e) => Significance.Normal(2 * (Math.Sqrt(d) - Math.Sqrt(e)))
        ),
        [Variant.Log] = ((d, level) => new RatioEstimate(d, 1 / d).Limits(level), (d, e) => Significance.Normal(Math.Sqrt(d) * Math.Log(d / e))),
        [Variant.Wald] = ((d, level) => new RateEstimate(d, d).Wald(level), (d, e) => Significance.Normal((d - e) / Math.Sqrt(d))),
    };

    private delegate Interval? LimitsOfMean(double d, Confidence level);

    private delegate Significance? TestOfMean(double d, double e);

    public static IReadOnlyList<Variant> Intervals { get; } = [.. Formulas.Keys];

    public static IReadOnlyList<Variant> Tests { get; } = [.. Intervals, Variant.Corrected];

    /// <summary>Limits for the mean; null when the method has none at 0.</summary>
    public static Interval? Limits(Variant method, double d, Confidence level) => Formulas[method].Limits(d, level);

    /// <summary>Exact limits for the mean (Garwood 1936). The lower limit is 0 when nothing was observed.</summary>
    public static Interval Exact(double d, Confidence level) =>
        new(Lower: d == 0 ? 0 : GammaDistribution.Quantile(level.Tail, shape: d), Upper: GammaDistribution.UpperQuantile(level.Tail, shape: d + 1));

    /// <summary>The test of a count against a known positive mean; null when the method has none at 0.</summary>
    public static Significance? Test(Variant method, double d, double e) =>
        method == Variant.Corrected ? Significance.Corrected(d - e, e) : Formulas[method].Test(d, e);

    /// <summary>d over person-time or over an expected count, with its Poisson variance.</summary>
    public static RateEstimate Rate(double d, double time) => new(d / time, d / (time * time));

    /// <summary>The rate among time/years persons, each of whom can have one event; null when the events outnumber them.</summary>
    public static RateEstimate? BinomialRate(double d, double time, double years) =>
        d <= time / years ? new(d / time, d * Math.Max(0, 1 - (d * years / time)) / (time * time)) : null;

    /// <summary>An SMR whose expected count has a sampling variance of its own (van Belle et al. 2004, 15.3.3).</summary>
    public static RateEstimate SmrWithUncertainStandard(double d, double e, double varianceOfE) =>
        new(d / e, (d + (d * d / (e * e) * varianceOfE)) / (e * e));

    /// <summary>What an SMR of d events is multiplied by to give its exact limits.</summary>
    public static Interval Multipliers(double d, Confidence level) => Exact(d, level).Times(1 / d);

    /// <summary>The SMRs below and above which d events differ significantly from expectation (Bailar and Ederer 1964).</summary>
    public static Interval SignificanceFactors(double d, Confidence level)
    {
        var limits = Exact(d, level);
        return new(d / limits.Upper, d / limits.Lower);
    }

    private static Interval ByarLimits(double d, double z) => new(d == 0 ? 0 : Math.Max(0, WilsonHilferty(d, -z)), WilsonHilferty(d + 1, z));

    private static Interval MidPLimits(double d, Confidence level) =>
        RootsAround(
            d,
            mean => PoissonDistribution.MidTails(d, mean).Upper - level.Tail,
            mean => level.Tail - PoissonDistribution.MidTails(d, mean).Lower
        );

    private static double WilsonHilferty(double u, double z) => u * Math.Pow(1 - (1 / (9 * u)) + (z / (3 * Math.Sqrt(u))), 3);

    // The limits multiply to d², which gives the lower without cancellation.
    private static Interval ScoreLimits(double d, double z)
    {
        var upper = d + (z * z / 2) + (z * Math.Sqrt(d + (z * z / 4)));
        return new(d * d / upper, upper);
    }

    private static double SignedRoot(double d, double mean) => Math.CopySign(Math.Sqrt(2 * SaddlePoint.HalfDeviance(d, mean)), mean - d);

    private static Interval RootsAround(double d, Func<double, double> lower, Func<double, double> upper)
    {
        var spread = 1 / Math.Sqrt(d + 1);
        return new(d == 0 ? 0 : Roots.PositiveOfIncreasing(lower, d, spread), Roots.PositiveOfIncreasing(upper, d + 1, spread));
    }

    private static Significance Byar(double d, double e)
    {
        var u = d > e ? d : d + 1;
        var z = 3 * Math.Sqrt(u) * (1 - (1 / (9 * u)) - Math.Cbrt(e / u));
        return new(Math.Min(1, 2 * NormalDistribution.Upper(d > e ? z : -z)), z);
    }
}
