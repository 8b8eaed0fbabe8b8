using AtRisk.Analyze;
using AtRisk.Lexis;
using AtRisk.Tests;

namespace AtRisk.StudyFile.Tests;

/// <summary>Excess rates, cumulative risks and predictions, worked by hand unless R is named.</summary>
public sealed class AbsoluteMeasureTests
{
    private const double Z = 1.959963984540054;
    private const string Keys = "strata = ['age', 'sex']\nperson_years = 'y'\nevents = { d = 'd', other = 'o' }\nexpected = { d = 'e' }";
    private const string Table = "age,sex,y,d,o,e,x\n40-49,F,1000,10,20,4,1\n50-59,F,500,20,50,6,2\n40-49,M,800,24,10,5,3\n50-59,M,400,30,20,9,5\n";

    [Fact]
    public void The_excess_rate_has_the_limits_of_the_count()
    {
        // The exact limits of 30 are 20.24087 and 42.82687 (R's poisson.test).
        var row = Run("method = 'smr'; outcome = 'd'; by = ['sex']; excess_rate = true").Row("smr.excess.exact", "sex=F");
        Analysed.Close(20 / 1500.0 * 1e4, row.Estimate);
        Assert.Equal(10.24087 / 0.15, row.Lower!.Value, 1e-4);
        Assert.Equal(32.82687 / 0.15, row.Upper!.Value, 1e-4);
    }

    [Fact]
    public void The_cumulative_rate_takes_the_part_of_each_band_that_is_asked_for()
    {
        // 5 years at 0.01 and 10 at 0.04, with variance 25 x 10 / 1000² + 100 x 20 / 500².
        var row = Run("method = 'cumulative-risk'; outcome = 'd'; by = ['sex']; from = 45").Row("cum.risk", "sex=F");
        Analysed.Close(1 - Math.Exp(-0.45), row.Estimate);
        Analysed.Close(1 - Math.Exp(-0.45 * Math.Exp(Z * Math.Sqrt(0.00825) / 0.45)), row.Upper);
    }

    [Fact]
    public void A_competing_outcome_lowers_the_risk_and_adds_its_own_variance()
    {
        static double Risk(double[] d) =>
            (d[0] / (d[0] + d[2]) * (1 - Math.Exp(-(d[0] + d[2]) / 100)))
            + (Math.Exp(-(d[0] + d[2]) / 100) * d[1] / (d[1] + d[3]) * (1 - Math.Exp(-(d[1] + d[3]) / 50)));
        double[] counts = [10, 20, 20, 50];
        double Slope(int k) =>
            (Risk([.. counts.Select((d, j) => j == k ? d + 1e-4 : d)]) - Risk([.. counts.Select((d, j) => j == k ? d - 1e-4 : d)])) / 2e-4;

        var result = Run("method = 'cumulative-risk'; outcome = 'd'; competing = ['other']; by = ['sex']");
        Analysed.Close(Risk(counts), result.Row("cum.competing", "sex=F").Estimate);
        Analysed.Close(Math.Sqrt(counts.Select((d, k) => d * Slope(k) * Slope(k)).Sum()), result.Row("cum.competing", "sex=F").Se);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_competing_outcome_that_seems_to_hold_the_other_is_warned_of()
    {
        var result = Analysed.Table(
            "age,y,d,all\n40-49,1000,10,30\n",
            "strata = ['age']\nperson_years = 'y'\nevents = { d = 'd', all = 'all' }",
            "method = 'cumulative-risk'; outcome = 'd'; competing = 'all'"
        );
        Assert.Contains("If all includes d, the risk is too low", Assert.Single(result.Warnings).Text);
    }

    [Fact]
    public void The_excess_hazard_is_that_of_glm_with_its_link()
    {
        // R: glm(d ~ sex + x, offset = log(y)) with the Poisson family and the link log(mu - e).
        var result = Run("method = 'poisson'; form = 'excess-hazard'; formula = 'd ~ sex + x'");
        var row = result.Row("reg.excess_hazard", "x");
        Assert.Equal("excess_rate_ratio", row.Measure.Id);
        Assert.Equal(1.65509966, row.Estimate!.Value, 1e-6);
        Assert.Equal(0.17572319, row.Se!.Value / row.Estimate.Value, 1e-6);
    }

    [Fact]
    public void A_level_with_no_excess_has_a_ratio_of_0_and_an_upper_limit()
    {
        var result = Analysed.Table(
            Table.Replace("24,10,5", "3,10,5").Replace("30,20,9", "8,20,9"),
            Keys,
            "method = 'poisson'; form = 'excess-hazard'; formula = 'd ~ sex'"
        );
        var row = result.Row("reg.excess_hazard", "sex=M");
        Assert.Equal(0, row.Estimate);
        Assert.InRange(row.Upper!.Value, 0.01, 1);
    }

    [Fact]
    public void A_prediction_of_a_full_model_is_the_cells_own_rate_or_SMR()
    {
        const string Model = "method = 'poisson'; formula = 'd ~ age * sex'; predict = { age = ['50-59'], sex = ['F', 'M'] }";
        var rate = Run(Model).Row("reg.predict", "age=50-59, sex=M");
        Analysed.Close(75, rate.Estimate);
        Analysed.Close(75 * Math.Exp(-Z / Math.Sqrt(30)), rate.Lower);
        Analysed.Close(20 / 6.0, Run(Model + "; offset = 'expected'").Row("reg.predict", "age=50-59, sex=F").Estimate);
    }

    [Fact]
    public void A_curve_is_relative_to_the_chosen_value_and_a_predicted_one_passes_through_the_rows()
    {
        var result = Run("method = 'poisson'; formula = 'd ~ x'; baseline = { x = 3 }; predict = { x = [1, 6] }");
        var ratio = result.Row("reg.poisson", "x").Estimate!.Value;
        Assert.All(Assert.Single(result.Curves).Curve, point => Analysed.Close(Math.Pow(ratio, point.Dose - 3), point.Estimate));
        Analysed.Close(result.Row("reg.predict", "x=6").Upper!.Value, result.Predictions[0].Series[0].Points[^1].Upper);
        Assert.Equal([null, "beyond the range of the data"], result.Rows.Where(row => row.Method.Id == "reg.predict").Select(row => row.Note));
    }

    [Theory]
    [InlineData("method = 'poisson'; formula = 'd ~ x + sex'; predict = { sex = 'F' }", "depends on x too")]
    [InlineData("method = 'poisson'; formula = 'd ~ x'; predict = { x = 1, sex = 'F' }", "has no variable \"sex\"")]
    [InlineData("method = 'poisson'; formula = 'other ~ x'; form = 'excess-hazard'", "no expected counts of other")]
    [InlineData("method = 'cumulative-risk'; to = 75", "do not cover 40 to 75")]
    [InlineData("method = 'cumulative-risk'; over = 'sex'", "is not a band of years")]
    [InlineData("method = 'smr'; per = 100", "excess_rate = true")]
    public void What_cannot_be_given_is_refused(string analysis, string message) =>
        Assert.Contains(message, Assert.Throws<BadStudyException>(() => Run(analysis)).Message);

    private static AnalysisResult Run(string analysis) => Analysed.Table(Table, Keys, analysis);
}
