using AtRisk.Analyze;
using static AtRisk.Tests.Analysed;

namespace AtRisk.StudyFile.Tests;

public sealed class SparseModelTests
{
    private const string Keys = "strata = ['a', 'b']\nperson_years = 'py'\nevents = { d = 'd' }";

    // By hand: the fitted counts are 3, 3, 7, 7 and Pearson's statistic is 2/3 + 2/7, on 1 df once stratum z is set aside.
    private const string WithEmptyStratum = "a,b,py,d\nx,0,10,2\nx,1,10,4\ny,0,10,8\ny,1,10,6\nz,0,10,0\nz,1,10,0";

    [Theory]
    [InlineData("formula = 'd ~ b'; strata = ['a']")]
    [InlineData("formula = 'd ~ a + b'")]
    public void A_stratum_or_level_without_events_adds_no_degrees_of_freedom_to_the_scale(string model)
    {
        var result = Table(WithEmptyStratum, Keys, $"method = 'poisson'; errors = 'scaled'; {model}");

        Close(Math.Sqrt(20.0 / 21), result.Row("reg.scale").Estimate);
        Assert.Contains(result.Warnings, warning => warning.Text.Contains("below 1"));
        Assert.Contains(result.Warnings, warning => warning.Text.Contains("only 1 degree of freedom"));
    }

    [Fact]
    public void Sandwich_errors_with_few_cells_to_a_stratum_are_warned_of() =>
        Assert.Contains(
            Table(WithEmptyStratum, Keys, "method = 'poisson'; errors = 'sandwich'; formula = 'd ~ b'; strata = ['a']").Warnings,
            warning => warning.Text.Contains("Sandwich errors are too small")
        );

    [Fact]
    public void A_modifiers_limit_that_does_not_exist_is_infinite()
    {
        // Profiled in R, the deviance rises by 0.162 at most however large the ratio.
        const string Rows = "a,b,x,py,d\nF,0,0,4000,40\nF,1,0.5,1000,9\nF,2,2,300,4\nM,0,0,4000,31\nM,1,0.5,1000,15\nM,2,2,300,9";
        var result = Table(Rows, Keys, "method = 'poisson'; formula = 'd ~ a'; form = 'err'; excess = 'x'; modifiers = 'a'");

        Assert.Equal(double.PositiveInfinity, result.Rows.Single(row => row is { Measure.Id: "excess_ratio", Group: "a=M" }).Upper);
    }

    [Fact]
    public void A_note_blames_the_baseline_only_when_it_has_no_events()
    {
        static string? Note(int atBaseline) =>
            Table(
                    $"a,b,py,d\nx,0,100,{atBaseline}\ny,0,100,0\ny,1,100,9\nx,1,{(atBaseline == 0 ? 100 : 0)},{(atBaseline == 0 ? 3 : 0)}",
                    Keys,
                    "method = 'poisson'; formula = 'd ~ a + b'"
                )
                .Row("reg.poisson", "b=1")
                .Note;

        Assert.Contains("no events at the baseline", Note(0));
        Assert.Contains("runs to 0", Note(6));
    }

    [Fact]
    public void A_term_that_an_additive_model_cannot_do_without_says_so() =>
        Assert.Contains(
            Table("a,b,py,d\nx,0,100,30\ny,0,100,12", Keys, "method = 'poisson'; form = 'additive'; formula = 'd ~ 0 + a'").Rows,
            row => row.Note?.Contains("add an intercept") == true
        );

    [Fact]
    public void A_linear_drift_over_calendar_years_is_tested_by_likelihood_ratio()
    {
        var rows =
            "a,b,py,d\n"
            + string.Concat(
                new[] { (1955, 22), (1965, 19), (1975, 21), (1985, 18) }.Select(at => $"{at.Item1},0,1000,20\n{at.Item1},1,1000,{at.Item2}\n")
            );
        var slope = Table(
            rows,
            Keys,
            "method = 'mantel-haenszel'; exposure = 'b'; adjust = ['a']; stratum_scores = [1955, 1965, 1975, 1985]; trend_model = 'linear'"
        )
            .Rows.Single(row => row.Measure.Id == "slope");

        // Maximised with R's optim.
        Assert.Equal(0.1254, slope.Statistic!.Value, 1e-4);
        Assert.Equal((double.NegativeInfinity, double.PositiveInfinity), (slope.Lower, slope.Upper));
    }

    [Fact]
    public void Sidaks_adjustment_keeps_its_digits() =>
        Assert.Equal(0.0666086552221546, MultipleComparisons.Adjust(Variant.Sidak, [0.00572776], 12)[0], 1e-15);

    [Fact]
    public void Power_states_its_sides_and_doubts_small_counts()
    {
        Assert.All(Power.OfSmr(9, 2), figure => Assert.Contains("one-sided at 0.05", figure.Note));
        Assert.Contains("fewer than 10 events", Power.OfRates(0.01, 300, 0.06, 300)[0].Note);
        Assert.Equal("two-sided at 0.05", Power.OfRates(0.01, 3000, 0.06, 3000)[0].Note);
    }
}
