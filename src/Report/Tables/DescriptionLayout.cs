using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>The description of a cohort as one table: a row for each group, and a column for each figure.</summary>
internal static class DescriptionLayout
{
    private const int MostOutcomes = 3;

    public static DisplayTable Of(AnalysisResult result)
    {
        var words = result.Words;
        var groups = result.Rows.GroupBy(row => row.Levels.Cast<GroupLevel?>().SingleOrDefault()).ToList();
        var outcomes = groups[0].Where(row => row.Outcome.Length > 0).ToList();
        var left = outcomes.OrderByDescending(row => row.Events ?? 0).Skip(MostOutcomes).Select(row => row.Outcome).ToHashSet();
        List<ResultRow[]> Columns(IEnumerable<ResultRow> rows) => InColumns([.. rows.Where(row => !left.Contains(row.Outcome))]);

        var whole = Columns(groups[0]);
        var decimals = whole.ConvertAll(rows => rows is [_, var median, _] ? Math.Max(1, Digits.DecimalsFor(median.Estimate ?? 0, 2)) : 0);
        var caption = "Counts, and medians with quartiles" + (left.Count > 0 ? $"; {Wording.Count(left.Count, "more outcome")} in results.csv" : "");
        return new(
            caption,
            groups.Count > 1 ? ["", ""] : [""],
            whole.ConvertAll(rows => rows[0].Outcome.Length > 0 ? words.OutcomeHeading(rows[0].Outcome) : rows[0].Measure.Title),
            groups.ConvertAll(group => new DisplayRow(
                group.Key is { } level ? [words.Heading(level.Variable), words.Level(level)]
                    : groups.Count > 1 ? ["All", ""]
                    : ["All"],
                [.. Columns(group).Zip(decimals, CellOf)]
            )
            {
                Note = string.Join("; ", Columns(group).SelectMany(rows => rows).Select(row => row.Note).OfType<string>().Distinct())
                    is { Length: > 0 } note
                    ? note
                    : null,
                Source = group.First(),
            })
        )
        {
            Prominence = Prominence.Main,
        };
    }

    // A count stands alone, and quartiles come in threes. Their titles are the user's, and two may be the same.
    private static List<ResultRow[]> InColumns(ResultRow[] rows)
    {
        var columns = new List<ResultRow[]>();
        for (var at = 0; at < rows.Length; at += columns[^1].Length)
        {
            columns.Add(rows[at..(at + (rows[at].Measure.Id.EndsWith("_q1", StringComparison.Ordinal) ? 3 : 1))]);
        }

        return columns;
    }

    private static bool AreYears(ResultRow[] quartiles) =>
        quartiles.Length > 1 && Array.TrueForAll(quartiles, row => Digits.CouldBeYear(row.Estimate));

    private static Cell CellOf(ResultRow[] rows, int decimals) =>
        Array.ConvertAll(rows, row => AreYears(rows) ? Cell.Year(row.Estimate, decimals) : Cell.Of(row.Estimate, decimals)) switch
        {
            [{ Value: null }, ..] => new("-"),
            [var low, var median, var high] => new($"{median.Text} ({low.Text}{(low.Value < 0 ? " to " : "-")}{high.Text})"),
            var cells => cells[0],
        };
}
