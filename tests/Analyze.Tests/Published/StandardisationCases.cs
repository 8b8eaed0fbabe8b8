using AtRisk.Analyze;

namespace AtRisk.Tests;

/// <summary>The workings of the cases on direct and indirect standardisation.</summary>
internal static class StandardisationCases
{
    public static (string Ids, Action<PublishedCase> Work)[] Workings =>
        [
            ("smith-2.2.1-two-standards", TwoStandards),
            ("smith-2.2.2-dsr", c => Direct(c, "", new(c.Numbers("events"), c.Numbers("person_time")), c.Numbers("weights"))),
            ("smith-2.2.3-down-syndrome", DownSyndrome),
            ("smith-2.3.7-smr-reversal", Reversal),
            ("montana-cmf smith-4.5.1-expected", Montana),
            ("lung-cancer-us-1950", TwoCitiesToUs1950),
            ("vanbelle-15.3.2-direct", SanFrancisco),
            ("vanbelle-15.3.3-indirect", BlackAndWhiteMen),
            ("vanbelle-problem-15.1", DetroitToPittsburgh),
            ("vanbelle-problem-15.2", CitiesToAllCancers),
            ("vanbelle-problem-15.3", Farmers),
            ("vanbelle-problem-15.5", Halothane),
            ("vanbelle-problem-15.7-e", Epilepsy),
            ("vanbelle-problem-15.9", Hispanic),
            ("vanbelle-problem-15.10", Poverty),
            ("twins-3.ii-standardised", Twins),
        ];

    private static Population Of(PublishedCase c, CaseTable table, string events, string size) =>
        new(table[events], [.. table[size].Select(n => n * c.Number("years", 1))]);

    private static double ExpectedAt(double[] times, double[] rates, double per) =>
        ObservedAndExpected.From(times, rates, [.. rates.Select(_ => per)]).Value;

    private static DirectRate Direct(PublishedCase c, string prefix, Population study, double[] weights)
    {
        var rate = new DirectRate(study.Events, study.Times, weights);
        var scaled = rate.Poisson.Times(c.Multiplier);
        c.Answer(prefix + "dsr", scaled.Value);
        c.Answer(prefix + "variance", scaled.Variance);
        c.Answer(prefix + "se", scaled.Se);
        c.Answer(prefix + "dsr_se", scaled.Se);
        c.Answer(prefix + "se_binomial", rate.Binomial(c.Number("years", 1))?.Times(c.Multiplier).Se);
        c.Answer(prefix + "dsr_se_binomial", c.Answers[prefix + "se_binomial"]);
        c.Answer(prefix + "ci_wald", rate.Limits(Variant.Wald, rate.Poisson, c.Level)?.Times(c.Multiplier));
        c.Answer(prefix + "ci_log", rate.Limits(Variant.Log, rate.Poisson, c.Level)?.Times(c.Multiplier));
        c.Answer(prefix + "crude_rate", study.Crude * c.Multiplier);
        return rate;
    }

    private static void Indirect(PublishedCase c, string prefix, Population study, Population standard)
    {
        var expected = ObservedAndExpected.From(study.Times, standard.Events, standard.Times);
        var smr = PoissonCount.SmrWithUncertainStandard(study.Events.Sum(), expected.Value, expected.Variance);
        c.Answer(prefix + "observed", study.Events.Sum());
        c.Answer(prefix + "expected", expected.Value);
        c.Answer(prefix + "smr", smr.Value);
        c.Answer(prefix + "var_expected", expected.Variance);
        c.Answer(prefix + "var_smr", smr.Variance);
        c.Answer(prefix + "se_smr", smr.Se);
        c.Answer(prefix + "se_fixed_reference", PoissonCount.Rate(study.Events.Sum(), expected.Value).Se);
        c.Answer(prefix + "ci_refvar", smr.Wald(c.Level));
        c.Answer(prefix + "isr", smr.Times(standard.Crude * c.Multiplier).Value);
        c.Test(prefix.TrimEnd('_'), smr.Against(new(1, 0)));
    }

    private static void Compare(PublishedCase c, string prefix, DirectRate first, DirectRate second)
    {
        c.Test(prefix.TrimEnd('_'), first.Poisson.Against(second.Poisson));
        c.Answer(prefix + "ratio", first.Poisson.Over(second.Poisson).Value);
        c.Answer(prefix + "ratio_ci", first.Poisson.Over(second.Poisson).Limits(c.Level));
    }

    private static void CrudeRates(PublishedCase c, params Population[] both) => c.Answer("crude_rate", both.Select(one => one.Crude * c.Multiplier));

    private static void TwoStandards(PublishedCase c)
    {
        foreach (var standard in (string[])["a", "b"])
        {
            var weights = c.Numbers("weights_" + standard);
            c.Answer("dsr_" + standard, DirectRate.Average(c.Numbers("rates_1"), weights), DirectRate.Average(c.Numbers("rates_2"), weights));
        }
    }

    private static void DownSyndrome(PublishedCase c)
    {
        var crude = c.Numbers("events").Zip(c.Numbers("births"), (d, births) => PoissonCount.Rate(d, births).Times(c.Multiplier).Value).ToList();
        var expected = c.Table().By("birth_order").Select(part => ExpectedAt(part["birth_share"], part["reference_rate_per_100000"], 1)).ToList();
        c.Answer("crude_rate", crude);
        c.Answer("expected_rate", expected);
        c.Answer("isr", crude.Zip(expected, (d, e) => PoissonCount.Rate(d, e).Times(c.Number("reference_crude_rate")).Value));
    }

    private static void Reversal(PublishedCase c)
    {
        double[] Pooled(string name) => [.. c.Numbers(name), c.Numbers(name).Sum()];
        var pairs = Enumerable
            .Range(0, 3)
            .Select(j => new RatePair(Pooled("observed_1")[j], Pooled("expected_1")[j], Pooled("observed_2")[j], Pooled("expected_2")[j]))
            .ToList();
        c.Answer("smr_1", pairs.Select(pair => PoissonCount.Rate(pair.D1, pair.N1).Times(c.Multiplier).Value));
        c.Answer("smr_2", pairs.Select(pair => PoissonCount.Rate(pair.D0, pair.N0).Times(c.Multiplier).Value));
        c.Answer("ratio", pairs.Select(pair => pair.Ratio.Value));
    }

    private static void Montana(PublishedCase c)
    {
        var (study, rates) = (Of(c, c.Table(), "deaths", "person_years"), c.Table("standard_rates")["rate_per_1000"]);
        CountCases.Smr(c, study.Events.Sum(), ExpectedAt(study.Times, rates, 1000));
        if (c.Has("standard_weights"))
        {
            double[] weights = [.. c.Table("standard_weights")["weight_percent"].SelectMany(weight => Enumerable.Repeat(weight, 4))];
            var figures = Calc.Direct(CountCases.Whole(study.Events), study.Times, weights, new() { Per = c.Multiplier }, rates);
            c.Answer("dsr", figures[0].Estimate);
            c.Answer("standard_rate", DirectRate.Average(rates, weights));
            c.Answer("cmf", figures[1].Estimate);
            c.Answer("cmf_se", figures[1].Se);
            c.Limits("cmf_ci", figures[1]);
            c.Answer("cmf_z", figures[1].Statistic);
            c.Answer("cmf_p", figures[1].PValue);
        }
    }

    private static Population City(PublishedCase c, string name) => Of(c, c.Table().Where("area", name), "cases", "population");

    private static void TwoCitiesToUs1950(PublishedCase c)
    {
        var weights = c.Table("standard")["population"];
        Compare(c, "", Direct(c, "detroit_", City(c, "Detroit"), weights), Direct(c, "pittsburgh_", City(c, "Pittsburgh"), weights));
    }

    private static void SanFrancisco(PublishedCase c)
    {
        var (table, standard) = (c.Table(), c.Table()["reference_population"]);
        Direct(c, "", Of(c, table, "cases", "population"), standard);
        c.Answer(
            "cases_in_reference",
            standard.Select((size, j) => ObservedAndExpected.From([size], [table["cases"][j]], [table["population"][j]]).Value)
        );
        c.Answer("total_cases_in_reference", ObservedAndExpected.From(standard, table["cases"], table["population"]).Value);
    }

    private static void BlackAndWhiteMen(PublishedCase c)
    {
        Indirect(c, "", Of(c, c.Table(), "cases", "population"), Of(c, c.Table(), "reference_cases", "reference_population"));
        c.Answer("population_total", c.Table()["population"].Sum());
    }

    private static void DetroitToPittsburgh(PublishedCase c)
    {
        var (years, study, standard) = (c.Number("years"), City(c, "Detroit"), City(c, "Pittsburgh"));
        var direct = Direct(c, "", study, standard.Times);
        Indirect(c, "", study, standard);
        Population[] both = [study, standard];
        CrudeRates(c, both);
        c.Answer("cases_per_year", both.Select(one => PoissonCount.Rate(one.Events.Sum(), years).Value));
        c.Answer(
            "crude_se_binomial",
            both.Select(one => PoissonCount.BinomialRate(one.Events.Sum(), one.Times.Sum(), years)!.Value.Times(c.Multiplier).Se)
        );
        c.Answer("cmf", DirectFigures.Cmf(new(""), direct.Poisson, standard.Crude, c.Level).Estimate);
    }

    private static void CitiesToAllCancers(PublishedCase c)
    {
        var (standard, detroit, pittsburgh) = (Of(c, c.Table("reference_table"), "cases", "population"), City(c, "Detroit"), City(c, "Pittsburgh"));
        var combined = new Population(
            [.. detroit.Events.Zip(pittsburgh.Events, (a, b) => a + b)],
            [.. detroit.Times.Zip(pittsburgh.Times, (a, b) => a + b)]
        );
        c.Answer("reference_crude_rate", standard.Crude * c.Multiplier);
        foreach (var (prefix, study) in ((string, Population)[])[("detroit_", detroit), ("pittsburgh_", pittsburgh), ("combined_", combined)])
        {
            Direct(c, prefix, study, standard.Times);
            Indirect(c, prefix, study, standard);
        }
    }

    private static void Farmers(PublishedCase c)
    {
        var study = Of(c, c.Table(), "deaths", "population");
        var expected = ExpectedAt(study.Times, c.Table()["reference_rate_per_100000"], 100_000);
        CountCases.Smr(c, study.Events.Sum(), expected);
        CrudeRates(c, study);
        c.Answer("age_specific_rate", study.Events.Zip(study.Times, (d, n) => PoissonCount.Rate(d, n).Times(c.Multiplier).Value));
        c.Answer("expected_rate", PoissonCount.Rate(expected, study.Times.Sum()).Times(c.Multiplier).Value);
    }

    private static void Halothane(PublishedCase c)
    {
        var groups = c.Table().By("group").Select(part => Of(c, part, "deaths", "operations")).ToArray();
        var (standard, both, years) = (groups[0], groups[1..], c.Number("years"));
        var direct = both.Select(one => new DirectRate(one.Events, one.Times, standard.Times)).ToList();
        var expected = both.Select(one => ObservedAndExpected.From(one.Times, standard.Events, standard.Times).Value).ToList();
        var pair = new RatePair(both[0].Events.Sum(), expected[0], both[1].Events.Sum(), expected[1]);
        c.Answer("crude_rate_total", standard.Crude * c.Multiplier);
        CrudeRates(c, both);
        c.Test("two_proportion", new ProportionPair(pair.D1, both[0].Times.Sum() / years, pair.D0, both[1].Times.Sum() / years).Test(Variant.Z));
        c.Answer("dsr", direct.Select(rate => rate.Poisson.Times(c.Multiplier).Value));
        c.Answer("dsr_se", direct.Select(rate => rate.Poisson.Times(c.Multiplier).Se));
        c.Answer("dsr_se_binomial", direct.Select(rate => rate.Binomial(years)!.Value.Times(c.Multiplier).Se));
        c.Test("dsr", direct[0].Poisson.Against(direct[1].Poisson));
        c.Answer("dsr_z_binomial", direct[0].Binomial(years)!.Value.Against(direct[1].Binomial(years)!.Value)?.Statistic);
        c.Answer("expected", expected);
        c.Answer("smr", PoissonCount.Rate(pair.D1, pair.N1).Value, PoissonCount.Rate(pair.D0, pair.N0).Value);
        c.Test("smr_difference", pair.DifferenceTest());
        c.Answer("rr", pair.Ratio.Value);
        c.Answer("rr_ci_exact", pair.RatioLimits(Variant.Exact, c.Level));
    }

    private static void Epilepsy(PublishedCase c)
    {
        foreach (var sex in (string[])["male", "female", "both"])
        {
            var part = sex == "both" ? c.Table() : c.Table().Where("sex", sex);
            CountCases.Smr(c, part["cases"].Sum(), ExpectedAt(part["person_years"], part["reference_rate_per_100000"], 100_000), sex + "_");
        }
    }

    private static void Hispanic(PublishedCase c)
    {
        var both = c.Table().By("group").Select(part => Of(c, part, "deaths", "population")).ToArray();
        Indirect(c, "", both[0], both[1]);
        CountCases.Smr(c, both[0].Events.Sum(), c.Answers["expected"][0]!.Value);
        CrudeRates(c, both);
        c.Test(
            "two_proportion",
            new ProportionPair(both[0].Events.Sum(), both[0].Times.Sum(), both[1].Events.Sum(), both[1].Times.Sum()).Test(Variant.Z)
        );
    }

    private static void Poverty(PublishedCase c)
    {
        var cities = c.Table()
            .By("city")
            .Select(part => new Population(
                [.. part["population"].Zip(part["death_rate_per_1000"], (n, rate) => n * rate / 1000)],
                part["population"]
            ))
            .ToArray();
        var (standard, study) = (cities[0], cities[1]);
        Indirect(c, "", study, standard);
        Direct(c, "direct_", study, standard.Times);
        CrudeRates(c, study, standard);
    }

    private static void Twins(PublishedCase c)
    {
        var (male, female) = (
            Of(c, c.Table().Where("sex", "male"), "deaths", "person_years"),
            Of(c, c.Table().Where("sex", "female"), "deaths", "person_years")
        );
        foreach (var name in (string[])["external", "percent", "internal"])
        {
            var weights = name == "internal" ? [.. male.Times.Zip(female.Times, (a, b) => a + b)] : c.Numbers(name + "_weights");
            var (men, women) = (new DirectRate(male.Events, male.Times, weights), new DirectRate(female.Events, female.Times, weights));

            // The share of a stratum is the standardised rate of 1 there and 0 elsewhere.
            c.Answer(name + "_weights", weights.Select((_, j) => DirectRate.Average([.. weights.Select((_, k) => k == j ? 1.0 : 0)], weights)));
            c.Answer(name + "_dsr_male", men.Poisson.Value);
            c.Answer(name + "_dsr_female", women.Poisson.Value);
            c.Answer(name + "_se_male", men.Poisson.Se);
            c.Answer(name + "_se_female", women.Poisson.Se);
            Compare(c, name + "_", men, women);
        }
    }

    private sealed record Population(double[] Events, double[] Times)
    {
        public double Crude => PoissonCount.Rate(Events.Sum(), Times.Sum()).Value;
    }
}
