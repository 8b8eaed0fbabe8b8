using AtRisk.Aggregate;
using AtRisk.Analyze;
using static AtRisk.Tests.Fits;

namespace AtRisk.Tests;

public class LagComparisonTests
{
    private const string Whole = "dose,part,d,n; low,1,10,1000; high,1,30,1000";

    [Fact]
    public void Splitting_a_cell_without_changing_its_rate_leaves_the_likelihood_alone()
    {
        var points = Scan(Whole, "dose,part,d,n; low,1,10,1000; high,1,29,100; high,2,1,900").LagProfiles[0].Points;
        var byHand = (10 * Math.Log(0.01)) + (30 * Math.Log(0.03)) - 40;
        Near([byHand, byHand, 3, 3], points[0].LogLikelihood, points[1].LogLikelihood, points[0].Estimate, points[1].Estimate);
    }

    [Fact]
    public void The_lag_that_separates_the_rates_most_is_the_best()
    {
        var result = Scan(Whole, "dose,part,d,n; low,1,12,1700; high,1,28,300");
        Assert.Equal(5, result.Figure("best_lag").Estimate);
        Near([28 / 300.0 / (12 / 1700.0)], result.Row("lag=5, dose=high").Estimate);
    }

    [Theory]
    [InlineData("dose,part,d,n; low,1,10,1000; high,1,29,1000")]
    [InlineData("dose,part,d,n; low,1,10,1000; high,1,30,990")]
    [InlineData("dose,part,d,n; low,1,10,1000; high,1,29,1000; high,2,1,0")]
    public void Lags_that_hold_different_time_or_events_are_estimated_but_not_compared(string other)
    {
        var result = Scan(Whole, other);
        Assert.All(result.LagProfiles[0].Points, point => Assert.True(point is { LogLikelihood: null, Estimate: > 2 }));
        Assert.DoesNotContain(result.Rows, row => row.Measure.Id == "best_lag");
        Assert.Contains("not compared", Assert.Single(result.Warnings).Text);
    }

    [Fact]
    public void A_model_that_does_not_use_the_exposure_is_fitted_once() =>
        Assert.DoesNotContain(Scan(Whole, Whole, "d ~ 1").Rows, row => row.Method.Id == "reg.lag");

    private static AnalysisResult Scan(string atZero, string atFive, string formula = "d ~ dose")
    {
        var data = Data(Table(atZero, "dose part"));
        LaggedTable[] tables = [new(0, data.Table, data.Ledger), new(5, Table(atFive, "dose part"), data.Ledger)];
        return Request(data.Table, formula).On(data with { LagScan = new("dose", tables) });
    }
}
