using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Cohort;
using AtRisk.StudyFile;

namespace AtRisk.Tests;

/// <summary>Runs one analysis of a small study, in process.</summary>
internal static class Analysed
{
    public static string Published(string table) => File.ReadAllText(Checkout.PathOf($"tests/Analyze.Tests/Data/tables/{table}.csv"));

    public static AnalysisResult Table(string csv, string table, string analysis, string standard = "") =>
        Study($"[table]\nfile = 'data.csv'\n{table}", csv, analysis, standard);

    public static AnalysisResult Study(string study, string csv, string analysis, string standard = "")
    {
        using var scratch = new Scratch();
        scratch.Write("data.csv", csv);
        scratch.Write("standard.csv", standard);
        var plan = StudyPlan.Load(
            scratch.Write("study.toml", $"{study}\n[analyses.a]\n{analysis.Replace("; ", "\n", StringComparison.Ordinal)}\n"),
            []
        );
        var data = Tabulator.Run(plan, new() { Threads = 1 }).Data;
        var result = plan.AnalysesFor(TableShape.Of(data)).Single().Analysis.Run(new(data));
        Assert.All(result.Rows, row =>
        {
            Assert.True(row.Events is not null || analysis.Contains("poisson") || analysis.Contains("logistic"), row.Group);
            Assert.DoesNotContain(double.NaN, (double?[])[row.Expected, row.Estimate, row.Se, row.Lower, row.Upper, row.Statistic, row.PValue]);
            Assert.True(row is { Estimate: not null } or { PValue: not null } or { Note: not null }, row.ToString());
        });
        return result;
    }

    public static ResultRow Row(this AnalysisResult result, string method, string group = "") =>
        result.Rows.First(row => row.Method.Id == method && row.Group == group);

    public static void Close(double expected, double? actual) => Assert.Equal(expected, actual!.Value, Math.Abs(expected) * 1e-7);
}
