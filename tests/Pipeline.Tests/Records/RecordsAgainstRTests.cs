using System.Globalization;
using AtRisk.Analyze;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>A synthetic cohort with ties, delayed entry, repeated events and moving doses. Its figures are from clinic/make.R.</summary>
public sealed class RecordsAgainstRTests
{
    private static readonly Lazy<IReadOnlyList<AnalysisResult>> Results = new(() =>
        Runner.Run(StudyPlan.Load(Clinic("study.toml"), []), new()).Results
    );

    public static TheoryData<string> Analyses => [.. Expected().Select(row => row["analysis"]).Distinct()];

    public static string Clinic(string name) => Checkout.PathOf($"tests/Pipeline.Tests/Records/clinic/{name}");

    [Theory]
    [MemberData(nameof(Analyses))]
    public void Estimates_variances_and_tests_are_those_of_R(string analysis)
    {
        var result = Results.Value.Single(found => found.Name == analysis);
        foreach (var wanted in Expected().Where(row => row["analysis"] == analysis && row["measure"] != "baseline"))
        {
            var row = Assert.Single(result.Rows, row =>
                row.Group == wanted["group"] && (row.Measure.Id == wanted["measure"] || row.Method.Id == wanted["measure"])
            );
            (string, double?)[] figures =
            [
                ("estimate", row.Estimate),
                ("se", row.Se),
                ("lower", row.Lower),
                ("upper", row.Upper),
                ("statistic", row.Statistic),
            ];
            foreach (var (name, found) in figures.Where(figure => wanted[figure.Item1].Length > 0))
            {
                var value = Number(wanted[name]);
                Assert.True(
                    found == value || Math.Abs((found / value) - 1 ?? 1) < Number(wanted["tolerance"]),
                    $"{row.Measure.Id} {row.Group}: {name} is {found}, not {value}"
                );
            }
        }

        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_baseline_hazard_of_each_stratum_ends_where_basehaz_has_it()
    {
        var columns = Results.Value.Single(found => found.Name == "efron").Details.Single(table => table.Name == "baseline").Columns;
        Assert.Equal(["sex", "followup_value", "events", "cumulative_hazard"], columns.Select(column => column.Name));
        Assert.All(Expected().Where(row => row["measure"] == "baseline"), wanted =>
            Assert.Equal(Number(wanted["estimate"]), columns[3].Numbers![columns[0].Text!.ToList().LastIndexOf(wanted["group"])], 1e-6)
        );
    }

    private static double Number(string text) => text == "Inf" ? double.PositiveInfinity : double.Parse(text, CultureInfo.InvariantCulture);

    private static List<Dictionary<string, string>> Expected() => Atrisk.ReadCsv(Clinic("expected.csv"));
}
