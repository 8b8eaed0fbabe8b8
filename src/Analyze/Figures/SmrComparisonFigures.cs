namespace AtRisk.Analyze;

/// <summary>The rows that compare the SMRs of several groups.</summary>
internal static class SmrComparisonFigures
{
    private static readonly OrderedDictionary<Variant, Func<ResultRow, ScoredGroups, bool, ResultRow>> TrendFormulas = new()
    {
        [Variant.Standard] = (row, groups, internalRates) =>
            row.TrendRow(internalRates ? Methods.InternalTest : Methods.SmrTrend, groups.Scores, groups.Trend),
        [Variant.Exposed] = (row, groups, _) =>
            row.TrendRow(Methods.SmrTrendExposed, groups.Scores, groups.WithoutLowest.Trend).Noting("without the lowest score"),
        [Variant.Origin] = (row, groups, _) => row.TrendRow(Methods.SmrTrendOrigin, groups.Scores.FromZero, groups.TrendThroughOrigin),
    };

    // The methods of two rates, as they are known for two SMRs.
    private static readonly Dictionary<Method, Method> ForSmrs = new()
    {
        [Methods.Ratio] = Methods.SmrRatio,
        [Methods.RatioLimits[Variant.Exact]] = Methods.SmrRatioExact,
        [Methods.RatioLimits[Variant.CorrectedScore]] = Methods.SmrRatioApproximate,
        [Methods.RatioTest[Variant.Exact]] = Methods.SmrRatioExactTest,
        [Methods.RatioTest[Variant.Corrected]] = Methods.SmrRatioCorrectedTest,
    };

    /// <summary>Those of two rates, and the test of the difference between the SMRs.</summary>
    public static IReadOnlyList<Variant> PairTests { get; } = [.. RatePair.Tests, Variant.Z];

    /// <summary>Over all groups; without the lowest score; with the SMR held at 1 at a score of 0.</summary>
    public static IReadOnlyList<Variant> Trends { get; } = [.. TrendFormulas.Keys];

    public static IEnumerable<ResultRow> Of(ComparedGroups comparison, Reporting options, IReadOnlyList<Variant> trends, bool internalRates)
    {
        var groups = comparison.Groups;
        var rows = comparison.Others.SelectMany(k => Pair(comparison.Against(k), groups[comparison.Baseline], options, internalRates)).ToList();
        var usable = Enumerable.Range(0, groups.Count).Where(k => groups[k].Expected > 0).ToList();
        var overall = comparison.Overall.Noting(usable.Count < groups.Count ? "without the groups that have no expected events" : null);
        rows.Add(
            overall
                .As(Measures.Association, internalRates ? Methods.InternalTest : Methods.SmrAssociation)
                .WithTest(Counts(groups, usable).Association, "needs events, and two groups with expected events")
        );
        if (comparison.Scores is { } scores)
        {
            var scored = new ScoredGroups(groups, [.. usable.Where(scores.Has)], scores);
            rows.AddRange(trends.Select(trend => TrendFormulas[trend](overall, scored, internalRates)));
        }

        return rows;
    }

    private static ObservedAndExpected Counts(IReadOnlyList<ResultRow> groups, List<int> among) =>
        new([.. among.Select(k => (double)groups[k].Events!)], [.. among.Select(k => groups[k].Expected!.Value)]);

    private static IEnumerable<ResultRow> Pair(ResultRow group, ResultRow baseline, Reporting options, bool internalRates)
    {
        var pair = new RatePair(group.Events!.Value, group.Expected!.Value, baseline.Events!.Value, baseline.Expected!.Value);
        var rows = PairFigures.Ratio(group, Measures.SmrRatio, pair, options with { RatioTests = [.. options.RatioTests.Except([Variant.Z])] }, rename: Rename);
        return options.RatioTests.Contains(Variant.Z) && pair is { N1: > 0, N0: > 0 }
            ? rows.Concat(group.TestRows(Methods.SmrDifferenceTest, pair.DifferenceTest(), RowBuilding.NoEvents))
            : rows;

        Method Rename(Method method)
        {
            var renamed = ForSmrs.GetValueOrDefault(method, method);
            return internalRates && (renamed == Methods.SmrRatio || renamed == Methods.SmrRatioExact) ? Methods.InternalRatio : renamed;
        }
    }

    /// <summary>The groups that a trend runs over, by their places among all.</summary>
    private sealed record ScoredGroups(IReadOnlyList<ResultRow> All, List<int> Among, Scores Scores)
    {
        public ScoredGroups WithoutLowest => this with { Among = Among.FindAll(k => Scores.Values[k] > Scores.Values.Where(double.IsFinite).Min()) };

        public TrendScore Trend() => Counts(All, Among).Trend([.. Among.Select(k => Scores.Values[k])]);

        public TrendScore TrendThroughOrigin() => Counts(All, Among).TrendThroughOrigin([.. Among.Select(k => Scores.FromZero.Values[k])]);
    }
}
