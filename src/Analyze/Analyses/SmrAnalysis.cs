using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Standardised mortality ratios, compared between the levels of an exposure.</summary>
/// <param name="Scope">What it looks at.</param>
/// <param name="Options">What it reports.</param>
/// <param name="Trends">Of <see cref="SmrComparisonFigures.Trends"/>.</param>
/// <param name="InternalRates">Expected counts come from the cohort's own rates in the scope's strata.</param>
internal sealed record SmrAnalysis(Scope Scope, Reporting Options, IReadOnlyList<Variant> Trends, bool InternalRates) : IAnalysis
{
    private const double ExcessPer = 10_000;

    private static readonly Measure ExcessRate = new("excess_rate", "Excess rate", MeasureScale.RateDifference) { IsChief = true };
    private static readonly MethodFamily ExcessLimits = new("smr.excess");

    /// <summary>The absolute excess is given beside each SMR.</summary>
    public bool WithExcess { get; init; }

    public static IAnalysis Read(AnalysisKeys keys)
    {
        var section = keys.Section;
        var internalRates = section.Choice("expected", "external", "internal") == "internal";
        var scope = ScopeKeys.Read(keys, Compared.SoleByVariable, strataKey: "adjust");
        section.Needs("adjust", internalRates, "expected", "\"internal\"");
        if (!internalRates)
        {
            keys.RequireExpected(scope, "or use the cohort's own rates with expected = \"internal\"");
        }

        var withExcess = section.Flag("excess_rate");
        section.Needs("per", withExcess, "excess_rate", "true");
        var options = keys.CountOptions() with
        {
            Per = withExcess ? keys.Per(ExcessPer) : 1,
            RatioIntervals = section.Variants("ratio_interval", RatePair.Intervals),
            RatioTests = section.Variants("ratio_test", SmrComparisonFigures.PairTests, byDefault: 0),
        };
        section.NeedExposure(scope, "ratio_interval", "ratio_test", "trend");
        var trends = section.Variants("trend", SmrComparisonFigures.Trends);
        return new SmrAnalysis(
            section.Has("trend") && !scope.Scoring.IsChosen ? scope with { Scoring = new() { Kind = "rank" } } : scope,
            options,
            trends,
            internalRates
        )
        {
            WithExcess = withExcess,
        };
    }

    public AnalysisResult Run(AnalysisInput input)
    {
        var layout = new Layout(input.Data.Table, Scope);
        var rows = new List<ResultRow>();
        foreach (var outcome in InternalRates ? layout.Outcomes : WithExpected(layout))
        {
            input.Cancellation.ThrowIfCancellationRequested();
            var own = layout.For(outcome);
            var (events, expected) = InternalRates ? new PooledRates(own).Of(outcome) : (own.Sum(outcome.Events), own.Sum(outcome.Expected!));
            for (var group = 0; group < own.By.Count; group++)
            {
                var comparison = own.Compare(outcome.Name, group, events, expected);
                rows.AddRange(comparison.Groups.SelectMany(row => CountFigures.Smr(row, Options)));
                rows.AddRange(WithExcess ? comparison.Groups.Select(Excess) : []);
                rows.AddRange(own.Width > 1 ? SmrComparisonFigures.Of(comparison, Options, Trends, InternalRates) : []);
            }
        }

        var source = !InternalRates
            ? "at the reference rates"
            : "at the cohort's own rates" + (Scope.Strata.Count == 0 ? "" : $" by {Scope.StrataWords}, which makes limits and tests conservative");
        var (kind, ratio) = Scope.Words.Ratio(rows.Select(row => row.Outcome));
        var methods =
            $"Each {ratio} is the observed count over the count expected {source}, "
            + $"with {Options.LimitsInWords()} for a Poisson count and a two-sided test."
            + (
                WithExcess
                    ? $" The excess rate is observed less expected, per {Options.PerTime}, with the limits of the count."
                    : ""
            )
            + (
                layout.Width < 2
                    ? ""
                    : $" Levels of {Scope.ExposureWords} are compared by ratios of their {ratio}s, "
                        + $"with {Options.LimitsInWords(Options.RatioIntervals)},"
                        + " and by chi-square tests (Breslow and Day 1987); this presumes that each level's rates are proportional to those behind the expected counts."
            );
        return layout.Result($"Standardised {kind} ratios{Scope.ByWords}", methods, rows, Options) with
        {
            Denominator = InternalRates
                ? row => new(row.Outcome) { Levels = [.. row.Levels.Take(Scope.Exposure is null ? 0 : Scope.By.Count)] }
                : null,
        };
    }

    /// <summary>The outcomes that have expected counts, with a warning that names the others.</summary>
    public static IEnumerable<OutcomeCounts> WithExpected(Layout layout)
    {
        if (layout.Outcomes.Where(outcome => outcome.Expected is null).Select(outcome => outcome.Name).ToList() is { Count: > 0 } lacking)
        {
            layout.Warn($"Left out for want of expected counts: {Wording.List(lacking)}.");
        }

        return layout.Outcomes.Where(outcome => outcome.Expected is not null);
    }

    private ResultRow Excess(ResultRow group)
    {
        var method = Options.Intervals[0];
        var row = group.As(ExcessRate, ExcessLimits[method]);
        if (group is not { PersonYears: > 0 and var time, Events: { } events, Expected: { } expected })
        {
            return row.Noting(RowBuilding.NoTime);
        }

        var limits = PoissonCount.Limits(method, events, Options.Level)?.Map(count => (count - expected) * Options.Per / time);
        return row.WithEstimate(new RateEstimate(events - expected, events).Times(Options.Per / time)).WithLimits(limits, Remark.NoEvents);
    }
}
