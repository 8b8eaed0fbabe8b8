namespace AtRisk.Analyze;

/// <summary>The rows for the ratio of two groups over strata: each estimate of it, and each test.</summary>
/// <param name="group">The row of the comparison.</param>
/// <param name="data">The informative strata.</param>
/// <param name="options">The confidence level, and the limits of a single stratum.</param>
internal sealed class CommonRatioFigures(ResultRow group, CommonRatio data, Reporting options)
{
    public const string NeedsStrata = "needs two strata with events, and events in both groups";
    public const string NoStrata = "no stratum has events and person-time in both groups";

    private static readonly OrderedDictionary<Variant, Func<CommonRatioFigures, ResultRow[]>> EstimateFormulas = new()
    {
        [Variant.Breslow] = pair => [pair.Wald(Methods.MantelHaenszel, pair.data.Breslow)],
        [Variant.MaximumLikelihood] = pair => [pair.Wald(Methods.CommonMaximumLikelihood, pair.data.MaximumLikelihood)],
        [Variant.GreenlandRobins] = pair => [pair.Wald(Methods.GreenlandRobins, pair.data.GreenlandRobins)],
        [Variant.Exact] = pair => [pair.ExactEstimate()],
        [Variant.OneStep] = pair => [pair.Wald(Methods.OneStep, pair.data.OneStep)],
        [Variant.InverseVariance] = pair => [pair.InverseVariance()],
        [Variant.TestBased] = pair => [pair.Wald(Methods.CommonTestBased, pair.data.TestBased(pair.Fitted))],
        [Variant.Median] = pair =>
            [
                pair.Alone(Methods.Unweighted, pair.data.MedianRatio).Noting("median; informal"),
                pair.Alone(Methods.Unweighted, pair.data.MeanRatio).Noting("mean; informal"),
            ],
        [Variant.AllGroups] = pair =>
            [pair.Alone(Methods.RatioOverAllGroups, pair.OverAllGroups()).Noting("strata weighted by the person-time of all groups")],
    };

    private static readonly OrderedDictionary<Variant, Func<CommonRatioFigures, IEnumerable<ResultRow>>> TestFormulas = new()
    {
        [Variant.Score] = pair => pair.OfRatio(Variant.Score, pair.data.ScoreTest, NoStrata),
        [Variant.Pearson] = pair => pair.OfHomogeneity(Variant.Pearson, pair.data.PearsonHomogeneity(pair.Fitted)),
        [Variant.Corrected] = pair => pair.OfRatio(Variant.Corrected, pair.data.CorrectedTest, NoStrata),
        [Variant.Wald] = pair => pair.OfRatio(Variant.Wald, pair.data.Breslow.Wald, "needs events in both groups"),
        [Variant.Exact] = pair => pair.ExactTest(),
        [Variant.LikelihoodRatio] = pair => pair.OfHomogeneity(Variant.LikelihoodRatio, pair.data.LikelihoodHomogeneity()),
        [Variant.Overlap] = pair => pair.Overlap(),
    };

    private readonly CommonRatio data = data;

    /// <summary>The first two are the default.</summary>
    public static IReadOnlyList<Variant> Intervals { get; } = [.. EstimateFormulas.Keys];

    /// <summary>The first two are the default.</summary>
    public static IReadOnlyList<Variant> Tests { get; } = [.. TestFormulas.Keys];

    /// <summary>The ratio that homogeneity is judged about.</summary>
    public required double Fitted { get; init; }

    /// <summary>Whether the table has more than one stratum, informative or not.</summary>
    public required bool IsStratified { get; init; }

    public required Func<double> OverAllGroups { get; init; }

    private static string TooManyEvents => $"not computed above {Wording.Fixed(ExactCommonRatio.MostEvents)} events, where maximum likelihood serves";

    private ExactCommonRatio? Exact => data.Strata.Sum(stratum => stratum.D) > ExactCommonRatio.MostEvents ? null : field ??= new(data);

    public IEnumerable<ResultRow> Estimates(Variant method) => EstimateFormulas[method](this);

    public IEnumerable<ResultRow> Test(Variant method) => TestFormulas[method](this);

    private ResultRow Wald(Method method, RatioEstimate ratio) => group.As(Measures.RateRatio, method).WithWaldRatio(ratio, options.Level);

    private ResultRow Alone(Method method, double ratio) => group.As(Measures.RateRatio, method).WithRatio(new(ratio, double.NaN));

    private ResultRow ExactEstimate() =>
        Exact is { } exact
            ? Alone(Methods.CommonExact, data.MaximumLikelihood.Value).WithLimits(exact.Limits(options.Level), "").WithTest(exact.Test, "")
            : group.As(Measures.RateRatio, Methods.CommonExact).Noting(TooManyEvents);

    private ResultRow InverseVariance() =>
        data.InverseVariance.IsRegular
            ? Wald(Methods.InverseVariance, data.InverseVariance)
            : group.As(Measures.RateRatio, Methods.InverseVariance).Noting("a stratum has no events in one group");

    private IEnumerable<ResultRow> ExactTest() => group.TestRows(Methods.CommonExact, Exact?.Test, TooManyEvents);

    private IEnumerable<ResultRow> OfRatio(Variant method, Significance? test, string whyNot) =>
        group.TestRows(Methods.StratifiedTest[method], test, whyNot);

    private ResultRow[] OfHomogeneity(Variant method, Significance? test) =>
        IsStratified
            ?
            [
                group
                    .As(Measures.Homogeneity, Methods.Homogeneity[method])
                    .WithTest(test, NeedsStrata)
                    .Noting(data.DoubtAboutFit(method == Variant.Pearson ? ExpectedCounts.ForPearson : ExpectedCounts.ForDeviance)),
            ]
            : [];

    private ResultRow[] Overlap()
    {
        var row = group.As(Measures.IntervalsMissing, Methods.Homogeneity[Variant.Overlap]);
        double? missing = data is { IsRegular: true, Strata.Count: > 1 } ? data.IntervalsMissing(options.RatioIntervals[0], options.Level) : null;
        return IsStratified ? [row.Noting("strata whose own limits miss the pooled ratio; informal").WithEstimate(missing, NeedsStrata)] : [];
    }
}
