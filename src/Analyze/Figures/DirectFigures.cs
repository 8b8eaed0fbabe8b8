namespace AtRisk.Analyze;

/// <summary>The rows for directly standardised rates.</summary>
internal static class DirectFigures
{
    /// <summary>With the variance that the options ask for; null when that is binomial and cannot be had.</summary>
    public static RateEstimate? Estimate(DirectRate rate, Reporting options) =>
        options.BinomialYears is { } years ? rate.Binomial(years) : rate.Poisson with { Variance = rate.RobustVariance ?? rate.Poisson.Variance };

    public static IEnumerable<ResultRow> Rate(ResultRow group, DirectRate rate, Reporting options)
    {
        if (Estimate(rate, options) is not { } estimate)
        {
            return
            [
                group
                    .As(Measures.DirectRate, Methods.BinomialDirectRate)
                    .WithEstimate(rate.Poisson.Value * options.Per, "")
                    .Noting("a stratum has more events than persons"),
            ];
        }

        return options.Intervals.Select(method =>
            group
                .As(Measures.DirectRate, Methods.DirectLimits[method])
                .WithEstimate(estimate.Times(options.Per))
                .Noting(estimate.Value == 0 ? RowBuilding.NoEvents : null)
                .WithLimits(rate.Limits(method, estimate, options.Level)?.Times(options.Per), "this method needs a variance above 0")
        );
    }

    /// <summary>The comparative mortality figure: the rate over the standard's own, standardised with the same weights.</summary>
    public static ResultRow Cmf(ResultRow group, RateEstimate rate, double standardRate, Confidence level) =>
        standardRate > 0
            ? group.As(Measures.Cmf, Methods.CmfLimits).WithWaldRatio(rate.Times(1 / standardRate).OnLogScale, level)
            : group.As(Measures.Cmf, Methods.Cmf).Noting("the standard's rate is 0");

    public static IEnumerable<ResultRow> Compare(
        ResultRow group,
        RateEstimate? rate,
        RateEstimate? baseline,
        Reporting options,
        double covariance = 0
    )
    {
        if (rate is not { } first || baseline is not { } second)
        {
            return
            [
                group
                    .As(Measures.RateRatio, Methods.DirectRatio)
                    .Noting($"the standardised rate of {(rate is null ? "this group" : "the baseline")} is undefined"),
            ];
        }

        var gap = new RateEstimate(first.Value - second.Value, first.Variance + second.Variance - (2 * covariance));
        var difference = gap.Times(options.Per);
        var ratio = first.Over(second);
        ratio = ratio with { VarianceOfLog = ratio.VarianceOfLog - (2 * covariance / (first.Value * second.Value)) };
        return
        [
            group.As(Measures.RateRatio, Methods.DirectRatio).WithWaldRatio(ratio, options.Level),
            group
                .As(Measures.RateDifference, Methods.DirectDifference)
                .WithEstimate(difference)
                .WithLimits(difference.Variance > 0 ? Interval.Wald(difference.Value, difference.Se, options.Level) : null, RowBuilding.NoEvents)
                .WithTest(gap.Against(default), RowBuilding.NoEvents),
        ];
    }
}
