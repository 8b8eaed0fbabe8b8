using AtRisk.Analyze;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>Far values, separation by a number, terms of the excess, and clusters that some persons lack.</summary>
public sealed class HardFitTests
{
    private const string Header = "id,entry,exit,status,g,x|";

    // The likelihood is 1 / (2 + h) x h / (1 + h), which is greatest where h² = 2.
    private const string Three = "1,0,1,D,a,0|2,0,2,D,b,1|3,0,3,D,c,0";

    private const string Grouped = "strata = ['g']\nperson_years = 'years'\nevents = { death = 'deaths' }";

    [Theory]
    [InlineData("0,0,5,A,d,-9999")]
    [InlineData("0,0,5,A,d,-999999999")]
    [InlineData("0,0,0.5,D,d,9999")]
    [InlineData("0,0,9,D,d,-9999")]
    public void A_far_value_that_the_model_foretells_leaves_a_Cox_fit_as_it_was(string far)
    {
        const string Model = "method = 'cox', formula = 'death ~ x', cluster = 'id'";
        var row = Run($"{far}|{Three}", Model).Row("cox.model", "x");
        Assert.Equal(Math.Sqrt(2), row.Estimate!.Value, 1e-6);
        Assert.Equal(Run(Three, Model).Row("cox.model", "x").Se!.Value, row.Se!.Value, 1e-5);
    }

    [Theory]
    [InlineData("cox", 9999, 1, true)]
    [InlineData("poisson", -999, 1, true)]
    [InlineData("poisson", 998, 999, true)]
    [InlineData("poisson", -999, 999, true)]
    [InlineData("poisson", 30, 1, false)]
    public void A_far_value_is_warned_of(string method, int one, int other, bool isFar)
    {
        var result = Run($"{Three}|4,0,4,D,a,2|5,0,5,A,a,3|6,0,2.5,A,a,{one}|7,0,2.5,A,a,{other}", $"method = '{method}', formula = 'death ~ x'");
        Assert.Equal(isFar, result.Warnings.Any(warning => warning.Text.Contains("If one is a code for unknown")));
    }

    [Fact]
    public void A_number_that_orders_the_events_has_an_infinite_ratio_and_a_lower_limit()
    {
        const int Persons = 60;
        var persons = Enumerable.Range(1, Persons).Select(id => $"{id},0,{id},D,{"ab"[id * 7 % 5 % 2]},{Persons - id}");
        var row = Run(string.Join('|', persons), "method = 'cox', formula = 'death ~ x', tests = false").Row("cox.model", "x");
        Assert.Equal(double.PositiveInfinity, row.Estimate);
        Assert.StartsWith("separation", row.Note, StringComparison.Ordinal);

        // A set of k gives (1 - q) / (1 - q^k), with q = 1 / h. At the limit their product has fallen from 1 by z² / 2.
        var q = 1 / row.Lower!.Value;
        Assert.Equal(-3.841458820694124 / 2, Enumerable.Range(1, Persons).Sum(k => Math.Log((1 - q) / (1 - Math.Pow(q, k)))), 1e-4);
        Assert.Null(Run(string.Join('|', persons), "method = 'cox', formula = 'death ~ x + g', tests = false").Row("cox.model", "g=b").Estimate);
    }

    [Theory]
    [InlineData("1000,2500,2250,1625,1062.5", 4)]
    [InlineData("1000,1600,2400,3200,3200", -0.2)]
    public void A_number_may_stand_in_both_the_background_and_the_excess(string rates, double excess)
    {
        // 1000 (1 + 4 x) / 2^x, and 1000 (1 - x / 5) 2^x.
        var cells = rates.Split(',').Select((rate, x) => FormattableString.Invariant($"\n{x},{x},200000,{2 * Covariates.NumberIn(rate)}"));
        var result = Analysed.Table("g,x,years,deaths" + string.Concat(cells), Grouped, "method = 'poisson'; formula = 'death ~ x'; form = 'err'; excess = 'x'");
        Assert.Equal(excess, result.Rows.Single(row => row.Measure.Id == "excess_relative_rate").Estimate!.Value, 1e-4);
    }

    [Fact]
    public void So_it_may_in_a_Cox_model()
    {
        // One risk set, whose deaths are 8 (1 + 4 x) / 2^x in each 25 persons.
        int[] deaths = [8, 20, 18, 13, 17];
        var persons = deaths.SelectMany((count, x) => Enumerable.Range(0, x < 4 ? 25 : 50).Select(k => $"{x}-{k},0,1,{(k < count ? "D" : "A")},a,{x}"));
        var result = Run(string.Join('|', persons), "method = 'cox', formula = 'death ~ x', form = 'err', excess = 'x', ties = 'breslow', interval = 'wald'");
        Assert.Equal(4, result.Rows.Single(row => row.Measure.Id == "excess_relative_rate").Estimate!.Value, 1e-3);
    }

    [Theory]
    [InlineData("ns(x, knots = c(20), Boundary.knots = c(10, 30))", "err", 0)]
    [InlineData("ns(x, knots = c(20), Boundary.knots = c(10, 30))", "ear", 0)]
    [InlineData("ns(x, 2)", "err", 1)]
    public void A_spline_of_the_excess_is_0_at_no_dose(string spline, string form, int first)
    {
        // The rate is 0.01 (1 + x / 10), so the excess cases are 100 + 200 + 300 + 400, whether or not anyone is unexposed.
        var cells = Enumerable.Range(first, 5 - first).Select(k => $"\n{k},{10 * k},10000,{100 * (1 + k)}");
        var result = Analysed.Table("g,x,years,deaths" + string.Concat(cells), Grouped, $"method = 'poisson'; formula = 'death ~ 1'; form = '{form}'; excess = '{spline}'; interval = 'wald'");
        Assert.Equal(1000, result.Rows.First(row => row.Measure.Id == "excess_cases").Estimate!.Value, 1e-3);
    }

    [Theory]
    [InlineData("I(x - 10)", true)]
    [InlineData("log(x + 2)", true)]
    [InlineData("log1p(x)", false)]
    public void Any_other_excess_at_no_dose_is_warned_of(string term, bool isWarned)
    {
        const string Cells = "g,x,years,deaths\na,0,10000,100\nb,10,10000,200\nc,20,10000,300";
        var result = Analysed.Table(Cells, Grouped, $"method = 'poisson'; formula = 'death ~ 1'; form = 'err'; excess = '{term}'; interval = 'wald'");
        Assert.Equal(isWarned, result.Warnings.Any(warning => warning.Text.Contains("is not 0 where x is 0")));
    }

    [Fact]
    public void The_remedy_for_a_spline_of_a_stratum_names_the_key() =>
        Assert.Contains(
            "take it out of table.strata",
            Assert.Throws<BadStudyException>(() => Analysed.Table("g,years,deaths\n1,1,1", Grouped, "method = 'poisson'; formula = 'death ~ ns(g, 2)'")).Message
        );

    [Theory]
    [InlineData("method = 'cox', formula = 'death ~ x'")]
    [InlineData("method = 'poisson', formula = 'death ~ x'")]
    [InlineData("method = 'direct', over = 't', standard = 'internal'")]
    public void Persons_without_a_cluster_stand_alone(string analysis)
    {
        AnalysisResult With(Func<int, string> alone) =>
            Run(
                string.Join('|', Enumerable.Range(0, 60).Select(id => $"{id},0,{1 + (id * 7 % 23)},D,{(id < 20 ? $"f{id / 2}" : alone(id))},{id % 3}")),
                analysis + ", cluster = 'g'"
            );
        var (blank, filled) = (With(_ => ""), With(id => $"own{id}"));
        Assert.Equal(filled.Rows[0].Se!.Value, blank.Rows[0].Se!.Value, 1e-12);
        Assert.Equal(["Each person with no value of g is taken for a cluster alone."], blank.Warnings.Select(warning => warning.Text));
    }

    [Fact]
    public void A_few_large_clusters_among_many_small_ones_are_warned_of()
    {
        var persons = Enumerable.Range(0, 200).Select(id => $"{id},0,{1 + (id % 9)},D,{(id < 160 ? id % 2 : id)},{id % 3}");
        var result = Run(string.Join('|', persons), "method = 'cox', formula = 'death ~ x', cluster = 'g'");
        Assert.Contains(result.Warnings, warning => warning.Text.StartsWith("A few levels of g hold most", StringComparison.Ordinal));
    }

    [Fact]
    public void Persons_without_a_subject_are_not_one_subject()
    {
        // Two subjects with a year each have 1 and 0 events: (0.25 + 0.25) / 0.5 on 1 df.
        var result = Run("1,0,1,D,a,0|2,0,1,A,b,0|3,0,1,D,,0|4,0,1,D,,0|5,0,1,D,,0", "method = 'recurrent', subject = 'g'");
        var row = result.Rows.Single(row => row.Measure.Id == "dispersion");
        Assert.Equal((1, 1), (row.Statistic, row.Df));
        Assert.Contains(result.Warnings, warning => warning.Text.Contains("no value of g"));
    }

    private static AnalysisResult Run(string persons, string analysis)
    {
        using var study = new SmallStudy(
            $$"""
            cohort = { file = "persons.csv", id = "id", entry = "entry", exit = "exit", date_format = "years", strata = ["g"], numbers = ["x"] }
            outcomes.death = { column = "status", values = ["D"] }
            scales.t = { origin = "entry", breaks = [0, inf] }
            analyses.a = { {{analysis}} }
            """,
            Header + persons
        );
        return Runner.Run(study.Plan(), new()).Results[0];
    }
}
