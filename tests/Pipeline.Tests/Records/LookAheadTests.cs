using AtRisk.Analyze;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>No covariate may depend on when follow-up ends, and no time may be dropped for what happens later.</summary>
public sealed class LookAheadTests
{
    // Untreated: 2 deaths in 20 years. In the first year of treatment: 1 death in 2.5 years. In the second: 1 in 2.
    private const string Treated = "id,entry,exit,status,began,g|1,0,5,D,,a|2,0,4,D,,b|3,0,4.5,D,4,b|4,0,5,D,3,a|5,0,6,A,4,a";

    private const string Treatment = """
        cohort = { file = "persons.csv", id = "id", entry = "entry", exit = "exit", date_format = "years", strata = ["g"] }
        outcomes.death = { column = "status", values = ["D"] }
        scales.t = { origin = "entry", breaks = [0, 4, inf] }
        scales.treated = { origin = "began", breaks = [-inf, 0, inf], labels = ["no", "yes"] }
        scales.since = { origin = "began", breaks = [-inf, 0, 1, inf], mean = true }

        """;

    [Theory]
    [InlineData("[]", "'death ~ dose_mean', cluster = 'id'")]
    [InlineData("[]", "'death ~ dose_mean + bmi'")]
    [InlineData("['id']", "'death ~ dose_mean'")]
    [InlineData("['pair']", "'death ~ dose_mean', cluster = 'pair'")]
    [InlineData("[]", "'death ~ dose_mean'", "categories.team = { file = 'jobs.csv', id = 'id', start = 'from', end = 'to', column = 'team', date_format = 'years' }")]
    public void A_dose_without_effect_is_not_protective(string strata, string formula, string category = "")
    {
        // The same evenly spread lifetimes stand at each level of exposure.
        var ids = Enumerable.Range(0, 1200).ToList();
        double Life(int id) => -Math.Log(((id / 4) + 0.5) / 300) / 0.03;
        var persons = ids.Select(id => FormattableString.Invariant($"|{id},0,{Math.Min(Life(id), 30):F4},{(Life(id) < 30 ? "D" : "A")},{id / 4 % 7},{id / 2}"));
        var jobs = ids.Select(id => FormattableString.Invariant($"|{id},0,40,{Math.Pow(2, (id % 4) - 2)},{id / 2}"));
        using var study = new SmallStudy(
            $$"""
            cohort = { file = "persons.csv", id = "id", entry = "entry", exit = "exit", date_format = "years", numbers = ["bmi"], strata = {{strata}} }
            outcomes.death = { column = "status", values = ["D"] }
            exposures.dose = { file = "jobs.csv", id = "id", start = "from", end = "to", level = "level", date_format = "years", breaks = [0, 10, 25, inf], mean = true }
            analyses.a = { method = "poisson", formula = {{formula}} }
            {{category}}
            """,
            "id,entry,exit,status,bmi,pair" + string.Concat(persons),
            ("jobs.csv", "id,from,to,level,team" + string.Concat(jobs))
        );
        var result = Runner.Run(study.Plan(), new()).Results[0];
        Assert.Equal(1, result.Row("reg.poisson", "dose_mean").Estimate!.Value, 1e-3);
        Assert.Equal(strata != "[]" || category != "", result.Warnings.Any(warning => warning.Text.Contains("takes means over all levels of")));
    }

    [Theory]
    [InlineData("")]
    [InlineData(", cluster = 'id'")]
    public void Time_before_treatment_is_kept_where_a_factor_marks_it(string cluster)
    {
        // Three rates for three coefficients. The mean times since treatment are 0.45 and 1.5 years.
        var result = Run($"method = 'poisson', formula = 'death ~ treated + since_mean', predict = {{ since_mean = 1 }}{cluster}", "scales.t.breaks=[0, inf]", "cohort.strata=[]");
        var slope = Math.Log(0.5 / 0.4) / (1.5 - 0.45);
        Assert.Equal(Math.Exp(slope), result.Row("reg.poisson", "since_mean").Estimate!.Value, 1e-6);
        Assert.Equal(0.4 * Math.Exp(-0.45 * slope) / 0.1, result.Row("reg.poisson", "treated=yes").Estimate!.Value, 1e-6);
        Assert.Equal(100, result.Row("reg.predict", "since_mean=1").Estimate!.Value, 1e-6);
        Assert.Contains(result.Warnings, warning => warning.Text.Contains("since_mean has a value only where treated=yes"));
    }

    [Theory]
    [InlineData("method = 'poisson', formula = 'death ~ since_mean'", "cohort.strata=['g', 'id']")]
    [InlineData("method = 'poisson', formula = 'death ~ since_mean', cluster = 'id'", "cohort.strata=['g']")]
    [InlineData("method = 'cox', scale = 't', formula = 'death ~ exp(since_value)'", "cohort.strata=['g']")]
    public void Otherwise_it_is_left_out_for_all_and_not_only_for_those_never_treated(string analysis, string strata)
    {
        // A later start of treatment for those who died untreated is no news about the past.
        var never = Run(analysis, strata);
        using var study = new SmallStudy($"{Treatment}analyses.a = {{ {analysis} }}", Treated.Replace("4,D,,b", "4,D,9,b", StringComparison.Ordinal));
        var later = Runner.Run(study.Plan(strata), new()).Results[0];
        Assert.Equal(never.Rows.Select(row => (row.Group, row.Estimate)), later.Rows.Select(row => (row.Group, row.Estimate)));
        Assert.Contains(later.Warnings, warning => warning.Text.Contains("with 2 events but no value of since_"));
    }

    [Fact]
    public void A_band_that_ends_at_an_origin_still_to_come_is_warned_of()
    {
        using var study = new SmallStudy(Treatment + "analyses.a = { method = 'rates', by = ['since'] }", Treated);
        bool IsWarned(params string[] settings) => Runner.Run(study.Plan(settings), new()).Warnings.Any(text => text.Contains("still to come"));
        Assert.True(IsWarned("scales.since.breaks=[-inf, -1, 0, inf]"));
        Assert.False(IsWarned());
    }

    [Theory]
    [InlineData("outcome = 'cancer', competing = ['death']", 2.0)]
    [InlineData("outcome = 'death', competing = ['cancer']", 1.0)]
    public void An_event_after_the_first_does_not_compete_with_it(string keys, double first)
    {
        // Up to the first event there are 16 years, 2 cancers and 1 death. Two more deaths follow the cancers.
        using var study = new SmallStudy(
            SmallStudy.Years
                + $$"""
                outcomes.cancer = { date = "onset", first_ever = true }
                scales.age = { origin = "birth", breaks = [0, 10] }
                analyses.a = { method = "cumulative-risk", {{keys}} }
                """,
            "id,born,entry,exit,status,onset|1,0,0,3,D,2|2,0,0,9,D,1|3,0,0,3,D,|4,0,0,10,A,"
        );
        var folder = study.Folder.PathOf("out");
        var result = Runner.Run(study.Plan(), new() { Folder = folder }).Results[0];
        Assert.Equal(first / 3 * (1 - Math.Exp(-30.0 / 16)), result.Row("cum.competing").Estimate!.Value, 1e-9);
        Assert.DoesNotContain(result.Warnings, warning => warning.Text.Contains("A table cannot"));
        Assert.Contains(Runner.Analyze(study.Plan(), folder, new()).Warnings, text => text.Contains("A table cannot tell whether"));
    }

    [Theory]
    [InlineData("method = 'cumulative-risk'", "cum.competing", "first_ever = true")]
    [InlineData("method = 'survival', times = [10]", "surv.aj", "first_ever = true")]
    [InlineData("method = 'survival', times = [10]", "surv.aj", "first_ever = false")]
    public void Someone_who_had_the_competing_event_before_the_first_break_is_not_at_risk(string method, string id, string keys)
    {
        // Only persons 2 and 3 reach 5 without cancer: 1 death in 2 persons, and in 8 years.
        using var study = new SmallStudy(
            SmallStudy.Years
                + $$"""
                outcomes.cancer = { date = "onset", {{keys}} }
                scales.age = { origin = "birth", breaks = [5, 10] }
                analyses.a = { {{method}}, outcome = "death", competing = ["cancer"] }
                """,
            "id,born,entry,exit,status,onset|1,0,0,7,D,2|2,0,0,8,D,|3,0,0,12,A,"
        );
        var row = Runner.Run(study.Plan(), new()).Results[0].Rows.First(row => row.Method.Id == id);
        Assert.Equal(id == "surv.aj" ? 0.5 : 1 - Math.Exp(-5.0 / 8), row.Estimate!.Value, 1e-9);
    }

    [Theory]
    [InlineData("method = 'cox', scale = 't', formula = 'death ~ since_value'")]
    [InlineData("method = 'poisson', formula = 'death ~ since_mean'")]
    public void A_far_date_for_never_is_warned_of_and_the_remedy_gives_the_figures_of_an_empty_one(string analysis)
    {
        using var study = new SmallStudy($"{Treatment}analyses.a = {{ {analysis} }}", Treated.Replace(",,", ",99,", StringComparison.Ordinal));
        Assert.Contains(Runner.Run(study.Plan(), new()).Warnings, text => text.Contains("is below 0 before its origin"));
        var mended = Runner.Run(study.Plan("cohort.missing=['99']"), new()).Results[0];
        Assert.Equal(Run(analysis).Rows.Select(row => row.Estimate), mended.Rows.Select(row => row.Estimate));
    }

    [Fact]
    public void With_a_spline_the_ratio_for_the_treated_is_still_that_at_the_start()
    {
        var result = Run(
            "method = 'poisson', formula = 'death ~ treated + ns(since_mean, 1)', adjusted_rates = ['treated']",
            "scales.t.breaks=[0, inf]",
            "cohort.strata=[]"
        );
        Assert.Equal(4 * Math.Pow(0.5 / 0.4, -0.45 / 1.05), result.Row("reg.poisson", "treated=yes").Estimate!.Value, 1e-6);
        Assert.Contains("since_mean has no value at the other levels", result.Row("dsr.model", "treated=yes").Note);
    }

    private static AnalysisResult Run(string analysis, params string[] settings)
    {
        using var study = new SmallStudy($"{Treatment}analyses.a = {{ {analysis} }}", Treated);
        return Runner.Run(study.Plan(settings), new()).Results[0];
    }
}
