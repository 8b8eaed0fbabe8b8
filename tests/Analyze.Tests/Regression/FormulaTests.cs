using AtRisk.Analyze;
using AtRisk.Expressions;
using static AtRisk.Tests.Fits;

namespace AtRisk.Tests;

public class FormulaTests
{
    [Theory]
    [InlineData("y ~ dose * sex", "(intercept) dose sex dose:sex")]
    [InlineData("y ~ sex:dose + dose + dose:sex", "(intercept) dose sex:dose")]
    [InlineData("y ~ (dose + sex):age - 1", "dose:age sex:age")]
    [InlineData("y ~ dose * sex * age - dose:sex:age - age", "(intercept) dose sex dose:sex dose:age sex:age")]
    [InlineData("~ log( dose_mean + 1 ) + log(dose_mean+1)", "(intercept) log(dose_mean+1)")]
    [InlineData("y ~ `dose` + offset(log(person_years))", "(intercept) dose")]
    [InlineData("y ~ factor(dose) + factor(age_mean)", "(intercept) dose factor(age_mean)")]
    [InlineData("y ~ I( sex == 'M' ) + I(sex==\"M\") + I(sex == 'M ')", "(intercept) I(sex==\"M\") I(sex==\"M \")")]
    [InlineData("y ~ I(age_mean >= 65) * sex", "(intercept) I(age_mean>=65) sex I(age_mean>=65):sex")]
    public void Terms_expand_as_in_R(string formula, string terms) =>
        Assert.Equal(terms, string.Join(' ', FormulaParser.Parse(formula, ModelPart.Background, Names(Synthetic)).Terms.Select(term => term.Text)));

    [Theory]
    [InlineData("y ~ dose + |sxe", "Did you mean \"sex\"")]
    [InlineData("y ~ dose + |", "a term should follow")]
    [InlineData("dose |+ sex", "tilde")]
    [InlineData("y ~ dose |sex", "Join the terms")]
    [InlineData("y ~ (dose + sex|", "Close the bracket")]
    [InlineData("y ~ log(|dose)", "score(dose)")]
    [InlineData("y ~ |lg(dose_mean)", "Did you mean log()")]
    [InlineData("y ~ dose_mean|^2", "I(dose_mean^2)")]
    [InlineData("y ~ dose_mean / |100", "inside I()")]
    [InlineData("y ~ ns(dose_mean, |2.5)", "whole number")]
    [InlineData("y ~ |ns(dose_mean)", "either df or knots")]
    [InlineData("y ~ ns(dose_mean, 3, |intercept = TRUE)", "no such argument")]
    [InlineData("y ~ mid(|sex)", "no bands")]
    [InlineData("y ~ relevel(sex, ref = |'M)", "not closed")]
    [InlineData("y ~ |offset(person_years)", "offset(log(person_years))")]
    [InlineData("y ~ age_mean |>= 65", "inside I()")]
    [InlineData("y ~ (age_mean |>= 65)", "inside I()")]
    [InlineData("y ~ I(|age >= 3)", "age is a factor")]
    [InlineData("y ~ I(|sex)", "sex == \"level\"")]
    [InlineData("y ~ I(age == |3)", "in quotes")]
    [InlineData("y ~ |ifelse(age_mean > 65, 'old', 'young')", "is text")]
    [InlineData("y ~ ns(|sex, 3)", "sex is a factor")]
    [InlineData("y ~ |I(1 > 0)", "is a constant")]
    public void A_fault_is_placed_at_the_bar_and_has_a_remedy(string marked, string words)
    {
        var fault = Assert.Throws<ExpressionException>(() => FormulaParser.Parse(marked.Replace("|", ""), ModelPart.Background, Names(Synthetic)));
        Assert.Equal(marked.IndexOf('|'), fault.Position);
        Assert.Contains(words, $"{fault.Message} {fault.Remedy}");
    }

    [Theory]
    [InlineData("I(-x^2 + 10)", 6, 1)]
    [InlineData("I(12 / x / 2 - 1 - 1)", 1, 0)]
    [InlineData("I(2^x^2)", 16, 512)]
    [InlineData("log2(4 * (x - 1))", 2, 3)]
    [InlineData("score(g)", 0, 1)]
    [InlineData("score(g, c(-2.5, 1e1))", -2.5, 10)]
    public void Arithmetic_has_the_usual_precedence(string term, double first, double second)
    {
        var table = Table("g,x,d,n; a,2,1,1; b,3,1,1", "g");
        var spec = Request(table, $"d ~ 0 + {term}").Spec;
        Assert.Equal([first, second], ((NumberPiece)spec.Terms[0].Pieces[0]).Values(Covariates.Of(table, spec)));
    }

    [Fact]
    public void An_excess_of_crossed_factors_is_0_at_the_baseline_of_the_first()
    {
        var result = Fit(Synthetic, "common ~ sex", ModelForm.ExcessRelative, "dose:sex");
        Assert.Equal(8, result.Rows.Count(row => row.Measure == Measures.ExcessRelativeRate && row.Estimate is not null));
        Assert.DoesNotContain(result.Rows, row => row.Group.StartsWith("dose=1:", StringComparison.Ordinal));
    }
}
