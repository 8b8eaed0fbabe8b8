namespace AtRisk.Analyze;

/// <summary>The rows of a Mantel-Haenszel analysis.</summary>
internal sealed record StratifiedFigures(Reporting Options)
{
    /// <summary>Homogeneity and trend are judged about the Mantel-Haenszel ratio rather than the maximum likelihood one.</summary>
    public bool AboutMantelHaenszel { get; init; }

    /// <summary>Scores for each stratum: one set for each variable that the ratio may drift with.</summary>
    public IReadOnlyList<Scores> StratumScores { get; init; } = [];

    public IReadOnlyList<Variant> TrendModels { get; init; } = [];

    /// <summary>Gives a row the levels of a stratum; null when each stratum's own ratio is not wanted.</summary>
    public Func<ResultRow, int, ResultRow>? InStratum { get; init; }

    public IEnumerable<ResultRow> Of(ComparedGroups comparison, GroupsByStrata cells)
    {
        var rows = comparison.Others.SelectMany(k => Pair(comparison.Against(k), cells, k, comparison.Baseline));
        return cells.Groups == 2 ? rows : rows.Concat(AcrossGroups(comparison, cells, Methods.GroupAssociation, Methods.GroupTrend));
    }

    /// <summary>The tests of association and trend across all groups.</summary>
    public static IEnumerable<ResultRow> AcrossGroups(
        ComparedGroups comparison,
        GroupsByStrata cells,
        Method association,
        Method trend,
        bool amongDeaths = false
    )
    {
        var test = cells.Contrast(amongDeaths).Association();
        yield return comparison
            .Overall.As(Measures.Association, association)
            .WithTest(test, "no stratum with events holds two groups")
            .Noting(test?.Df < cells.Groups - 1 ? "the covariance is singular, as some groups share no stratum with events; df is its rank" : null);
        if (comparison.Scores is { } scores)
        {
            yield return comparison.Overall.TrendRow(trend, scores, () =>
                cells.Keeping(scores.Has).Contrast(amongDeaths).Trend([.. scores.Values.Select(x => double.IsNaN(x) ? 0 : x)])
            );
        }
    }

    private List<ResultRow> Pair(ResultRow group, GroupsByStrata cells, int k, int baseline)
    {
        var kept = Enumerable.Range(0, cells.Strata).Where(j => CommonRatio.Informative(cells.Pair(j, k, baseline))).ToList();
        if (kept.Count == 0)
        {
            return [group.As(Measures.RateRatio, Methods.MantelHaenszel).Noting(CommonRatioFigures.NoStrata)];
        }

        var data = new CommonRatio([.. kept.Select(j => cells.Pair(j, k, baseline))]);
        var common = new CommonRatioFigures(group, data, Options)
        {
            Fitted = Fitted(data),
            IsStratified = cells.Strata > 1,
            OverAllGroups = () => cells.RatioOverAllGroups(k, baseline),
        };
        var rows = Options.Intervals.SelectMany(common.Estimates).ToList();
        var index = cells.Total(k);
        var reference = cells.Total(baseline);
        rows.AddRange(PairFigures.Ratio(group, Measures.CrudeRatio, new(index.Events, index.Size, reference.Events, reference.Size), Options));
        rows.AddRange(Options.Tests.SelectMany(common.Test));
        foreach (var scores in StratumScores)
        {
            var scored = kept.Where(scores.Has).ToList();
            var some = scored.Count == kept.Count ? data : new([.. scored.Select(j => cells.Pair(j, k, baseline))]);
            double[] x = [.. scored.Select(j => scores.Values[j])];
            var usable = some.IsRegular ? scores : scores with { Problem = CommonRatioFigures.NeedsStrata };
            var trend = group.TrendRow(Methods.StratumTrend, usable, () => some.Trend(x, Fitted(some)));
            rows.Add(trend with { Measure = Measures.StratumTrend });
            rows.AddRange(
                TrendModels.SelectMany(form =>
                    Model(
                        group.Noting($"{form.Key}; {scores.Description}"),
                        scores.Problem is null ? RatioTrendModel.Fit(some, x, form) : null,
                        form,
                        some
                    )
                )
            );
        }

        foreach (var j in InStratum is null ? [] : Enumerable.Range(0, cells.Strata).Where(j => cells.Pair(j, k, baseline).N > 0))
        {
            var pair = cells.Pair(j, k, baseline);

            // A group has an expected count only when that stands for its person-time.
            var row = InStratum!(group, j) with
            {
                Events = (long)pair.D1,
                ReferenceEvents = (long)pair.D0,
                PersonYears = group.Expected is null ? pair.N1 : null,
                Expected = group.Expected is null ? null : pair.N1,
            };
            rows.AddRange(PairFigures.Ratio(row, Measures.StratumRatio, pair, Options));
        }

        return rows;
    }

    private double Fitted(CommonRatio data) => AboutMantelHaenszel ? data.MantelHaenszel : data.MaximumLikelihood.Value;

    private ResultRow Profiled(ResultRow row, LinearDrift profile)
    {
        var limits = profile.Limits(Options.Level);
        return row.WithLimits(limits, "")
            .WithTest(profile.Test, "")
            .Noting("likelihood-ratio test and profile-likelihood limits")
            .Noting(double.IsFinite(limits.Lower) ? null : "no limits exist, as the ratio at a score of 0 may be 0: give scores that start at 0");
    }

    private ResultRow[] Model(ResultRow group, RatioTrendModel? fit, Variant form, CommonRatio data)
    {
        var method = Methods.StratumTrendModel;
        if (fit is null)
        {
            return [group.As(Measures.Slope, method).Noting("no fit: the scores do not vary, or a fitted ratio runs to 0 or infinity")];
        }

        ResultRow Wald(Measure measure, RateEstimate value) =>
            group.As(measure, method).WithEstimate(value).WithLimits(Interval.Wald(value.Value, value.Se, Options.Level), "");
        return
        [
            form == Variant.Linear
                ? Wald(Measures.Intercept, fit.Psi)
                : group.As(Measures.Intercept, method).WithWaldRatio(fit.Psi.OnLogScale, Options.Level),
            fit.Profile is { } profile
                ? Profiled(group.As(Measures.Slope, method).WithEstimate(fit.Theta), profile)
                : Wald(Measures.Slope, fit.Theta).WithTest(fit.Theta.Against(new(0, 0)), ""),
            group
                .As(Measures.Deviance, method)
                .WithTest(fit.Deviance, "no degrees of freedom are left")
                .Noting(data.DoubtAboutFit(ExpectedCounts.ForDeviance)),
            group
                .As(Measures.Pearson, method)
                .WithTest(fit.Pearson, "no degrees of freedom are left")
                .Noting(data.DoubtAboutFit(ExpectedCounts.ForPearson)),
        ];
    }
}
