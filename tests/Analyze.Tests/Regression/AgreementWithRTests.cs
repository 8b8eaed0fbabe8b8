using AtRisk.Analyze;
using static AtRisk.Tests.Fits;

namespace AtRisk.Tests;

/// <summary>Every figure here is R's, from Data/figures.R, and is matched to 1e-6.</summary>
public class AgreementWithRTests
{
    private const string Main = "common ~ dose + sex + age";

    [Theory]
    [InlineData("main", Main)]
    [InlineData("crossed", "common ~ dose * sex + log(age_mean)")]
    [InlineData("slopes", "common ~ age + sex:dose_mean")]
    [InlineData("nested", "common ~ sex / age + I(dose_mean^2 / 10)")]
    [InlineData("pairs", "common ~ (sex + age + period)^2 - sex:period")]
    [InlineData("no_intercept", "common ~ 0 + dose_mean + age + sex")]
    [InlineData("relevel", "common ~ relevel(dose, ref = \"3\") + sex")]
    [InlineData("spline", "common ~ ns(dose_mean, 3) + ns(age_mean, df = 4) + sex")]
    [InlineData("knots", "common ~ ns(age_mean, knots = c(55, 62), Boundary.knots = c(48, 72)) * sex")]
    public void A_formula_gives_the_coefficients_errors_and_fit_of_glm(string model, string formula)
    {
        var result = Fit(Synthetic, formula);
        Near(FromR(model, "coefficients"), result.Column("coefficient"));
        Near(FromR(model, "se"), result.Column("se"));
        Near(
            FromR(model, "fit"),
            result.Figure("deviance").Statistic,
            result.Figure("pearson_chi_square").Statistic,
            result.Figure("deviance").Df,
            result.Figure("aic").Estimate
        );
        Near(
            FromR(model, "sandwich"),
            Request(Synthetic, formula).With(spec => spec with { Errors = ModelErrors.Sandwich }).On(Synthetic).Column("se")
        );
    }

    [Theory]
    [InlineData("main", false)]
    [InlineData("scaled", true)]
    public void Profile_limits_and_term_tests_are_those_of_glm(string model, bool scaled)
    {
        var result = (Request(Synthetic, Main) with { Profile = true })
            .With(spec => spec with { Errors = scaled ? ModelErrors.Scaled : ModelErrors.Model })
            .On(Synthetic);
        Near(FromR(model, "se"), result.Column("se"));
        Near(FromR(model, "lower"), result.Column("profile_lower"));
        Near(FromR(model, "upper"), result.Column("profile_upper"));
        Near(FromR(model, "drop1"), result.Test("dose").Statistic, result.Test("sex").Statistic, result.Test("age").Statistic);
    }

    [Fact]
    public void A_main_effect_is_tested_without_its_interactions()
    {
        var result = Fit(Synthetic, "common ~ dose * sex + log(age_mean)");
        Near(FromR("crossed", "tests"), result.Test("dose").Statistic, result.Test("dose:sex").Statistic);
    }

    [Fact]
    public void Scores_are_nested_in_their_factor_but_mean_doses_are_not()
    {
        var rivals = new[]
        {
            ("scores", Request(Synthetic, "common ~ score(dose) + sex + age").Spec),
            ("means", Request(Synthetic, "common ~ dose_mean + sex + age").Spec),
        };
        var result = (Request(Synthetic, Main) with { Rivals = rivals }).On(Synthetic);
        Near([.. FromR("scores", "anova"), 3], result.Test("against scores").Statistic, result.Test("against scores").Df);
        Assert.Null(result.Test("against means").Statistic);
        Assert.Contains("AIC", result.Test("against means").Note);
    }

    [Fact]
    public void Residuals_adjusted_rates_and_a_contrast_beyond_the_knots_are_those_of_predict()
    {
        var result = (Request(Synthetic, Main) with { AdjustedRates = ["dose"] }).On(Synthetic);
        Near(FromR("main", "deviance_residuals"), result.Column("deviance_residual", "fitted"));
        Near(FromR("main", "adjusted"), [.. result.Rows.Where(row => row.Method.Id == "dsr.model").Select(row => row.Estimate)]);
        var spline = Request(Synthetic, "common ~ ns(dose_mean, 3) + ns(age_mean, 4) + sex") with
        {
            Contrasts = [Contrast("far", "dose_mean=12", "dose_mean=1")],
        };
        Near(FromR("spline", "contrast"), spline.On(Synthetic).Row("far").Estimate);
    }

    [Fact]
    public void Profiled_strata_give_what_a_column_for_each_stratum_gives()
    {
        var request = Request(Synthetic, "common ~ dose").With(spec => spec with { Strata = ["age", "sex", "period"] });
        var result = request.On(Synthetic);
        Near(FromR("strata", "coefficients")[1..5], result.Column("coefficient"));
        Near(FromR("strata", "se")[1..5], result.Column("se"));
        Near(
            FromR("strata", "fit"),
            result.Figure("deviance").Statistic,
            result.Figure("pearson_chi_square").Statistic,
            result.Figure("deviance").Df,
            result.Figure("aic").Estimate
        );
        Near(FromR("strata", "sandwich")[1..5], request.With(spec => spec with { Errors = ModelErrors.Sandwich }).On(Synthetic).Column("se"));
    }

    [Theory]
    [InlineData("err", "dose_mean", null)]
    [InlineData("err_quadratic", "dose_mean + I(dose_mean^2)", null)]
    [InlineData("err_categories", "dose", null)]
    [InlineData("err_modified", "dose_mean", "sex + log(age_mean / 60)")]
    [InlineData("err_strata", "dose_mean", null)]
    [InlineData("ear", "dose_mean", "log(age_mean / 60)")]
    public void An_excess_form_has_the_estimates_limits_and_excess_cases_that_R_finds(string model, string excess, string? modifiers)
    {
        var request =
            model == "err_strata"
                ? Request(Synthetic, "common ~ 1", ModelForm.ExcessRelative, excess).With(spec => spec with { Strata = ["age", "sex", "period"] })
                : Request(Synthetic, "common ~ age + sex", model == "ear" ? ModelForm.ExcessAbsolute : ModelForm.ExcessRelative, excess, modifiers);
        var (result, own) = (request.On(Synthetic), FromR(model, "se").Length);
        Near(FromR(model, "coefficients"), result.Column("coefficient")[^own..]);
        Near(FromR(model, "se"), result.Column("se")[^own..]);
        Near(FromR(model, "lower"), result.Column("profile_lower")[^own..]);
        Near(FromR(model, "upper"), result.Column("profile_upper")[^own..]);
        Near(
            [.. FromR(model, "deviance"), .. FromR(model, "excess_cases")],
            result.Figure("deviance").Statistic,
            result.Figure("excess_cases").Estimate
        );
        Near(
            FromR(model, "sandwich"),
            (request with { Profile = false }).With(spec => spec with { Errors = ModelErrors.Sandwich }).On(Synthetic).Column("se")[^own..]
        );
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_curve_is_the_fitted_line_with_the_lowest_category_on_it()
    {
        var curve = Assert.Single(Fit(Synthetic, "common ~ age + sex", ModelForm.ExcessRelative, "dose_mean").Curves);
        var top = curve.Curve[^1];
        Near(
            [.. new[] { "coefficients", "lower", "upper" }.Select(figure => 1 + (FromR("err", figure)[0] * top.Dose))],
            top.Estimate,
            top.Lower,
            top.Upper
        );
        Assert.Equal(new(0, 1, 1, 1), curve.Curve[0]);
        Near([1, .. FromR("err_categories", "coefficients").Select(excess => 1 + excess)], [.. curve.Categories.Select(point => point.Estimate)]);
        Assert.InRange(curve.Categories[^1].Dose, 6.5, 7.5);
    }
}
