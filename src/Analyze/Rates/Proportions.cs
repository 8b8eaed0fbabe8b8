namespace AtRisk.Analyze;

/// <summary>One proportion, such as a prevalence.</summary>
internal static class Prevalence
{
    private static readonly OrderedDictionary<Variant, Func<double, double, Confidence, Interval?>> OddsLimits = new()
    {
        [Variant.Exact] = BinomialOdds.ExactLimits,
        [Variant.Score] = BinomialOdds.ScoreLimits,
        [Variant.Wald] = BinomialOdds.WaldLimits,
    };

    public static IReadOnlyList<Variant> Intervals { get; } = [.. OddsLimits.Keys];

    public static RateEstimate Of(double cases, double persons) => new(cases / persons, cases * (persons - cases) / Math.Pow(persons, 3));

    /// <summary>Clopper-Pearson, Wilson or Wald limits.</summary>
    public static Interval? Limits(Variant method, double cases, double persons, Confidence level) =>
        OddsLimits[method](cases, persons - cases, level)?.Map(BinomialDistribution.Share);

    /// <summary>Incidence x duration, read as the prevalence itself and as its odds (incidence among the disease-free).</summary>
    public static (double Product, double FromOdds) SteadyState(double incidence, double duration) =>
        (incidence * duration, BinomialDistribution.Share(incidence * duration));
}

/// <summary>X1 cases among N1 persons, against X0 among N0.</summary>
internal readonly record struct ProportionPair(double X1, double N1, double X0, double N0)
{
    private static readonly OrderedDictionary<Variant, Func<ProportionPair, Significance?>> Formulas = new()
    {
        [Variant.Fisher] = pair => Significance.Exact(pair.HypergeometricTails()),
        [Variant.Z] = pair => Significance.Normal(pair.Z),
        [Variant.Unconditional] = UnconditionalTests.OfProportions,
    };

    public static IReadOnlyList<Variant> Tests { get; } = [.. Formulas.Keys];

    public double X => X1 + X0;

    public double N => N1 + N0;

    /// <summary>The standard deviation of X1 - X N1/N under a common proportion.</summary>
    public double PooledSd => Math.Sqrt(X * (N - X) * N1 * N0 / Math.Pow(N, 3));

    public double Z => (X1 - (X * N1 / N)) / PooledSd;

    public Significance? Test(Variant method) => Formulas[method](this);

    /// <summary>The tails of X1 with all margins fixed. The one that leads away from the mean is summed.</summary>
    public Tails HypergeometricTails()
    {
        if (X == 0 || X == N)
        {
            return new(1, 1);
        }

        if (X1 * N0 < X0 * N1)
        {
            var exchanged = new ProportionPair(X0, N0, X1, N1).HypergeometricTails();
            return new(exchanged.Upper, exchanged.Lower);
        }

        var odds = X / (N - X);
        var point = Math.Exp(
            BinomialDistribution.LogProbability(X1, N1 - X1, odds)
                + BinomialDistribution.LogProbability(X0, N0 - X0, odds)
                - BinomialDistribution.LogProbability(X, N - X, odds)
        );
        var beyond = 0.0;
        var term = 1.0;
        for (var k = 0.0; term > 1e-18; k++)
        {
            term *= (N1 - X1 - k) * (X0 - k) / ((X1 + k + 1) * (N0 - X0 + k + 1));
            beyond += term;
        }

        return new(1 - (point * beyond), Math.Min(1, point * (1 + beyond)));
    }
}
