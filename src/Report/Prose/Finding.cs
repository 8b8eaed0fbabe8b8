using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>
/// The one figure that stands for an analysis at the top of the report. It is chosen by its place, never by its size or
/// p-value: the dose term or the first term of a model at its last level, or else the last group.
/// </summary>
/// <param name="Figure">The estimate.</param>
/// <param name="Limits">Its interval in words.</param>
/// <param name="Subject">What it is an estimate of.</param>
internal sealed record Finding(string Figure, string Limits, string Subject)
{
    public static Finding Of(ShownAnalysis analysis)
    {
        if (analysis.Tables.FirstOrDefault(table => table is { Measure: not null, EstimateColumn: >= 0 }) is not { } main)
        {
            return new("", "No estimate", analysis.Result.Rows.Select(row => row.Note).FirstOrDefault(note => note is not null) ?? "");
        }

        var outcomes = main.Rows.GroupBy(row => row.Source!.Outcome).ToList();
        return outcomes.Count > 3 && main.Measure!.NoEffect is { } none
            ? OfMany(main, [.. outcomes.Select(rows => Overall([.. rows]))], none, analysis.Result.Confidence)
            : OfOne(main, Leading([.. outcomes[0]]), analysis.Result);
    }

    private static DisplayRow Overall(List<DisplayRow> rows) => rows.Find(row => IsOverall(row.Source!)) ?? Leading(rows);

    private static bool IsOverall(ResultRow row) => row is { Levels: [], Term: null, Lag: null };

    private static DisplayRow Leading(List<DisplayRow> rows)
    {
        var grouped = rows.Where(row => !IsOverall(row.Source!)).ToList();
        if (grouped.Count == 0)
        {
            return rows[0];
        }

        var term = grouped.Where(row => TermOf(row.Source!) == TermOf(grouped[0].Source!)).ToList();
        var last = term.FindLast(row => row.Source!.Levels is not [.., { Label: Variable.MissingLabel }]) ?? term[^1];

        // Of several methods for one figure, the recommended comes first.
        return term.Find(row => ResultRow.ByGroup.Equals(row.Source, last.Source))!;

        static string? TermOf(ResultRow row) => row.Term?.Family ?? (row.Levels is [var first, ..] ? first.Variable : null);
    }

    private static Finding OfOne(DisplayTable table, DisplayRow row, AnalysisResult result)
    {
        var source = row.Source!;
        var limits =
            source.Lower is null && source.Upper is null ? "" : $"{Digits.Percent(result.Confidence)} CI {row.Figures[table.EstimateColumn + 1].Text}";
        var subject = $"{table.Measure!.WithUnit(result.Per)} for {source.Outcome}{Place(table, source)}";
        return source.Estimate is null
            ? new("", "No estimate", $"{subject}: {source.Note}.")
            : new(
                row.Figures[table.EstimateColumn].Text,
                limits,
                subject + (source.Events is { } events ? $"; {Wording.Count(events, "event")}." : ".")
            );
    }

    // "at dose [15,Inf), against dose [0,1)" or "per unit of dose_mean".
    private static string Place(DisplayTable table, ResultRow row)
    {
        if (row.Levels.Count == 0 || row.Lag is not null)
        {
            return IsOverall(row) ? "" : $", {(row is { Term.PerUnit: true, Lag: null } ? "per unit of " : "")}{row.Group}";
        }

        var ofModel = table.Rows.Select(other => other.Source!).Where(other => other.IsBaseline).Select(other => (GroupLevel?)other.Levels[0]);
        var baseline = row.Against ?? ofModel.FirstOrDefault(level => level?.Variable == row.Levels[0].Variable);
        var place = row.Term?.Name ?? string.Join(", ", row.Levels.Select(Spaced));
        return $" at {place}{(baseline is { } against ? $", against {Spaced(against)}" : "")}";

        // A space that does not break, so that a variable stays with its level.
        static string Spaced(GroupLevel level) => $"{level.Variable}\u00A0{level.Label}";
    }

    private static Finding OfMany(DisplayTable table, List<DisplayRow> rows, double none, double confidence)
    {
        var estimated = rows.Select(row => row.Source!).Where(row => row.Estimate is not null).ToList();
        var place = estimated.Select(row => Place(table, row)).Distinct().ToList() is [var shared] ? shared : " in each outcome's last group";
        return new(
            $"{Wording.Fixed(estimated.Count(row => row.Lower > none))} of {Wording.Fixed(estimated.Count)}",
            $"outcomes with {Digits.Percent(confidence)} limits above {Wording.Number(none)}",
            $"{table.Measure!.Brief}{place}. Raised: {Names(row => row.Lower > none)}. Lowered: {Names(row => row.Upper < none)}. "
                + $"By chance alone, up to {Digits.Fixed(estimated.Count * (1 - confidence) / 2, 1)} would be expected on each side."
        );

        string Names(Func<ResultRow, bool> chosen) =>
            estimated.Where(chosen).Select(row => PlainText.Shortened(row.Outcome, 60)).ToList() is { Count: > 0 } names
                ? Wording.List(names, 3)
                : "none";
    }
}
