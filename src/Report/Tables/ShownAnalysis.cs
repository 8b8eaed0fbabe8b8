using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>An analysis as the report and the terminal show it: laid out, and without the rows of single persons.</summary>
/// <param name="Result">The analysis, less those rows.</param>
/// <param name="Tables">Its layout.</param>
/// <param name="Omission">A sentence on what was left out, if anything was.</param>
internal sealed record ShownAnalysis(AnalysisResult Result, IReadOnlyList<DisplayTable> Tables, string? Omission)
{
    /// <summary>Past this, a table is for a program to read.</summary>
    public const int MostRows = 1500;

    /// <param name="content">The run.</param>
    /// <param name="whole">Lays out every field, as a workbook wants.</param>
    public static List<ShownAnalysis> Of(ReportContent content, bool whole = false) =>
        [.. content.Results.Select(result => Of(result, content.IdVariables, whole))];

    private static ShownAnalysis Of(AnalysisResult result, IReadOnlyList<string> ids, bool whole)
    {
        if (ids.Count == 0)
        {
            return new(result, new ResultLayout(result, whole).Tables(), null);
        }

        // A note may name a stratum or a cell, and so may the term of a lag scan.
        var rows = result.Rows.Where(row => !row.Levels.Any(level => ids.Contains(level.Variable))).ToList();
        var omitted = result.Rows.Count - rows.Count;
        var kept = result with
        {
            Rows = rows.ConvertAll(row => row with { Notes = [] }),
            Residuals = [],
            Predictions = omitted == 0 ? result.Predictions : [],
            Steps = omitted == 0 ? result.Steps : [],
            LagProfiles = omitted == 0 ? result.LagProfiles : [],
        };
        string?[] omissions =
        [
            omitted > 0
                ? $"Figures by {Wording.Series(ids)} would show single persons, and are in results.csv only ({Wording.Count(omitted, "row")})."
                : null,
            rows.Exists(row => row.Notes.Count > 0) ? "The notes on these figures could name persons: read them in results.csv." : null,
        ];
        return new(kept, new ResultLayout(kept, whole).Tables(), string.Join(' ', omissions.OfType<string>()) is { Length: > 0 } text ? text : null);
    }
}
