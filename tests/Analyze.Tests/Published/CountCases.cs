using AtRisk.Analyze;

namespace AtRisk.Tests;

/// <summary>The workings of the cases on one or two counts.</summary>
internal static class CountCases
{
    public static (string Ids, Action<PublishedCase> Work)[] Workings =>
        [
            ("smith-2.3.6-smr smith-5.2.1-exact-test hanley-leukaemia hanley-twins-in-school hanley-sour-gas zero-events-one-count", OneSmr),
            ("vanbelle-problem-15.6 vanbelle-problem-15.7-a twins-1.i-men twins-1.ii-small-count", OneRate),
            ("smith-3.7.1-crude-rr vanbelle-problem-15.11-ab hanley-two-rates zero-events-index zero-events-reference", TwoRates),
            ("twins-2.i-crude-ratio twins-2.ii-small-counts twins-3.iii-thirds", TwoRates),
            ("smith-2.1.3-montana-rates", MontanaRates),
            ("smith-2.3.6-multipliers", Multipliers),
            ("smr-significance-factors", Factors),
            ("smith-4.1.2-poisson hanley-poisson-probability", Poisson),
            ("vanbelle-15.2-crude", CrudeRates),
            ("vanbelle-15.4-capri", PublishedRates),
            ("vanbelle-note-15.3-colds", SteadyState),
            ("vanbelle-problem-15.8", Prevalences),
            ("vanbelle-problem-15.12", ManyCauses),
            ("recurrent-events", Recurrent),
            ("recurrent-kth-event", KthEvent),
        ];

    /// <summary>Every interval and test of an SMR.</summary>
    public static void Smr(PublishedCase c, double observed, double expected, string prefix = "")
    {
        var figures = Calc.Smr((long)observed, expected, new() { Intervals = ["all"] });
        c.Answer(prefix + "observed", observed);
        c.Answer(prefix + "expected", expected);
        c.Answer(prefix + "smr", figures[0].Estimate);
        c.Answer(prefix + "se", figures[0].Se);
        c.Answer(prefix + "se_log", figures[0].Se / figures[0].Estimate);
        foreach (var method in PoissonCount.Intervals)
        {
            c.Limits($"{prefix}ci_{method}", figures.Single(figure => figure.Method == "smr.ci." + method));
            c.Answer($"{prefix}count_ci_{method}", PoissonCount.Limits(method, observed, c.Level));
        }

        foreach (var method in PoissonCount.Tests)
        {
            c.Test(prefix + method, PoissonCount.Test(method, observed, expected));
        }
    }

    private static void OneSmr(PublishedCase c)
    {
        var (observed, expected) = (c.Number("observed"), c.Number("expected"));
        Smr(c, observed, expected);
        c.Answer("probability_0_and_1", PoissonDistribution.Probability(0, expected), PoissonDistribution.Probability(1, expected));
        c.Answer("cumulative_1", PoissonDistribution.AtMost(1, expected));
        c.Answer(
            "upper_tail_at_neighbours",
            c.Has("neighbouring_means") ? c.Numbers("neighbouring_means").Select(mean => PoissonDistribution.AtLeast(observed, mean)) : []
        );
    }

    private static void OneRate(PublishedCase c)
    {
        var (events, time) = (c.Number("events"), c.Number("person_time"));
        var figures = Calc.Rate((long)events, time, new() { Per = c.Multiplier, Intervals = ["all"] }, (double?)c.Input["null_rate"]);
        Smr(c, events, figures[0].Expected ?? 1);
        c.Answer("rate", figures[0].Estimate);
        c.Answer("expected_under_null", figures[0].Expected);
        c.Answer("exact_p", figures[0].PValue);
        foreach (var figure in figures)
        {
            c.Limits("ci_" + figure.Method.Split('.')[^1], figure);
        }

        // Problem 15.6 (e) sets 300 against 250 in 100,000, and then in the 15,000 births that there really were.
        c.Answer("z_with_false_denominators", new ProportionPair(300, 100_000, 250, 100_000).Z);
        c.Answer("z_if_15000_births_in_both_years", new ProportionPair(45, 15_000, 37.5, 15_000).Z);
    }

    private static void TwoRates(PublishedCase c)
    {
        var pair = new RatePair(c.Number("events_index"), c.Number("time_index"), c.Number("events_reference"), c.Number("time_reference"));
        var options = new CalcOptions { Per = c.Multiplier, Intervals = ["all"] };
        var figures = Calc.Ratio((long)pair.D1, pair.N1, (long)pair.D0, pair.N0, options)
            .Concat(Calc.Difference((long)pair.D1, pair.N1, (long)pair.D0, pair.N0, options))
            .ToList();
        foreach (var figure in figures)
        {
            c.Limits(figure.Group.Length > 0 ? figure.Group + "_ci_exact" : figure.Method.Replace('.', '_'), figure);
            c.Answer(
                figure.Group.Length > 0 ? "rate_" + figure.Group
                    : figure.Method == "rr.estimate.midp" ? "rr_median_unbiased"
                    : figure.Method[..2],
                figure.Estimate
            );
        }

        foreach (var method in RatePair.Tests)
        {
            c.Test(method.Key, pair.Test(method));
        }

        c.Answer("rd_se", figures.Single(figure => figure.Method == "rd.ci.wald").Se);
        c.Test("rd_wald", pair.DifferenceTest());
        c.Answer("null_share", pair.Share(1));
        c.Answer("observed_share", pair.Share(pair.Ratio.Value));
        c.Answer("share_at_trial_ratios", c.Has("trial_ratios") ? c.Numbers("trial_ratios").Select(pair.Share) : []);
        c.Answer("share_ci_exact", pair.RatioLimits(Variant.Exact, c.Level)?.Map(pair.Share));
        c.Answer("log_margin", c.Level.Z * pair.Ratio.SeOfLog);
        c.Answer("error_factor", pair.Ratio.Limits(c.Level)?.Upper / pair.Ratio.Value);
    }

    private static void MontanaRates(PublishedCase c)
    {
        var table = c.Table();
        double Rate(CaseTable part) => PoissonCount.Rate(part["deaths"].Sum(), part["person_years"].Sum()).Times(c.Multiplier).Value;
        c.Answer("cell_rate", table.Rows.Select(row => Rate(table with { Rows = [row] })));
        c.Answer("rate_by_age", table.By("age_group").Select(Rate));
        c.Answer("rate_by_period", table.By("calendar_period").Select(Rate));
        c.Answer("crude_rate", Rate(table));
        c.Answer("person_years", table["person_years"].Sum());
    }

    private static void Multipliers(PublishedCase c)
    {
        var figures = c.Table()["observed"].Zip(c.Table()["conf_level"], (observed, level) => Calc.Multipliers([(long)observed], level)[0]).ToList();
        c.Answer("lower_multiplier", figures.Select(figure => figure.Lower!.Value));
        c.Answer("upper_multiplier", figures.Select(figure => figure.Upper!.Value));
    }

    private static void Factors(PublishedCase c)
    {
        var figures = Calc.Multipliers(Whole(c.Numbers("observed")), 1 - c.Number("alpha")).Where(figure => figure.Method == "smr.factors").ToList();
        c.Answer("ratio_significant_above", figures.Select(figure => figure.Upper!.Value));
        c.Answer("ratio_significant_below", figures.Select(figure => figure.Lower!.Value));
    }

    private static void Poisson(PublishedCase c)
    {
        var mean = c.Has("mean") ? c.Number("mean") : c.Number("rate") * c.Number("person_time");
        var figures = Whole(c.Numbers(c.Has("counts") ? "counts" : "count")).Select(count => Calc.Poisson(count, mean)).ToList();
        c.Answer("probability", figures.Select(rows => rows[0].Estimate!.Value));
        c.Answer("cumulative", figures.Select(rows => rows[1].Estimate!.Value));
        c.Answer("mean", Enumerable.Range(0, 300).Sum(y => y * PoissonDistribution.Probability(y, mean)));
        c.Answer("variance", Enumerable.Range(0, 300).Sum(y => Math.Pow(y - mean, 2) * PoissonDistribution.Probability(y, mean)));
    }

    private static void CrudeRates(PublishedCase c)
    {
        var years = c.Number("years");
        var figures = c.Numbers("events")
            .Zip(c.Numbers("population"), (d, persons) => Calc.Rate((long)d, persons * years, new() { Per = c.Multiplier }, binomialYears: years))
            .ToList();
        c.Answer("cases_per_year", c.Numbers("events").Select(d => PoissonCount.Rate(d, years).Value));
        c.Answer("rate", figures.Select(rows => rows[0].Estimate!.Value));
        c.Answer("se_binomial", figures.Select(rows => rows[0].Se!.Value));
        c.Answer("se_poisson", figures.Select(rows => rows[1].Se!.Value));
        c.Answer("se_binomial_combined", figures[0][0].Se);
    }

    private static void PublishedRates(PublishedCase c)
    {
        var (d1, d0) = (c.Number("events_index"), c.Number("events_reference"));
        c.Test("", new RatePair(d1, d1 / c.Number("rate_index"), d0, d0 / c.Number("rate_reference")).DifferenceTest());
    }

    private static void SteadyState(PublishedCase c)
    {
        var figures = Calc.SteadyState(c.Number("incidence_per_year"), c.Number("duration_years"));
        c.Answer("prevalence", figures[0].Estimate);
        c.Answer("prevalence_odds_form", figures[1].Estimate);
    }

    private static void Prevalences(PublishedCase c)
    {
        var (cases, persons) = (c.Numbers("cases"), c.Numbers("persons"));
        foreach (var figure in Calc.Prevalence((long)cases.Sum(), (long)persons.Sum(), new() { Per = c.Multiplier, Intervals = ["all"] }))
        {
            c.Answer("crude_rate", figure.Estimate);
            c.Answer("se_binomial", figure.Se);
            c.Limits("ci_" + figure.Method.Split('.')[^1], figure);
        }

        var direct = new DirectRate(cases, persons, c.Numbers("weights")).Binomial(1)?.Times(c.Multiplier);
        c.Answer("dsr", direct?.Value);
        c.Answer("dsr_se_binomial", direct?.Se);
        var pair = new ProportionPair(cases[0], persons[0], cases[1], persons[1]);
        c.Test("two_proportion", pair.Test(Variant.Z));
        c.Test("fisher", pair.Test(Variant.Fisher));
        c.Test("unconditional", pair.Test(Variant.Unconditional));
    }

    private static void ManyCauses(PublishedCase c)
    {
        var causes = c.Table()["observed"].Zip(c.Table()["expected"], (observed, expected) => Calc.Smr((long)observed, expected)).ToList();
        double[] p = [.. causes.Select(rows => rows[0].PValue!.Value)];
        c.Answer("smr", causes.Select(rows => rows[0].Estimate!.Value));
        c.Answer("exact_p_upper", causes.Select(rows => rows.Single(row => row.Measure == "upper_tail").PValue!.Value));
        c.Answer("exact_p", p);
        foreach (var method in MultipleComparisons.Methods)
        {
            c.Answer(method.Key + "_p", Calc.Adjust(p, (int)c.Number("comparisons"), [method.Key]).Select(figure => figure.PValue!.Value));
        }
    }

    private static void Recurrent(PublishedCase c)
    {
        var figures = Calc.Recurrent(Whole(c.Numbers("events")), c.Numbers("person_time"));
        c.Answer("rate", figures[0].Estimate);
        c.Answer("se_poisson", figures[0].Se);
        c.Answer("dispersion_chisq", figures[1].Statistic);
        c.Answer("df", figures[1].Df);
        c.Answer("p", figures[1].PValue);
        c.Answer("scaled_se", figures[2].Se);
    }

    private static void KthEvent(PublishedCase c)
    {
        var subjects = c.Input["subjects"]!.AsArray();
        var figure = Calc.KthEvent(
            (int)c.Number("k"),
            [.. subjects.Select(one => (double)one!["follow_up"]!)],
            [.. subjects.Select(one => one!["event_times"]!.AsArray().Select(time => (double)time!).ToArray())]
        )[0];
        c.Answer("events", figure.Events);
        c.Answer("person_time", figure.PersonYears);
        c.Answer("rate", figure.Estimate);
    }

    public static long[] Whole(double[] counts) => [.. counts.Select(count => (long)count)];
}
