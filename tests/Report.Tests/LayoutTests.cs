using AtRisk.Analyze;

namespace AtRisk.Report.Tests;

public sealed class LayoutTests
{
    [Theory]
    [InlineData("smr", 2.50713, 1.75512, 3.58149, "2.51", "1.76 to 3.58")]
    [InlineData("smr", 0, 0, 13.6625, "0.00", "0.00 to 13.66")]
    [InlineData("rate_ratio", double.PositiveInfinity, 0.412, double.PositiveInfinity, "Inf", "0.41 to Inf")]
    [InlineData("rate_ratio", 1.000412, 1.000231, 1.000593, "1.0004", "1.0002 to 1.0006")]
    [InlineData("rate_ratio", 0.0031, 0.0004, 0.92, "0.003", "0.0004 to 0.92")]
    [InlineData("excess_relative_rate", 0.003933, 0.002243, 0.007688, "0.00393", "0.00224 to 0.00769")]
    [InlineData("rate", 1234.56, 1100.2, 1380.9, "1,235", "1,100 to 1,381")]
    [InlineData("rate_difference", -1.234, double.NegativeInfinity, 0.5, "-1.23", "-Inf to 0.50")]
    public void An_estimate_and_its_limits_get_the_digits_that_a_paper_needs(
        string measure,
        double estimate,
        double lower,
        double upper,
        string shown,
        string limits
    )
    {
        var table = Assert.Single(
            new ResultLayout(
                Made.Result(
                    new ResultRow("lung", Made.MeasureNamed(measure), Methods.Smr)
                    {
                        Estimate = estimate,
                        Lower = lower,
                        Upper = upper,
                    }
                )
            ).Tables()
        );

        Assert.Equal([shown, limits], table.Rows[0].Figures.Select(cell => cell.Text));
    }

    [Theory]
    [InlineData(2.1237e-34, "<0.0001")]
    [InlineData(0.00042, "0.0004")]
    [InlineData(0.0123, "0.012")]
    [InlineData(0.0497, "0.0497")]
    [InlineData(0.456, "0.46")]
    [InlineData(0.998, ">0.99")]
    public void A_p_value_is_never_rounded_to_0_or_1_or_onto_the_usual_threshold(double p, string shown) => Assert.Equal(shown, Digits.P(p));

    [Fact]
    public void Tests_stand_apart_from_estimates_and_no_row_is_lost()
    {
        var trend = new ResultRow("lung", Measures.Trend, Methods.SmrTrend)
        {
            Statistic = 10.3,
            Df = 1,
            PValue = 0.0013,
        };
        var undefined = new ResultRow("lung", Measures.Smr, Methods.SmrLimits[Variant.Exact])
        {
            Levels = [new("dose", "high", 1)],
            Notes = ["nothing was expected"],
        };

        var tables = new ResultLayout(Made.Result(Made.Smr("low", 15, 1.8, 1.01, 2.97), trend, undefined)).Tables();

        Assert.Equal(
            [
                ["low"],
                ["high"],
            ],
            tables[0].Rows.Select(row => row.Labels)
        );
        Assert.Equal(["nothing was expected"], tables[0].Notes());
        Assert.Equal(["10.30", "1", "0.001"], Assert.Single(tables[1].Rows).Figures.Select(cell => cell.Text));
    }

    [Fact]
    public void The_method_is_named_when_a_figure_is_given_by_several()
    {
        var exact = Made.Smr("low", 15, 1.8, 1.01, 2.97);

        var table = new ResultLayout(Made.Result(exact, exact with { Method = Methods.SmrLimits[Variant.Byar] })).Tables()[0];

        Assert.Equal(
            [
                ["low", "Exact"],
                ["low", "Byar"],
            ],
            table.Rows.Select(row => row.Labels)
        );
    }

    [Fact]
    public void A_group_is_a_finding_only_if_the_study_names_it()
    {
        var content = Made.Content(
            Made.Result(Made.Smr("low", 50, 9, 7, 12), Made.Smr("high", 15, 1.1, 0.6, 1.8), Made.Smr("(missing)", 9, 5, 2, 9))
        );

        var shown = ShownAnalysis.Of(content)[0];
        var finding = Assert.Single(Finding.Of(shown with { Result = shown.Result with { Findings = [shown.Result.Rows[1].Group] } }));

        Assert.Empty(Finding.Of(shown));

        Assert.Equal(("1.10", "95% CI 0.60 to 1.80"), (finding.Figure, finding.Limits));
    }

    [Fact]
    public void The_finding_of_many_outcomes_says_how_many_chance_would_give()
    {
        var rows = Enumerable
            .Range(0, 40)
            .Select(k => new ResultRow($"cause {k}", Measures.Smr, Methods.Smr)
            {
                Estimate = 2,
                Lower = k < 3 ? 1.2 : 0.5,
                Upper = 4,
            });

        var finding = Assert.Single(Finding.Of(ShownAnalysis.Of(Made.Content(Made.Result([.. rows])))[0]));

        Assert.Equal("3 of 40", finding.Figure);
        Assert.Contains("up to 1.0 would be expected", finding.Subject);
    }
}
