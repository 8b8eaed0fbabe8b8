using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Cohort;

namespace AtRisk.Pipeline;

/// <summary>The columns of the results, of an analysis's further tables, and of <c>rejects.csv</c>.</summary>
internal static class ResultColumns
{
    public static IReadOnlyList<FlatColumn> Of(IReadOnlyList<AnalysisResult> results)
    {
        var rows = results.SelectMany(result => result.Rows).ToArray();
        return
        [
            new FlatColumn.Text("analysis", [.. results.SelectMany(result => result.Rows.Select(_ => result.Name))]),
            Text("outcome", row => row.Outcome),
            Text("group", row => row.Group),
            Text("measure", row => row.Measure.Id),
            Text("method", row => row.Method.Id),
            new FlatColumn.Counts("events", Array.ConvertAll(rows, row => row.Events ?? FlatColumn.Counts.None)),
            Numbers("person_years", row => row.PersonYears),
            Numbers("expected", row => row.Expected),
            Numbers("estimate", row => row.Estimate),
            Numbers("se", row => row.Se),
            Numbers("lower", row => row.Lower),
            Numbers("upper", row => row.Upper),
            Numbers("statistic", row => row.Statistic),
            Numbers("df", row => row.Df),
            Numbers("p_value", row => row.PValue),
            Text("note", row => row.Note),
            new FlatColumn.Counts("persons", Array.ConvertAll(rows, row => row.Persons ?? FlatColumn.Counts.None)),
        ];

        // CSV cannot tell empty text from none, so Parquet does not either.
        FlatColumn Text(string name, Func<ResultRow, string?> value) =>
            new FlatColumn.Text(name, Array.ConvertAll(rows, row => value(row) is { Length: > 0 } text ? text : null));

        FlatColumn Numbers(string name, Func<ResultRow, double?> value) =>
            new FlatColumn.Numbers(name, Array.ConvertAll(rows, row => value(row) ?? double.NaN));
    }

    public static IReadOnlyList<FlatColumn> Of(DetailTable table) =>
        [
            .. table.Columns.Select(
                FlatColumn (column) =>
                    column.Text is { } text ? new FlatColumn.Text(column.Name, text) : new FlatColumn.Numbers(column.Name, [.. column.Numbers!])
            ),
        ];

    public static IReadOnlyList<FlatColumn> Of(IReadOnlyList<Reject> rejects) =>
        [
            new FlatColumn.Text("file", [.. rejects.Select(reject => reject.File)]),
            new FlatColumn.Counts("line", [.. rejects.Select(reject => reject.Problem.Place.Line)]),
            new FlatColumn.Text("id", [.. rejects.Select(reject => reject.Problem.Id)]),
            new FlatColumn.Text("column", [.. rejects.Select(reject => reject.Problem.Column)]),
            new FlatColumn.Text("reason", [.. rejects.Select(reject => reject.Problem.Reason)]),
        ];
}
