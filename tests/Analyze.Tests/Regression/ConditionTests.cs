using AtRisk.Analyze;
using static AtRisk.Tests.Fits;

namespace AtRisk.Tests;

/// <summary>Comparisons, logic and steps in the terms of a model of cells.</summary>
public class ConditionTests
{
    private const string Crossed = "common ~ I(age_mean >= 65) * sex + I(dose %in% c('2', '4') & !period == '1') + pmin(dose_mean, 2)";

    private static readonly Aggregate.StratumTable Gaps = Table(
        "g,x,d,n; a,1,10,100; b,2,30,100; (missing),3,7,100; a,NaN,20,100; b,4,50,100",
        "g"
    );

    [Theory]
    [InlineData("conditions", Crossed)]
    [InlineData("conditional_spline", "common ~ ns(pmax(age_mean, 50), 2) + log(1 + dose_mean * (sex != 'F'))")]
    public void A_Poisson_model_is_that_of_glm(string model, string formula) =>
        Near(FromR(model, "coefficients"), Fit(Synthetic, formula).Column("coefficient"));

    [Fact]
    public void A_logistic_model_is_that_of_glm()
    {
        var (rare, common) = (Synthetic.FindOutcome("rare")!.Events, Synthetic.FindOutcome("common")!.Events);
        var table = Synthetic with { Numbers = [.. Synthetic.Numbers, new("persons", [.. rare.Zip(common, (a, b) => (double)(a + b))])] };
        var request = Request(table, "rare ~ ifelse(sex == 'M', dose_mean, 0) + I(age_mean %/% 20)", ModelForm.Logistic);
        Near(FromR("conditional_odds", "coefficients"), request.With(spec => spec with { Trials = "persons" }).On(table).Column("coefficient"));
    }

    [Fact]
    public void An_excess_may_have_a_threshold_and_be_modified_by_a_condition()
    {
        var result = Fit(Synthetic, "common ~ age + sex", ModelForm.ExcessRelative, "pmax(dose_mean - 0.5, 0)", "I(sex == 'M')");
        Near(FromR("err_threshold", "coefficients"), result.Column("coefficient")[^2..]);
    }

    [Fact]
    public void Predictions_and_contrasts_fall_on_their_side_of_a_condition()
    {
        var request = Request(Synthetic, Crossed) with
        {
            Per = 1000,
            Predict = [("age_mean", ["50", "70"]), ("sex", ["M"]), ("dose", ["4"]), ("period", ["2"]), ("dose_mean", ["3"])],
            Contrasts = [Contrast("older", "age_mean=65 sex=M", "age_mean=64.9 sex=M")],
        };
        var result = request.On(Synthetic);
        var rates = FromR("conditions", "predicted");
        Near(rates, [.. result.Rows.Where(row => row.Method == Methods.Prediction).Select(row => row.Estimate)]);
        Near([rates[1] / rates[0]], result.Row("older").Estimate);
    }

    // The ratios are those of the events in each cell that is kept, since every cell has the same time.
    [Theory]
    [InlineData("I(g == 'b')", 40.0 / 15, "1 cell with 7 events but no value of g")]
    [InlineData("I(g %in% c('b'))", 40.0 / 15, "1 cell with 7 events but no value of g")]
    [InlineData("I(!g %in% c('a'))", 40.0 / 15, "1 cell with 7 events but no value of g")]
    [InlineData("I(x > 2)", 28.5 / 20, "1 cell with 20 events but no value of x")]
    [InlineData("I(x %in% c(3, 4))", 28.5 / 20, "1 cell with 20 events but no value of x")]
    [InlineData("ifelse(x > 2, 1, 0)", 28.5 / 20, "1 cell with 20 events but no value of x")]
    [InlineData("pmin(pmax(x - 2, 0), 1)", 28.5 / 20, "1 cell with 20 events but no value of x")]
    [InlineData("I(x > 2 | g == 'a')", 87.0 / 4 / 30, null)]
    public void A_cell_whose_term_is_unknown_is_left_out_and_counted(string term, double ratio, string? warning)
    {
        var result = Fit(Gaps, $"d ~ {term}");
        Near([ratio], result.Rows[0].Estimate);
        Assert.Equal(warning is null ? [] : [$"d: {warning} is left out of the model."], result.Warnings.Select(remark => remark.Text));
    }

    [Theory]
    [InlineData("I(g == 'B')", "B")]
    [InlineData("I('c' != g)", "c")]
    [InlineData("log(1 + (g %in% c('a', 'bb')))", "bb")]
    [InlineData("I(g == '(missing)')", "(missing)")]
    public void A_level_that_the_factor_lacks_is_refused(string term, string level)
    {
        var fault = Assert.Throws<BadStudyException>(() => Fit(Gaps, $"d ~ {term}"));
        Assert.EndsWith($"g has no level \"{level}\".\nIts levels are a, b.", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("I(sqrt(x - 2) > 1)", "is undefined")]
    [InlineData("ifelse(g == 'a', log(0), x)", "is -Inf")]
    public void A_value_that_the_term_itself_makes_undefined_stops_the_model(string term, string words) =>
        Assert.Contains(words, Fit(Table("g,x,d,n; a,NaN,1,9; b,1,2,9; b,4,3,9", "g"), $"d ~ {term}").Figure("model").Note);

    // Suppression hides a row by the least count that it could give away.
    [Theory]
    [InlineData("I(x > 1)", 30)]
    [InlineData("I(x > 1) + I(x > 2)", 2)]
    [InlineData("I(x > 2) * h", 2)]
    [InlineData("ifelse(x > 3, 5, 1)", 40)]
    [InlineData("I(g %in% c('b', 'c'))", 2)]
    public void A_row_rests_on_the_least_group_that_its_conditions_make(string terms, long least)
    {
        var table = Table("g,h,x,d,n; a,u,1,30,100; b,v,2,2,100; c,u,3,20,100; d,v,4,40,100", "g h");
        var name = terms.Contains("g %in%") ? "g" : "x";
        var contrast = name == "g" ? Contrast("c", "g=a", "g=c") : Contrast("c", "x=1", "x=4");
        var result = (Request(table, $"d ~ {terms}") with { Contrasts = [contrast] }).On(table);
        Assert.Equal(least, result.Rows[0].ReferenceEvents);
        Assert.Equal(least, result.Row("c").ReferenceEvents);
        Assert.Empty(result.Curves);
    }

    [Fact]
    public void The_methods_text_tells_a_condition_from_a_slope()
    {
        var request = Request(Synthetic, "common ~ I(age_mean >= 65) + I(sex == 'M') + pmin(dose_mean, 2)");
        Assert.Contains(
            "The log rate was linear in pmin(dose_mean,2), and differed by whether age_mean>=65 and whether sex==\"M\".",
            new ModelMethods(request, Synthetic, []).Paragraph(null, [])
        );
    }
}
