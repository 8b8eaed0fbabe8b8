using System.Globalization;
using AtRisk.Analyze;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>Conditions on moving values, with ties at their thresholds and missing values. The figures are from conditions/make.R.</summary>
public sealed class ConditionsOnRecordsTests
{
    private static readonly Lazy<IReadOnlyList<AnalysisResult>> Results = new(() =>
        Runner.Run(StudyPlan.Load(File("study.toml"), []), new()).Results
    );

    [Fact]
    public void Estimates_and_their_errors_are_those_of_R() =>
        Assert.All(Atrisk.ReadCsv(File("expected.csv")).GroupBy(row => row["analysis"]), analysis =>
        {
            foreach (var (wanted, row) in analysis.Zip(Result(analysis.Key).Rows))
            {
                Assert.Equal(1, row.Estimate!.Value / Number(wanted["estimate"]), 1e-6);
                Assert.Equal(1, wanted["se"].Length == 0 ? 1 : row.Se!.Value / Number(wanted["se"]), 1e-6);
            }
        });

    [Theory]
    [InlineData("steps", "no value of sex")]
    [InlineData("window", "no value of bmi")]
    [InlineData("optional", "no value of bmi or packs")]
    [InlineData("segments", "no value of packs")]
    public void What_is_left_out_is_warned_of(string analysis, string words) =>
        Assert.Contains(Result(analysis).Warnings, warning => warning.Text.Contains(words));

    [Theory]
    [InlineData("none_so_old")]
    [InlineData("none_within")]
    public void A_condition_without_events_has_a_ratio_of_0_and_an_upper_limit(string analysis)
    {
        var row = Result(analysis).Rows[1];
        Assert.Equal(0, row.Estimate);
        Assert.InRange(row.Upper!.Value, 0.1, 1e4);
    }

    [Fact]
    public void A_term_that_is_known_in_only_some_risk_sets_of_a_person_is_not_fitted()
    {
        Assert.Contains("known at some times and not at others", Assert.Single(Result("unsteady").Rows).Note);
        Assert.StartsWith("not fitted", Assert.Single(Result("unsteady_within").Rows).Note, StringComparison.Ordinal);
    }

    private static AnalysisResult Result(string name) => Results.Value.Single(result => result.Name == name);

    private static string File(string name) => Checkout.PathOf($"tests/Pipeline.Tests/Records/conditions/{name}");

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
