using AtRisk.Analyze;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>Curves at the ends of their scale, with ties, and with very many groups.</summary>
public sealed class CurveEdgeTests
{
    private const string Rates = """
        reference = { file = "rates.csv", match = { period = "year" }, rates = { death = "rate" } }
        scales.period = { origin = "calendar", breaks = [1990, 2020] }

        """;

    // Two years are 730 days for all but the last, who dies on the 731st: the second anniversary.
    private const string Five =
        SmallStudy.Header
        + "1,1950-01-01,2001-03-01,2001-09-01,D|2,1950-01-01,2001-04-01,2010-01-01,A|3,1950-01-01,2001-05-01,2010-01-01,A|"
        + "4,1950-01-01,2001-06-01,2003-06-01,A|5,1950-01-01,2003-01-01,2005-01-01,D";

    [Theory]
    [InlineData("survival", "surv.km")]
    [InlineData("net-survival", "surv.net")]
    public void All_who_reach_the_last_break_are_at_risk_at_it(string method, string id)
    {
        // The rates end with the last anniversary.
        var rows = Run(Five, $"scales.t = {{ origin = 'entry', breaks = [0, 1, 2] }}\nanalyses.a = {{ method = '{method}', scale = 't' }}", "2001-2004")
            .Rows.Where(row => row.Method.Id == id && row.Group == "t=2")
            .ToList();
        Assert.Equal(4.0 / 5 * 3 / 4, rows[0].Estimate!.Value, 1e-6);
        Assert.Equal(4, rows.Single(row => row.Measure.Id == "at_risk").Estimate);
    }

    [Fact]
    public void All_who_pass_the_first_break_are_at_risk_from_it()
    {
        // The 50th birthday is day 18,262 of one life, and day 18,263 of the others.
        var result = Run(
            SmallStudy.Header + "1,1950-01-01,1995-01-01,2005-01-01,D|2,1951-06-01,1995-01-01,2015-01-01,A|3,1951-07-01,1995-01-01,2015-01-01,A",
            "scales.age = { origin = 'birth', breaks = [50, 70] }\nanalyses.a = { method = 'survival', scale = 'age', times = [50, 60] }"
        );
        Assert.Equal([3.0, 2], result.Rows.Where(row => row.Measure.Id == "at_risk").Select(row => row.Estimate!.Value));
        Assert.Equal(1, result.Row("surv.km", "age=50").Estimate);
    }

    [Fact]
    public void Net_survival_with_tied_deaths_has_the_binomial_variance()
    {
        var persons = Enumerable.Range(0, 100).Select(id => $"{id},1950-01-01,2000-01-01,{(id < 70 ? "2001-01-01,D" : "2003-01-01,A")}");
        var result = Run(
            SmallStudy.Header + string.Join('|', persons),
            "scales.t = { origin = 'entry', breaks = [0, inf] }\nanalyses.a = { method = 'net-survival', scale = 't', times = [2] }"
        );
        Assert.Equal(Math.Sqrt(0.3 * 0.7 / 100), result.Row("surv.net", "t=2").Se!.Value, 1e-7);
    }

    [Fact]
    public void The_remedy_for_deaths_on_the_day_of_entry_keeps_them()
    {
        using var study = new SmallStudy(
            SmallStudy.Dates + "scales.t = { origin = 'entry', breaks = [0, inf] }\nanalyses.a = { method = 'survival', times = [1] }",
            SmallStudy.Header + "1,1950-01-01,2000-01-01,2000-01-01,D|2,1950-01-01,2000-01-01,2003-01-01,A"
        );
        Assert.Contains(Runner.Run(study.Plan(), new()).Warnings, text => text.Contains("time.count_exit_day = true"));
        Assert.Equal(0.5, Runner.Run(study.Plan("time.count_exit_day=true"), new()).Results[0].Row("surv.km", "t=1").Estimate);
    }

    [Fact]
    public void Too_many_groups_get_their_curves_and_no_test()
    {
        var persons = Enumerable.Range(0, 2001).Select(id => $"{id},0,0,{1 + (id % 2)},D");
        using var study = new SmallStudy(
            SmallStudy.Years + "scales.t = { origin = 'entry', breaks = [0, inf] }\nanalyses.a = { method = 'survival', times = [1], by = ['id'] }",
            SmallStudy.Header + string.Join('|', persons)
        );
        var result = Runner.Run(study.Plan("cohort.strata=['id']"), new()).Results[0];
        Assert.Equal("no test for more than 2,000 groups", result.Row("surv.logrank").Note);
        Assert.Equal(1, result.Row("surv.km", "id=1, t=1").Estimate);
    }

    private static AnalysisResult Run(string persons, string keys, string years = "1990-2019")
    {
        using var study = new SmallStudy(SmallStudy.Dates + Rates + keys, persons, ("rates.csv", $"year,rate|{years},1e-9"));
        return Runner.Run(study.Plan(), new()).Results[0];
    }
}
