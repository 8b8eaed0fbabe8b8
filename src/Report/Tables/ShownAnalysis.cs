using AtRisk.Aggregate;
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

    public static List<ShownAnalysis> Of(ReportContent content)
    {
        List<string> personal =
        [
            .. content.Data.Table.Variables.Where(variable => NamesPersons(variable, content.Data)).Select(variable => variable.Name),
        ];
        return [.. content.Results.Select(result => Of(result, personal))];
    }

    private static ShownAnalysis Of(AnalysisResult result, List<string> personal)
    {
        var kept =
            personal.Count == 0
                ? result
                : result with
                {
                    Rows =
                    [
                        .. result.Rows.Where(row =>
                            !row.Levels.Any(level => personal.Contains(level.Variable))
                        ),
                    ],
                    Residuals = [],
                };
        var omitted = result.Rows.Count - kept.Rows.Count;
        return new(
            kept,
            new ResultLayout(kept).Tables(),
            omitted == 0
                ? null
                : $"Figures by {PlainText.Series(personal)} would show single persons, and are in results.csv only ({Wording.Count(omitted, "row")})."
        );
    }

    // The table does not know its id column. One shows itself by its name, or by having a level for most records.
    private static bool NamesPersons(Variable variable, Tabulation data) =>
        variable is { Kind: VariableKind.Stratum, Bands: null }
        && data.Table.Ticks is not null
        && (
            variable.Name.Equals("id", StringComparison.OrdinalIgnoreCase)
            || (variable.Labels.Count >= 20 && variable.Labels.Count * 2L > data.Ledger.Used)
        );
}
