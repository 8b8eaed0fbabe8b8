using AtRisk.Analyze;

namespace AtRisk.Tests;

/// <summary>The workings of the cases that compare groups.</summary>
internal static class StratifiedCases
{
    public static (string Ids, Action<PublishedCase> Work)[] Workings =>
        [
            ("smith-3.5.3-two-groups smith-3.5.3-four-groups montana-dose-scores", Smrs),
            ("smith-3.5.5-shipyard", Shipyard),
            ("smith-3.7.4-doctors breslow-common-ratio breslow-heterogeneity", Doctors),
            ("breslow-loglinear-trend doctors-linear-trend", TrendModel),
            ("smith-3.7.6-conservatism", Conservatism),
            ("twins-3.ii-pooled", Twins),
            ("montana-periods-k-groups montana-arsenic-k-groups", SeveralGroups),
            ("vanbelle-problem-15.13-b", SimianCrease),
            ("smith-1.4-asbestos", Asbestos),
            ("proportional-mortality-dose", AmongDeaths),
        ];

    private static void Smrs(PublishedCase c)
    {
        var (observed, expected) = (c.Numbers("observed"), c.Numbers("expected"));
        var counts = new ObservedAndExpected(observed, expected);
        double[] ranks = [.. observed.Select((_, k) => k + 1.0)];
        c.Answer("overall_smr", PoissonCount.Rate(observed.Sum(), expected.Sum()).Value);
        c.Answer("adjusted_expected", counts.Adjusted);
        c.Test("association", counts.Association);
        c.Trend("trend", counts.Trend(ranks));
        var pair = new RatePair(observed[1], expected[1], observed[0], expected[0]);
        var odds = BinomialOdds.ExactLimits(pair.D1, pair.D0, c.Level)!.Value;
        c.Answer("f_quantiles", pair.D1 / (pair.D0 + 1) / odds.Lower, (pair.D1 + 1) / pair.D0 / odds.Upper);
        c.Answer("share_ci_exact", odds.Map(BinomialDistribution.Share));
        c.Answer("rr", pair.Ratio.Value);
        c.Answer("rr_ci_exact", pair.RatioLimits(Variant.Exact, c.Level));
        c.Answer("rr_ci_score_cc", pair.RatioLimits(Variant.CorrectedScore, c.Level));
        c.Test("exact", pair.Test(Variant.Exact));
        c.Test("cc", pair.Test(Variant.Corrected));
        if (c.Has("dose"))
        {
            var dose = c.Numbers("dose");
            c.Answer("z_rank", counts.Trend(ranks).Z);
            c.Answer("z_linear", counts.Trend(dose).Z);
            c.Answer("z_log", counts.Trend([.. dose.Select(x => Math.Log(x))]).Z);
            c.Answer("z_threshold", counts.Trend([.. dose.Select(x => x >= c.Number("threshold") ? 1 : 0)]).Z);
            c.Answer("z_rank_without_lowest", new ObservedAndExpected(observed[1..], expected[1..]).Trend(ranks[1..]).Z);
            c.Answer("z_fixed_intercept", counts.TrendThroughOrigin(c.Numbers("scores_for_fixed_intercept")).Z);
        }
    }

    private static void Shipyard(PublishedCase c)
    {
        c.Answer("p_one_sided", c.Numbers("trend_chisq").Select(statistic => NormalDistribution.Upper(Math.Sqrt(statistic))));
        c.Answer("p_two_sided", c.Numbers("trend_chisq").Select(statistic => ChiSquareDistribution.Upper(statistic, 1)));
    }

    private static CommonRatio Strata(CaseTable index, CaseTable reference) =>
        new([.. index["deaths"].Select((d, j) => new RatePair(d, index["person_years"][j], reference["deaths"][j], reference["person_years"][j]))]);

    private static (CommonRatio Data, double[] Scores) Smokers(PublishedCase c) =>
        (Strata(c.Table().Where("smoker", "1"), c.Table().Where("smoker", "0")), c.Table().Where("smoker", "1")["age_score"]);

    private static void Pooled(PublishedCase c, CommonRatio data)
    {
        var (strata, mh, ml, exact) = (data.Strata, data.MantelHaenszel, data.MaximumLikelihood, new ExactCommonRatio(data));
        c.Answer("stratum_rr", strata.Select(s => s.Ratio.Value));
        c.Answer("crude_rr", new RatePair(strata.Sum(s => s.D1), strata.Sum(s => s.N1), strata.Sum(s => s.D0), strata.Sum(s => s.N0)).Ratio.Value);
        c.Answer("mh_numerator", data.Numerator);
        c.Answer("mh_denominator", data.Denominator);
        c.Answer("mh_rr", mh);
        c.Answer("mh_log_rr", Math.Log(mh));
        c.Answer("breslow_se_log", data.Breslow.SeOfLog);
        c.Answer("breslow_ci", data.Breslow.Limits(c.Level));
        c.Test("breslow_wald", data.Breslow.Wald);
        c.Answer("gr_var_log", data.GreenlandRobins.VarianceOfLog);
        c.Answer("gr_ci", data.GreenlandRobins.Limits(c.Level));
        c.Answer("null_expected", strata.Sum(s => s.D1) - data.Residual(1));
        c.Answer("null_variance", data.Information(1));
        c.Test("score", data.ScoreTest);
        c.Test("cc", data.CorrectedTest);
        c.Answer("ml_rr", ml.Value);
        c.Answer("ml_log_rr", Math.Log(ml.Value));
        c.Answer("ml_se_log", ml.SeOfLog);
        c.Answer("ml_ci", ml.Limits(c.Level));
        c.Answer("testbased_ci_ml", data.TestBased(ml.Value).Limits(c.Level));
        c.Answer("testbased_ci_mh", data.TestBased(mh).Limits(c.Level));
        c.Answer("fitted_total_at_mh", strata.Sum(s => s.D1) - data.Residual(mh));
        c.Answer("information_at_mh", data.Information(mh));
        c.Answer("onestep_log_rr", Math.Log(data.OneStep.Value));
        c.Answer("exact_ci", exact.Limits(c.Level));
        c.Test("exact", exact.Test);
    }

    private static void Doctors(PublishedCase c)
    {
        var (data, scores) = Smokers(c);
        Pooled(c, data);
        var ratio = (string?)c.Input["fitted_from"] == "mantel_haenszel" ? data.MantelHaenszel : data.MaximumLikelihood.Value;
        c.Answer("fitted_index", data.Strata.Select(s => s.D * s.Share(ratio)));
        c.Answer("fitted_reference", data.Strata.Select(s => s.D0 + s.Residual(ratio)));
        c.Test("homogeneity", data.PearsonHomogeneity(ratio));
        c.Test("lr", data.LikelihoodHomogeneity());
        c.Trend("trend", data.Trend(scores, ratio));
        foreach (var (power, name) in ((string[])["sum_w", "sum_xw", "sum_xxw"]).Index())
        {
            c.Answer(name, data.Strata.Select((s, j) => Math.Pow(scores[j], power) * s.Information(ratio)).Sum());
        }
    }

    private static void TrendModel(PublishedCase c)
    {
        var (data, scores) = Smokers(c);
        var fit = RatioTrendModel.Fit(data, scores, RatioTrendModel.Forms.Single(form => form.Key == c.Text("form")))!;
        c.Answer("psi", fit.Psi.Value);
        c.Answer("log_psi", Math.Log(fit.Psi.Value));
        c.Answer("theta", fit.Theta.Value);
        c.Answer("se", c.Text("form") == "linear" ? fit.Psi.Se : fit.Psi.OnLogScale.SeOfLog, fit.Theta.Se);
        c.Answer("fitted_rr", fit.Ratios);
        c.Answer("deviance", fit.Deviance?.Statistic);
        c.Answer("df", fit.Deviance?.Df);
        c.Test("deviance", fit.Deviance);
        c.Test("pearson", fit.Pearson);
    }

    private static void Conservatism(PublishedCase c)
    {
        double[] Both(string name) =>
            [.. c.Numbers(name + "_reference").Zip(c.Numbers(name + "_index")).SelectMany(pair => (double[])[pair.First, pair.Second])];
        var cells = new GroupsByStrata(2, Both("events"), Both("time"));
        Pooled(c, new([cells.Pair(0, 1, 0), cells.Pair(1, 1, 0)]));
        var (observed, expected, _) = cells.Contrast();
        var pair = new RatePair(observed[1], expected[1], observed[0], expected[0]);
        c.Answer("internal_expected", expected);
        c.Answer("internal_rr", pair.Ratio.Value);
        c.Answer("internal_rr_ci_exact", pair.RatioLimits(Variant.Exact, c.Level));
        c.Test("internal_cc", pair.Test(Variant.Corrected));
    }

    private static void Twins(PublishedCase c)
    {
        var data = Strata(c.Table().Where("sex", "male"), c.Table().Where("sex", "female"));
        var (ratios, iv) = (data.Strata.Select(s => s.Ratio).ToList(), data.InverseVariance);
        Pooled(c, data);
        c.Answer("stratum_ci_lower", ratios.Select(ratio => ratio.Limits(c.Level)!.Value.Lower));
        c.Answer("stratum_ci_upper", ratios.Select(ratio => ratio.Limits(c.Level)!.Value.Upper));
        c.Answer("stratum_log_rr", ratios.Select(ratio => Math.Log(ratio.Value)));
        c.Answer("stratum_var_log", ratios.Select(ratio => ratio.VarianceOfLog));
        c.Answer("median_rr", data.MedianRatio);
        c.Answer("mean_rr", data.MeanRatio);
        c.Answer("intervals_missing_mh", data.IntervalsMissing(Variant.Log, c.Level));
        c.Answer("iv_weights", ratios.Select(ratio => iv.VarianceOfLog / ratio.VarianceOfLog));
        c.Answer("iv_rr", iv.Value);
        c.Answer("iv_log_rr", Math.Log(iv.Value));
        c.Answer("iv_var_log", iv.VarianceOfLog);
        c.Answer("iv_error_factor", iv.Limits(c.Level)?.Upper / iv.Value);
        c.Answer("iv_ci", iv.Limits(c.Level));
    }

    // Both tables list the four groups within each stratum.
    private static void SeveralGroups(PublishedCase c)
    {
        var cells = new GroupsByStrata(4, c.Table()[(string?)c.Input["events"] ?? "deaths"], c.Table()[(string?)c.Input["time"] ?? "person_years"]);
        var (contrast, groups) = (cells.Contrast(), Enumerable.Range(0, 4));
        var (observed, expected) = (contrast.Observed, contrast.Expected);
        c.Answer("observed", observed);
        c.Answer("internal_expected", expected);
        c.Answer("internal_smr", groups.Select(k => PoissonCount.Rate(observed[k], expected[k]).Value));
        c.Answer("internal_rr", groups.Select(k => new RatePair(observed[k], expected[k], observed[0], expected[0]).Ratio.Value));
        c.Test("internal_association", new ObservedAndExpected(observed, expected).Association);
        c.Trend("internal_trend", new ObservedAndExpected(observed, expected).Trend(c.Numbers("scores")));
        c.Answer(
            "mh_rr_pairwise",
            groups.Select(k =>
                new CommonRatio([.. Enumerable.Range(0, cells.Strata).Select(j => cells.Pair(j, k, 0)).Where(CommonRatio.Informative)]).MantelHaenszel
            )
        );
        c.Answer("mh_rr_all_group_totals", groups.Select(k => cells.RatioOverAllGroups(k, 0)));
        c.Test("mh", contrast.Association());
        c.Trend("mh_trend", contrast.Trend(c.Numbers("scores")));
    }

    private static void SimianCrease(PublishedCase c)
    {
        double[] Both(string name) =>
            [
                .. c.Table()
                    .Where("smoker", "1")[name]
                    .Zip(c.Table().Where("smoker", "0")[name])
                    .SelectMany(pair => (double[])[pair.First, pair.Second]),
            ];
        var cells = new GroupsByStrata(2, Both("cases"), Both("infants"));
        var (observed, expected, _) = cells.Contrast();
        var pair = new RatePair(observed[0], expected[0], observed[1], expected[1]);
        var smrs = observed.Zip(expected, PoissonCount.Rate).ToList();
        c.Answer("observed", observed);
        c.Answer("expected", expected);
        c.Answer("smr", smrs.Select(smr => smr.Value));
        c.Answer("isr", smrs.Select(smr => smr.Times(cells.Events.Sum() / cells.Sizes.Sum()).Value));
        c.Answer("rr", pair.Ratio.Value);
        c.Test("smr_difference", pair.DifferenceTest());
        c.Test("cc", pair.Test(Variant.Corrected));
    }

    private static void Asbestos(PublishedCase c)
    {
        var (deaths, expected) = (c.Table()["observed_certificate"], c.Table()["expected"]);
        c.Answer("smr_certificate", deaths.Zip(expected, (d, e) => PoissonCount.Rate(d, e).Value));
        c.Answer("smr_best_evidence", c.Table()["observed_best_evidence"].Zip(expected, (d, e) => PoissonCount.Rate(d, e).Value));
        c.Answer("proportion_certificate", deaths.Select(d => Prevalence.Of(d, deaths[0]).Value));
        c.Answer(
            "pmr_certificate",
            deaths.Zip(expected, (d, e) => PoissonCount.Rate(d, ProportionalMortalityAnalysis.ExpectedAmongDeaths(deaths[0], e, expected[0])).Value)
        );
    }

    private static void AmongDeaths(PublishedCase c)
    {
        var cells = new GroupsByStrata(3, c.Numbers("cause_deaths"), c.Numbers("all_deaths"));
        foreach (var (k, name) in ((int, string)[])[(1, "group2_or"), (2, "group3_or")])
        {
            c.Answer(name, cells.OddsRatio(k, 0).Value);
            c.Answer(name + "_ci", cells.OddsRatio(k, 0).Limits(c.Level));
        }

        var contrast = cells.Contrast(amongDeaths: true);
        c.Answer("expected", contrast.Expected);
        c.Test("association", contrast.Association());
        c.Trend("trend", contrast.Trend(c.Numbers("scores")));
    }
}
