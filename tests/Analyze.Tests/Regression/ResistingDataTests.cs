using AtRisk.Analyze;
using static AtRisk.Tests.Fits;

namespace AtRisk.Tests;

public class ResistingDataTests
{
    // Half the 95% point of chi-square on 1 df: the fall in log-likelihood at a profile limit.
    private const double Drop = 3.841458820694124 / 2;

    [Fact]
    public void A_level_without_events_has_ratio_0_and_an_upper_profile_limit()
    {
        var result = Fit(Synthetic, "none_at_top ~ dose + sex");
        var top = result.Row("dose=5");
        Assert.Equal((0, 0, null, 0L), (top.Estimate, top.Lower, top.Se, top.Events));
        Assert.StartsWith("no events", top.Note);
        Near([Math.Exp(FromR("none_at_top", "upper")[0])], top.Upper);
        Near(FromR("none_at_top", "coefficients"), [.. result.Column("coefficient").Where(double.IsFinite)]);
        Near(FromR("none_at_top", "se"), [.. result.Column("se").Where(double.IsFinite)]);
    }

    [Fact]
    public void A_baseline_without_events_gives_infinite_ratios_with_lower_limits()
    {
        var result = Fit(Synthetic, "none_at_base ~ dose + sex");
        Assert.Equal((double.PositiveInfinity, double.PositiveInfinity), (result.Row("dose=2").Estimate, result.Row("dose=2").Upper));
        Near([Math.Exp(FromR("none_at_base", "lower")[0])], result.Row("dose=2").Lower);
        Assert.NotNull(result.Row("sex=M").Se);
    }

    [Fact]
    public void A_ratio_of_two_levels_without_events_is_undefined()
    {
        var row = Fit(Table("g,d,n; a,0,100; b,0,200; c,7,100", "g"), "d ~ g").Row("g=b");
        Assert.Null(row.Estimate);
        Assert.StartsWith("no estimate", row.Note);
    }

    [Fact]
    public void An_empty_level_is_found_beside_millions_of_events()
    {
        // With D events at the baseline and equal time, the profile falls by D ln(1 + ratio).
        var row = Fit(Table("g,d,n; a,9000000,1e8; b,0,1e8", "g"), "d ~ g").Row("g=b");
        Assert.Equal(0, row.Estimate);
        Near([Math.Exp(Drop / 9e6) - 1], [row.Upper!.Value], 1e-4);
    }

    [Fact]
    public void Adjusted_rates_and_contrasts_survive_a_level_without_events()
    {
        var table = Table("g,s,d,n; a,1,4,100; a,2,8,100; b,1,0,100; b,2,0,100; c,1,12,100; c,2,24,100", "g s");
        var result = (
            Request(table, "d ~ g + s") with
            {
                AdjustedRates = ["s"],
                Contrasts = [Contrast("c to a", "g=c", "g=a"), Contrast("b to c", "g=b", "g=c")],
            }
        ).On(table);
        Near([16 / 300.0, 32 / 300.0], [.. result.Rows.Where(row => row.Method.Id == "dsr.model").Select(row => row.Estimate)]);
        Near([3], result.Row("c to a").Estimate);
        Assert.Null(result.Row("b to c").Se);
    }

    [Fact]
    public void A_coefficient_that_only_vanishing_cells_could_fix_is_never_given_as_finite()
    {
        // Three events and nine coefficients. R's glm gives each of these a standard error above a million.
        var table = Table(
            "a,b,g,x,d,n; 1,1,1,0.6,0,105; 2,1,1,2.06,0,134; 3,1,1,2.75,0,139; 1,2,1,0.85,0,122; 2,2,1,0.31,0,71; 3,2,1,2.1,0,73; 1,3,1,1.58,1,64; 2,3,1,2.42,1,98; 3,3,1,2.87,0,94;"
                + "1,1,2,0.33,0,147; 2,1,2,0.82,0,64; 3,1,2,1.47,0,145; 1,2,2,0.96,0,94; 2,2,2,1.68,0,56; 3,2,2,0.79,0,78; 1,3,2,0.61,1,53; 2,3,2,1.16,0,51; 3,3,2,2.66,0,99",
            "a b g"
        );
        var result = Fit(table, "d ~ a * g + b:x");
        Assert.All(["(intercept)", "a=2", "g=2"], term => Assert.Null(result.Row(term).Se));
    }

    [Fact]
    public void An_aliased_term_is_named_and_costs_no_degree_of_freedom()
    {
        var request = Request(Synthetic, "common ~ dose + sex + age + score(dose)") with { Contrasts = [Contrast("top", "dose=5", "dose=1")] };
        var result = request.On(Synthetic);
        Assert.Null(result.Row("score(dose)").Estimate);
        Assert.Contains("score(dose)", Assert.Single(result.Warnings).Text);
        Assert.Contains("aliased", result.Row("dose=2").Note);
        Assert.Null(result.Row("sex=M").Note);
        Near(FromR("main", "fit")[2..], result.Figure("deviance").Df, result.Figure("aic").Estimate);
        Near([Math.Exp(FromR("main", "coefficients")[4])], result.Row("top").Estimate);
    }

    [Fact]
    public void A_term_that_the_strata_explain_is_aliased()
    {
        var result = Request(Synthetic, "common ~ dose + sex").With(spec => spec with { Strata = ["age", "sex", "period"] }).On(Synthetic);
        Assert.Null(result.Row("sex=M").Estimate);
        Near(FromR("strata", "coefficients")[1..5], result.Column("coefficient")[..4]);
    }

    [Fact]
    public void An_excess_that_takes_a_rate_to_0_is_reported_as_on_the_boundary()
    {
        var result = Fit(Synthetic, "none_at_top ~ age + sex", ModelForm.ExcessRelative, "dose_mean");
        var slope = result.Row("dose_mean");
        Near(FromR("boundary", "figures"), slope.Estimate, result.Figure("deviance").Statistic, slope.Upper);
        Assert.Equal((null, null), (slope.Se, slope.Lower));
        Assert.Contains("no lower limit exists", slope.Note);
        Assert.Contains(result.Warnings, warning =>
            warning.Text.Contains("on the boundary: the rate is 0 in the cell dose=5", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void An_excess_category_without_events_has_excess_minus_1()
    {
        var top = Fit(Synthetic, "none_at_top ~ sex", ModelForm.ExcessRelative, "dose").Row("dose=5");
        Assert.Equal(-1, top.Estimate);
        Near([Math.Exp(FromR("none_at_top", "upper")[0]) - 1], top.Upper);
    }

    [Fact]
    public void An_additive_level_without_events_has_a_rate_of_0()
    {
        // The log-likelihood of a level with no events is -n rate.
        var result = Fit(Table("g,d,n; a,0,100; b,9,200", "g"), "d ~ 0 + g", ModelForm.Additive);
        Assert.Equal(0, result.Row("g=a").Estimate);
        Near([Drop / 100, 0.045], result.Row("g=a").Upper, result.Row("g=b").Estimate);
    }

    [Fact]
    public void An_excess_without_unexposed_events_is_infinite_with_a_lower_limit()
    {
        // Given 6 events, all fall among the exposed with chance ((1 + b) / (2 + b))^6.
        var slope = Fit(Table("x,d,n; 0,0,100; 1,6,100", ""), "d ~ 1", ModelForm.ExcessRelative, "x").Row("x");
        var share = Math.Exp(-Drop / 6);
        Assert.Equal((double.PositiveInfinity, double.PositiveInfinity), (slope.Estimate, slope.Upper));
        Near([(share / (1 - share)) - 1], slope.Lower);
    }

    [Fact]
    public void Rates_that_rise_faster_than_dose_give_an_infinite_excess()
    {
        var result = Fit(Table("x,d,n; 1,2,100; 2,9,100; 3,30,100", ""), "d ~ 1", ModelForm.ExcessRelative, "x");
        Assert.Equal((double.PositiveInfinity, 0), (result.Row("x").Estimate, result.Row("(intercept)").Estimate));
    }

    [Fact]
    public void An_upper_limit_that_does_not_exist_is_open()
    {
        // As b grows the ratio of the two rates tends to 2, which 10 and 15 events cannot rule out. The estimate solves (1 + 2b) / (1 + b) = 1.5.
        var slope = Fit(Table("x,d,n; 1,10,100; 2,15,100", ""), "d ~ 1", ModelForm.ExcessRelative, "x").Row("x");
        Near([1], slope.Estimate);
        Assert.Equal(double.PositiveInfinity, slope.Upper);
        Assert.Contains("no upper limit exists", slope.Note);
    }

    [Fact]
    public void Separation_is_reported_with_a_one_sided_limit()
    {
        var table = Table("g,d,t; a,3,10; b,8,8", "g");
        var row = Request(table, "d ~ g", ModelForm.Logistic).With(spec => spec with { Trials = "t" }).On(table).Row("g=b");
        Assert.Equal(double.PositiveInfinity, row.Estimate);
        Assert.StartsWith("separation", row.Note);
        Assert.InRange(row.Lower!.Value, 1, 20);
    }

    [Fact]
    public void Cells_with_events_but_no_time_are_left_out_and_said_to_be()
    {
        var result = Fit(Table("g,d,n; z,1,0; a,4,100; a,2,0; b,6,50; b,0,0", "g"), "d ~ g");
        Assert.Equal("d: 2 cells with 3 events but no person-time are left out of the model.", Assert.Single(result.Warnings).Text);
        Assert.Equal((1, "baseline"), (result.Row("g=a").Estimate, result.Row("g=a").Note));
        Near([3], result.Row("g=b").Estimate);
        Assert.Equal((6L, 4L), (result.Row("g=b").Events, result.Row("g=b").ReferenceEvents));
        Assert.Null(result.Figure("deviance").PValue);
    }

    [Fact]
    public void A_missing_value_leaves_its_cell_out_but_log_0_stops_the_model()
    {
        var missing = Fit(Table("x,d,n; 1,4,100; NaN,5,100; 2,8,100", ""), "d ~ x");
        Near([2], missing.Row("x").Estimate);
        Assert.Contains("1 cell with 5 events but no value of x", Assert.Single(missing.Warnings).Text);
        Assert.Contains("log(dose_mean) is -Inf in the cell dose=1", Assert.Single(Fit(Synthetic, "common ~ log(dose_mean)").Rows).Note);
    }

    [Fact]
    public void A_modifier_may_be_undefined_for_the_unexposed()
    {
        // The excess is 1 at time 1 and 4 at time 2, so it goes as the square of time.
        var result = Fit(Table("x,time,d,n; 0,NaN,10,100; 1,1,20,100; 1,2,50,100", ""), "d ~ 1", ModelForm.ExcessRelative, "x", "log(time)");
        Near([1, 2], result.Column("coefficient")[1..]);
    }

    [Fact]
    public void An_outcome_without_events_does_not_stop_the_others()
    {
        var table = Table("g,none,d,n; a,0,4,100; b,0,6,50", "g", "none d");
        var result = (Request(table, "d ~ g") with { Outcomes = [] }).On(table);
        Assert.StartsWith("not fitted: there are no events", result.Rows[0].Note);
        Near([3], result.Row("g=b").Estimate);
    }

    [Fact]
    public void An_excess_that_changes_sign_with_its_modifier_gives_no_ordinary_estimate()
    {
        // The excess is negative at level a and positive at b, and no log-linear modifier can turn one into the other.
        var result = Fit(Table("g,x,d,n; a,0,50,100; a,1,45,100; b,0,50,100; b,1,150,100", "g"), "d ~ g", ModelForm.ExcessRelative, "x", "g");
        Assert.NotEmpty(result.Warnings);
        Assert.DoesNotContain(result.Rows, row => row.Measure.Id == "excess_ratio" && row.Note != "baseline" && row.Estimate < double.PositiveInfinity);
    }
}
