using System.Text;
using AtRisk.Aggregate;
using AtRisk.Report;
using AtRisk.StudyFile;

namespace AtRisk.Pipeline;

/// <summary>The files that a run writes, apart from <c>run.json</c>.</summary>
internal static class RunFiles
{
    public const string Table = "strata.parquet";
    public const string Results = "results.parquet";
    public const string Rejects = "rejects.csv";
    public const string Report = "report.html";

    private const string ResultsCsv = "results.csv";
    private const string Workbook = "results.xlsx";

    /// <summary>The names that are known before any data are read.</summary>
    public static IEnumerable<string> Certain(bool withAnalyses) =>
        withAnalyses ? [.. Certain(false), Results, ResultsCsv, Report] : [Table, "strata.csv", RunRecord.FileName];

    public static bool IsUsual(string name) => Certain(true).Contains(name) || name is Rejects or Workbook || IsLaggedTable(name);

    /// <summary>Whether a file depends on the data and the definition alone, and so stays when the table is reused.</summary>
    public static bool OutlivesAnalyses(string name) =>
        name is Table or Rejects || (IsLaggedTable(name) && name.EndsWith(".parquet", StringComparison.Ordinal));

    public static IEnumerable<(string Name, Action<Stream> Write)> Of(RunOutcome run, OutputPlan plan, CancellationToken cancellation)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { Rejects, ResultsCsv };
        foreach (var ((stem, data), published) in StoredTableWriter.Parts(run.Data).Zip(run.PublishedTables))
        {
            taken.Add(stem + ".csv");
            yield return (stem + ".parquet", stream => StoredTableWriter.Write(stream, data, cancellation));
            yield return (stem + ".csv", stream => CsvWriter.Write(stream, StrataColumns.Of(published), cancellation));
        }

        if (run.Table.Rejects.Count > 0)
        {
            yield return (Rejects, stream => CsvWriter.Write(stream, ResultColumns.Of(run.Table.Rejects), cancellation));
        }

        if (run.Results.Count == 0)
        {
            yield break;
        }

        var results = ResultColumns.Of(run.Results);
        yield return (Report, stream => WriteText(stream, writer => HtmlReport.Write(run.Content, writer)));
        yield return (ResultsCsv, stream => CsvWriter.Write(stream, results, cancellation));
        yield return (Results, stream =>
            ParquetColumns.Write(stream, results, run.Provenance.ToMetadata(Provenance.FormatOf(run.Data.Table)), cancellation)
        );
        foreach (var result in run.Results)
        {
            foreach (var detail in result.Details)
            {
                yield return (Distinct(taken, $"{result.Name}-{detail.Name}", ".csv"), stream =>
                    CsvWriter.Write(stream, ResultColumns.Of(detail), cancellation)
                );
            }
        }

        if (plan.Workbook)
        {
            yield return (Workbook, stream => AtRisk.Report.Workbook.Write(run.Content, stream));
        }

        foreach (var (name, svg) in plan.Plots ? PlotFiles.Of(run.Content) : [])
        {
            var stem = name.EndsWith(".svg", StringComparison.Ordinal) ? name[..^4] : name;
            yield return ("plots/" + Distinct(taken, stem, ".svg"), stream => WriteText(stream, writer => writer.Write(svg)));
        }
    }

    private static bool IsLaggedTable(string name) =>
        name.StartsWith("strata-lag-", StringComparison.Ordinal) && Path.GetExtension(name) is ".csv" or ".parquet";

    private static void WriteText(Stream stream, Action<TextWriter> write)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    }

    // The names of analyses and outcomes are the user's, and may hold anything.
    private static string Distinct(HashSet<string> taken, string stem, string ending)
    {
        const int Longest = 80;
        var safe = string.Concat(stem.Take(Longest).Select((c, k) => char.IsLetterOrDigit(c) || (k > 0 && c is '-' or '.') ? c : '_'));
        var name = safe + ending;
        for (var copy = 2; !taken.Add(name); copy++)
        {
            name = $"{safe}_{Wording.Number(copy)}{ending}";
        }

        return name;
    }
}
