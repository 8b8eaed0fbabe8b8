using AtRisk.Analyze;

namespace AtRisk.Tests;

public class GroupsByStrataTests
{
    // Groups 1 and 2 meet only each other, as do 3 and 4: (8 - 5)²/2.5 + (1 - 2)²/1.
    [Fact]
    public void Groups_that_share_no_stratum_are_tested_on_the_rank_of_the_covariance()
    {
        var test = new GroupsByStrata(4, [8, 2, 0, 0, 0, 0, 1, 3], [1, 1, 0, 0, 0, 0, 5, 5]).Contrast().Association()!.Value;
        Assert.Equal(2, test.Df);
        Assert.Equal(4.6, test.Statistic!.Value, 1e-12);
    }

    [Fact]
    public void Groups_wholly_confounded_with_the_strata_have_no_test() =>
        Assert.Null(new GroupsByStrata(2, [8, 0, 0, 3], [1, 0, 0, 5]).Contrast().Association());

    [Theory]
    [InlineData("log-linear")]
    [InlineData("linear")]
    public void A_trend_model_whose_ratio_runs_to_zero_has_no_fit(string form) =>
        Assert.Null(
            RatioTrendModel.Fit(
                new([new(9, 1, 3, 1), new(0, 1, 7, 1), new(0, 1, 8, 1)]),
                [1, 2, 3],
                RatioTrendModel.Forms.Single(known => known.Key == form)
            )
        );
}
