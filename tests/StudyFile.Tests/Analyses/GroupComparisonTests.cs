using static AtRisk.Tests.Analysed;

namespace AtRisk.StudyFile.Tests;

/// <summary>Figures with many digits are those of the published cases in Analyze.Tests; the others are worked beside them.</summary>
public class GroupComparisonTests
{
    private const string Doctors = "strata = ['age_group', 'smoker']\nperson_years = 'person_years'\nevents = { chd = 'deaths' }";
    private const string Pooled = "method = 'mantel-haenszel'; exposure = 'smoker'; adjust = ['age_group']";
    private const string Counts = "strata = ['dose']\nevents = { lung = 'o' }\nexpected = { lung = 'e' }";
    private const string Doses = "dose,o,e\n0.5,100,74.12\n3,38,13.84\n10,15,6.83\n20,8,3.66\n";

    // One person dies on the day of entry, alone in the band from 60; nobody reaches the band from 70.
    private const string Records = "id,b,e,x,s,sex\n1,1900,1950,1955,1,F\n2,1900,1950,1960,1,M\n3,1900,1965,1965,1,M\n4,1900,1950,1954,0,M\n";
    private const string Cohort =
        "[cohort]\nfile = 'data.csv'\nid = 'id'\ndate_format = 'years'\nbirth = 'b'\nentry = 'e'\nexit = 'x'\nstrata = ['sex']\n"
        + "[outcomes.death]\ncolumn = 's'\nvalues = [1]\n[scales.age]\norigin = 'birth'\nbreaks = [50, 60, 70, 80]";

    [Fact]
    public void Mantel_haenszel_gives_breslows_figures_for_the_british_doctors_by_default()
    {
        var result = Table(Published("british_doctors"), Doctors, Pooled);
        Assert.Equal(
            ["strat.mh", "strat.ml", "rr.ci.exact", "strat.test.score", "strat.homog.pearson", "strat.trend"],
            result.Rows.Select(row => row.Method.Id)
        );
        Close(1.1543478849808, result.Rows[0].Lower);
        Close(1.42551854285725, result.Rows[1].Estimate);
        Close(11.1553331974799, result.Rows[4].Statistic);
        Close(10.3024618772673, result.Rows[5].Statistic);
        Assert.Equal((630, 101), (result.Rows[0].Events, result.Rows[0].ReferenceEvents));
    }

    [Fact]
    public void Its_other_methods_come_on_request()
    {
        var result = Table(
            Published("british_doctors"),
            Doctors,
            Pooled
                + "; interval = 'all'; test = 'all'; confidence = 0.9; fitted = 'mh'; scores = 'age_score'; trend_model = 'all'; stratum_ratios = true"
        );
        Close(1.71533578667959, result.Row("strat.exact", "smoker=1").Upper);
        Close(1.19547035466902, result.Row("strat.ci.testbased", "smoker=1").Lower);
        Close(10.29840825865, result.Row("strat.trend", "smoker=1").Statistic);

        // The profile of the binomial likelihood, by R's optimize and uniroot.
        var linear = result.Rows.Last(row => row.Measure.Id == "slope");
        Close(9.9164789569339, linear.Statistic);
        Close(-0.1644667956852, linear.Lower);
        Close(-0.0923443957819, linear.Upper);
        Close(5.73663823535024, result.Row("rr.ci.exact", "age_group=35-44, smoker=1").Estimate);
        Assert.Equal([-0.308727, -0.140022], result.Rows.Where(row => row.Measure.Id == "slope").Select(row => Math.Round(row.Estimate!.Value, 6)));
        Close(1 / 1.42468201675144, Table(Published("british_doctors"), Doctors, Pooled + "; baseline = 1").Row("strat.mh", "smoker=0").Estimate);
    }

    [Fact]
    public void Several_groups_are_compared_in_pairs_and_together_with_expected_counts_for_time()
    {
        const string Montana = "strata = ['period', 'arsenic']\nevents = { lung = 'observed' }\nexpected = { lung = 'expected' }";
        var result = Table(
            Published("montana_smr"),
            Montana,
            "method = 'mantel-haenszel'; exposure = 'arsenic'; adjust = 'period'; interval = ['breslow', 'all_groups']"
        );
        Close(2.66248158296263, result.Row("strat.mh", "arsenic=4").Estimate);
        Close(2.67572468242279, result.Row("strat.k.rr", "arsenic=4").Estimate);
        Close(46.2578292096192, result.Row("strat.k.test").Statistic);
        Close(37.7497403473003, result.Row("strat.k.trend").Statistic);
        Assert.Equal(28, result.Row("strat.k.test").ReferenceEvents);
    }

    [Theory]
    [InlineData("", "smrcmp.test.trend", 2.95815656136365)]
    [InlineData("scores = 'dose'", "smrcmp.test.trend", 2.10399223271429)]
    [InlineData("scores = [0.5, 3, 10, 20]", "smrcmp.test.trend", 2.10399223271429)]
    [InlineData("scores = 'log'", "smrcmp.test.trend", 3.30880070902734)]
    [InlineData("threshold = 1", "smrcmp.test.trend", 3.87565713776283)]
    [InlineData("trend = 'exposed'", "smrcmp.trend.exposed", -0.776995735840289)]
    [InlineData("trend = 'origin'", "smrcmp.trend.origin", 6.21737411538732)]
    public void The_trend_in_smrs_follows_the_scores_chosen(string key, string method, double z) =>
        Close(z * z, Table(Doses, Counts, "method = 'smr'; by = ['dose']; " + key).Row(method).Statistic);

    [Fact]
    public void Internal_expected_counts_use_the_cohorts_own_stratum_rates()
    {
        const string Montana = "strata = ['age_group', 'calendar_period']\nperson_years = 'person_years'\nevents = { lung = 'deaths' }";
        var result = Table(
            Published("montana_age_period"),
            Montana,
            "method = 'smr'; by = ['calendar_period']; expected = 'internal'; adjust = ['age_group']"
        );
        Close(44.6965738702777, result.Rows[0].Expected);
        Close(1.40551338436172, result.Row("internal.rr", "calendar_period=1950-1959").Estimate);
        Close(3.62075129305674, result.Row("internal.test").Statistic);
    }

    [Fact]
    public void P_values_are_adjusted_across_outcomes_for_the_number_examined()
    {
        const string Causes = "events = { bone = 'a', other = 'c' }\nexpected = { bone = 'b', other = 'd' }";
        var adjusted = Table("a,b,c,d\n22,0.27,18,2.51\n", Causes, "method = 'smr'; multiple = 'holm'; comparisons = 21")
            .Rows.Where(row => row.Method.Id == "multi.holm")
            .ToList();
        Assert.Equal(["bone", "other"], adjusted.Select(row => row.Outcome));
        Close(8.9197329312949e-33, adjusted[0].PValue);
        Close(9.13717272673051e-09, adjusted[1].PValue);
    }

    [Fact]
    public void Proportional_mortality_needs_no_person_time()
    {
        const string Deaths =
            "age,dose,lung,all,e_lung,e_all\n1,0,6,80,1,10\n1,1,9,70,1,10\n1,2,11,45,1,10\n2,0,14,150,1,5\n2,1,16,110,1,5\n2,2,20,90,1,5\n";
        const string Keys = "strata = ['age', 'dose']\nevents = { lung = 'lung', all = 'all' }\nexpected = { lung = 'e_lung', all = 'e_all' }";
        var result = Table(Deaths, Keys, "method = 'proportional-mortality'; exposure = 'dose'; adjust = ['age']");
        Close(31.0 / 135, result.Row("pmr.proportion", "dose=2").Estimate);
        Close(31 / (4.5 + 18), result.Row("pmr.ratio", "dose=2").Estimate);
        Close(1.69847302935888, result.Row("pmr.or", "dose=2").Lower);
        Close(14.3390024553438, result.Row("pmr.test").Statistic);
        Close(0.000183944511304742, result.Row("pmr.trend").PValue);
    }

    [Fact]
    public void Recurrent_events_are_checked_for_clustering_by_subject()
    {
        const string Subjects = "id,n,t\na,0,1\nb,1,2\nc,0,1.5\nd,3,1\nd,4,1\ne,2,3\nf,0,0.5\ng,9,2.5\nh,1,2\n";
        var rows = Table(
            Subjects,
            "strata = ['id']\nperson_years = 't'\nevents = { fit = 'n' }",
            "method = 'recurrent'; subject = 'id'; per = 1"
        ).Rows;
        Close(22.9441666666667, rows[1].Statistic);
        Close(0.558385484348271, rows[2].Se);
    }

    [Fact]
    public void An_event_without_time_counts_once_its_cell_is_added_to_others()
    {
        var result = Study(Cohort, Records, "method = 'rates'; exposure = 'sex'; per = 1");
        Close(2 / 14.0, result.Row("rate.ci.exact", "sex=M").Estimate);
        Close(2 / 14.0 * 5, result.Row("rr.ci.exact", "sex=M").Estimate);
        Assert.Contains("added together first", result.Methods);
    }

    [Fact]
    public void Empty_groups_keep_their_rows_and_the_others_still_run()
    {
        Assert.Equal(
            [(2, null), (1, "no person-time"), (0, "no person-time")],
            Study(Cohort, Records, "method = 'rates'; by = ['age']").Rows.Select(row => (row.Events!.Value, row.Note))
        );
        var pooled = Study(
            Cohort,
            Records,
            "method = 'mantel-haenszel'; exposure = 'sex'; adjust = 'age'; interval = 'all'; test = 'all'; trend_model = 'all'"
        );
        Close(5 / 14.0, pooled.Rows[0].Estimate);
        Assert.Contains("are left out", Assert.Single(pooled.Warnings).Text);
        Assert.Null(Study(Cohort, Records, "method = 'mantel-haenszel'; exposure = 'age'").Row("strat.k.test").PValue);
        Assert.Null(Study(Cohort, Records, "method = 'smr'; by = 'age'; expected = 'internal'; trend = 'all'").Row("internal.test").PValue);
    }

    [Theory]
    [InlineData("method = 'smr'; interval = 'bayar'", "Did you mean \"byar\"?")]
    [InlineData("method = 'smr'; adjust = 'dose'", "adjust has no effect")]
    [InlineData("method = 'smr'; by = 'dose'; scores = [1, 2]", "2 scores for the 4 levels of dose")]
    [InlineData("method = 'smr'; by = 'dose'; scores = 'doze'", "Did you mean \"dose\"?")]
    [InlineData("method = 'smr'; by = 'dose'; baseline = 'none'", "dose has no level \"none\"")]
    [InlineData("method = 'rates'", "needs person-years")]
    [InlineData("method = 'mantel-haenszel'", "has no exposure")]
    [InlineData("method = 'mantel-haenszel'; exposure = 'dose'; adjust = 'dose'", "also defines the groups")]
    [InlineData("method = 'direct'; standard = 'who2000'", "does not say what to standardise over")]
    [InlineData("method = 'proportional-mortality'", "which outcome counts every death")]
    public void A_setting_that_cannot_work_is_refused(string analysis, string message) =>
        Assert.Contains(message, Assert.Throws<BadStudyException>(() => Table(Doses, Counts, analysis)).Message);
}
