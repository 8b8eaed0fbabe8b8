namespace AtRisk.Analyze;

/// <summary>A directly standardised rate, for one unit of time. Every stratum with weight must have person-time.</summary>
internal sealed class DirectRate
{
    private static readonly OrderedDictionary<Variant, Func<DirectRate, RateEstimate, Confidence, Interval?>> Formulas = new()
    {
        [Variant.Gamma] = (rate, _, level) => rate.Gamma(level),
        [Variant.Dobson] = (rate, _, level) => rate.Dobson(level),
        [Variant.Log] = (_, estimate, level) => estimate.OnLogScale.Limits(level),
        [Variant.Wald] = (_, estimate, level) => estimate.Wald(level),
    };

    private readonly (double Weight, double Events, double Time)[] strata;

    /// <summary>The weights are on any scale. The rate and its limits are multiplied by <paramref name="inflation"/>.</summary>
    public DirectRate(IReadOnlyList<double> events, IReadOnlyList<double> times, IReadOnlyList<double> weights, double inflation = 1)
    {
        var total = weights.Sum() / inflation;
        strata = [.. Enumerable.Range(0, weights.Count).Where(j => weights[j] > 0).Select(j => (weights[j] / total, events[j], times[j]))];
        Poisson = new(strata.Sum(s => s.Weight * s.Events / s.Time), strata.Sum(s => Math.Pow(s.Weight / s.Time, 2) * s.Events));
    }

    public static IReadOnlyList<Variant> Intervals { get; } = [.. Formulas.Keys];

    public RateEstimate Poisson { get; }

    /// <summary>The variance that allows for clustering, if it is wanted.</summary>
    public double? RobustVariance { get; init; }

    /// <summary>The weighted mean of stratum rates.</summary>
    public static double Average(IReadOnlyList<double> rates, IReadOnlyList<double> weights) =>
        Enumerable.Range(0, weights.Count).Where(j => weights[j] > 0).Sum(j => weights[j] * rates[j]) / weights.Sum();

    /// <summary>With the variance for persons watched for so many years; null when a stratum has more events than persons.</summary>
    public RateEstimate? Binomial(double years)
    {
        var variances = strata.Select(s => s.Weight * s.Weight * PoissonCount.BinomialRate(s.Events, s.Time, years)?.Variance).ToList();
        return variances.Contains(null) ? null : Poisson with { Variance = variances.Sum()!.Value };
    }

    /// <summary>The log and Wald limits use <paramref name="estimate"/>'s variance; the others rest on the Poisson law.</summary>
    public Interval? Limits(Variant method, RateEstimate estimate, Confidence level) => Formulas[method](this, estimate, level);

    // Fay and Feuer (1997): gamma laws with the rate's mean and variance, the upper with one more event of the largest weight.
    private Interval Gamma(Confidence level)
    {
        var (y, v) = Poisson;
        var largest = strata.Max(s => s.Weight / s.Time);
        var mean = y + largest;
        var variance = v + (largest * largest);
        return new(
            Lower: y == 0 ? 0 : v / y * GammaDistribution.Quantile(level.Tail, y * y / v),
            Upper: variance / mean * GammaDistribution.UpperQuantile(level.Tail, mean * mean / variance)
        );
    }

    // Dobson et al. (1991): the exact limits of the total count, moved and scaled to the rate.
    private Interval? Dobson(Confidence level)
    {
        var events = strata.Sum(s => s.Events);
        return events == 0
            ? null
            : PoissonCount.Exact(events, level).Map(limit => Math.Max(0, Poisson.Value + (Math.Sqrt(Poisson.Variance / events) * (limit - events))));
    }
}
