namespace AtRisk.Analyze;

/// <summary>The rows that compare two rates, or two SMRs.</summary>
internal static class PairFigures
{
    private const string NeedsBoth = "this method needs events in both groups";

    /// <summary>The ratio by each interval, then the tests. <paramref name="rename"/> gives the same methods as they are known for SMRs.</summary>
    public static IEnumerable<ResultRow> Ratio(
        ResultRow group,
        Measure measure,
        RatePair pair,
        Reporting options,
        double nullRatio = 1,
        Func<Method, Method>? rename = null
    )
    {
        rename ??= method => method;
        if (pair is not { N1: > 0, N0: > 0 })
        {
            return [group.As(measure, rename(Methods.Ratio)).Noting(pair.N1 > 0 ? "the baseline is empty" : "the group is empty")];
        }

        var estimates = options.RatioIntervals.Select(method =>
        {
            var row = group
                .As(measure, rename(Methods.RatioLimits[method]))
                .WithRatio(pair.Ratio)
                .WithLimits(
                    pair.RatioLimits(method, options.Level),
                    method == Variant.TestBased && pair.Ratio.IsRegular ? "test-based limits need a ratio other than 1" : NeedsBoth
                );
            return options.RatioTests.Count == 0 && RatePair.MatchingTest(method) is { } test
                ? row.WithTest(pair.Test(test, nullRatio), RowBuilding.NothingToCompare)
                : row;
        });
        ResultRow[] median = options.RatioIntervals.Contains(Variant.MidP)
            ? [group.As(measure, Methods.MedianUnbiasedRatio).Noting("median-unbiased").WithEstimate(pair.MedianUnbiasedRatio, NeedsBoth)]
            : [];
        var whyNot =
            pair.D == 0
                ? RowBuilding.NoEvents
                : $"not computed above {Wording.Fixed(UnconditionalTests.Largest)} events, where the score test serves";
        var tests = options.RatioTests.SelectMany(method => group.TestRows(rename(Methods.RatioTest[method]), pair.Test(method, nullRatio), whyNot));
        return [.. estimates, .. median, .. tests];
    }

    /// <summary>The difference by each interval. The Wald row carries the Wald test.</summary>
    public static IEnumerable<ResultRow> Difference(ResultRow group, RatePair pair, Reporting options, double nullDifference = 0)
    {
        if (pair is not { N1: > 0, N0: > 0 })
        {
            return [];
        }

        return options.DifferenceIntervals.Select(method =>
        {
            var row = group
                .As(Measures.RateDifference, Methods.DifferenceLimits[method])
                .WithEstimate(pair.Difference.Times(options.Per))
                .WithLimits(
                    pair.DifferenceLimits(method, options.Level)?.Times(options.Per),
                    pair.D == 0 ? RowBuilding.NoEvents : "needs rates below 1 a person-year"
                );
            if (method == Variant.Wald)
            {
                return row.WithTest(pair.DifferenceTest(nullDifference / options.Per), RowBuilding.NoEvents);
            }

            return method == Variant.Binomial ? row with { Se = pair.BinomialSe > 0 ? pair.BinomialSe * options.Per : null } : row;
        });
    }
}
