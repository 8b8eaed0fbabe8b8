namespace AtRisk.Analyze;

/// <summary>Crude rates, with ratios and differences when there is an exposure.</summary>
/// <param name="Scope">What it looks at.</param>
/// <param name="Options">What it reports.</param>
/// <param name="NullRate">A rate to test against, on the scale of <see cref="Reporting.Per"/>.</param>
internal sealed record RatesAnalysis(Scope Scope, Reporting Options, double? NullRate = null) : IAnalysis
{
    public static IAnalysis Read(AnalysisKeys keys)
    {
        var section = keys.Section;
        var scope = ScopeKeys.Read(keys, Compared.IfNamed, trends: false);
        double? nullRate = section.Has("null_rate") ? section.Number("null_rate", 1, rate => rate > 0, "above 0") : null;
        var options = keys.CountOptions() with { Per = keys.Per(AnalysisKeys.RatesPer), BinomialYears = keys.BinomialYears() };
        options = options with
        {
            RatioIntervals = section.Variants("ratio_interval", RatePair.Intervals),
            RatioTests = section.Variants("ratio_test", RatePair.Tests, byDefault: 0),
            DifferenceIntervals = section.Variants("difference_interval", RatePair.DifferenceIntervals),
        };
        section.Needs("test", nullRate is not null, "null_rate", "2.5");
        section.NeedExposure(scope, "ratio_interval", "ratio_test", "difference_interval");
        return new RatesAnalysis(scope, options, nullRate);
    }

    public AnalysisResult Run(AnalysisInput input)
    {
        var layout = new Layout(input.Data.Table, Scope);
        layout.RequirePersonTime("rates");
        var rows = new List<ResultRow>();
        foreach (var outcome in layout.Outcomes)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            var own = layout.For(outcome);
            var events = own.Sum(outcome.Events);
            for (var group = 0; group < own.By.Count; group++)
            {
                var comparison = own.Compare(outcome.Name, group, events);
                rows.AddRange(comparison.Groups.SelectMany(row => CountFigures.Rate(row, Options, NullRate)));
                foreach (var k in comparison.Others)
                {
                    var row = comparison.Against(k);
                    var baseline = comparison.Groups[comparison.Baseline];
                    var pair = new RatePair(row.Events!.Value, row.PersonYears!.Value, baseline.Events!.Value, baseline.PersonYears!.Value);
                    rows.AddRange(PairFigures.Ratio(row, Measures.RateRatio, pair, Options).Concat(PairFigures.Difference(row, pair, Options)));
                }
            }
        }

        var methods =
            $"Rates are events per {Options.PerTime}, with {Options.LimitsInWords()} for a Poisson count."
            + (Options.BinomialYears is null ? "" : " A further standard error is binomial, as for a fixed population.")
            + (NullRate is { } rate ? $" Two-sided tests are against a rate of {Wording.Number(rate)}." : "")
            + (
                Scope.Exposure is null
                    ? ""
                    : $" Ratios between levels of {Scope.ExposureWords} are unadjusted, with {Options.LimitsInWords(Options.RatioIntervals)}."
                        + $" Differences have {Options.LimitsInWords(Options.DifferenceIntervals)}."
            );
        return layout.Result("Rates" + Scope.ByWords, methods, rows, Options);
    }
}
