using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>
/// A figure at the top of the report. It is an analysis's overall figure, or one that the study names. Nothing is picked
/// for its place in a table, its size or its p-value.
/// </summary>
/// <param name="Figure">The estimate.</param>
/// <param name="Limits">Its interval in words.</param>
/// <param name="Subject">What it is an estimate of.</param>
internal sealed record Finding(string Figure, string Limits, string Subject)
{
    private const int MostOutcomes = 3;

    public static IEnumerable<Finding> Of(ShownAnalysis analysis)
    {
        var result = analysis.Result;
        var shown = analysis
            .Tables.Where(table => table is { Measure: not null, EstimateColumn: >= 0 })
            .SelectMany(table => table.Rows.Select(row => (Table: table, Row: row)))
            .ToList();
        var picked = result.Findings?.SelectMany(group => shown.Where(one => one.Row.Source!.IsNamedBy(group)))
            ?? shown.Where(one => one.Table.Prominence == Prominence.Main && one.Row.Source is { Levels: [], Term: null, Lag: null });

        // Of several figures for one group the chief comes first, and of several methods the recommended.
        foreach (var group in picked.DistinctBy(one => one.Row.Source!, ResultRow.ByGroup).GroupBy(one => one.Row.Source!.Group))
        {
            var table = group.First().Table;
            var findings =
                group.Count() <= MostOutcomes ? group.Select(one => OfOne(one.Table, one.Row, result))
                : table.Measure!.NoEffect is { } none ? [OfMany(table, [.. group.Select(one => one.Row.Source!)], none, result)]
                : [];
            foreach (var finding in findings)
            {
                yield return finding;
            }
        }
    }

    private static Finding OfOne(DisplayTable table, DisplayRow row, AnalysisResult result)
    {
        var source = row.Source!;
        var limits =
            source.Lower is null && source.Upper is null
                ? ""
                : $"{Digits.Percent(result.Confidence)} CI {row.Figures[table.EstimateColumn + 1].Text}";
        var subject = $"{table.Measure!.WithUnit(result.Per)} for {result.Words.Outcome(source.Outcome)}{Place(table, source, result.Words)}";
        var expected = source is { Expected: { } count, Against: null, ReferenceEvents: null } ? $", {Digits.Fixed(count, 1)} expected" : "";
        return source.Estimate is null
            ? new("", "No estimate", $"{subject}: {source.Note}.")
            : new(
                row.Figures[table.EstimateColumn].Text,
                limits,
                subject + (source.Events is { } events ? $"; {Wording.Count(events, "event")}{expected}." : ".")
            );
    }

    // "at dose 15+, against dose 0-<1" or "per unit of dose_mean".
    private static string Place(DisplayTable table, ResultRow row, Vocabulary words)
    {
        if (row.Term is { } term)
        {
            return $", {(term is { PerUnit: true, Numbers: [var number] } && words.Unit(number) is null ? "per unit of " : "")}{words.Subject(row)}";
        }

        var ofModel = table.Rows.Select(other => other.Source!).Where(other => other.IsBaseline).Select(other => (GroupLevel?)other.Levels[0]);
        var baseline = row.Against ?? ofModel.FirstOrDefault(level => row.Levels.Any(own => own.Variable == level?.Variable));
        return row.Group.Length == 0 ? "" : $" at {words.Subject(row)}{(baseline is { } against ? $", against {words.Phrase(against)}" : "")}";
    }

    private static Finding OfMany(DisplayTable table, List<ResultRow> rows, double none, AnalysisResult result)
    {
        var estimated = rows.FindAll(row => row.Estimate is not null);
        return new(
            $"{Wording.Fixed(estimated.Count(row => row.Lower > none))} of {Wording.Fixed(estimated.Count)}",
            $"outcomes with {Digits.Percent(result.Confidence)} limits above {Wording.Number(none)}",
            $"{table.Measure!.Brief}{Place(table, rows[0], result.Words)}. Raised: {Names(row => row.Lower > none)}. Lowered: {Names(row => row.Upper < none)}. "
                + $"By chance alone, up to {Digits.Fixed(estimated.Count * (1 - result.Confidence) / 2, 1)} would be expected on each side."
        );

        string Names(Func<ResultRow, bool> chosen) =>
            estimated.Where(chosen).Select(row => PlainText.Shortened(result.Words.Outcome(row.Outcome), 60)).ToList() is { Count: > 0 } names
                ? Wording.List(names, 3)
                : "none";
    }
}
