using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>Curves of survival or incidence, with their bands, above a table of the numbers at risk.</summary>
internal static class StepPlots
{
    private const double RowHeight = 17;
    private const int LongestLabel = 14;

    public static IEnumerable<Plot> Of(AnalysisResult result, SmallCounts small) =>
        from curves in result.Steps
        from part in curves.Series.Where(series => series.Points.Count > 1).Chunk(Colours.Series.Length)
        select Draw(result, curves with { Series = part }, small);

    private static Plot Draw(AnalysisResult result, StepCurves curves, SmallCounts small)
    {
        var words = result.Words;
        var points = curves.Series.SelectMany(series => series.Points).ToList();
        var times = curves.Ticks is { } ticks
            ? new(ticks[0], ticks[^1], IsLog: false, ticks)
            : PlotAxis.Linear(points.Select(point => point.Time));

        // The band of the last few at risk must not squeeze the rest.
        var top = points.Max(point => point.Estimate);
        var heights = PlotAxis.Linear(
            points.Select(point => Math.Min(point.Limits?.Upper ?? 0, top < 1 ? Math.Min(1, 1.3 * top) : top)).Append(top).Append(0),
            ticks: 5
        );
        var groups = curves.Series.Select(series => string.Join(", ", series.Levels.Select(words.Level).DefaultIfEmpty("All")));
        var labels = PlainText.ShortenedApart([.. groups], LongestLabel);
        var left = 44 + (labels.Max(label => label.Length) * Plot.LetterWidth);
        var chart = new Chart(
            times,
            words.Heading(curves.Scale, curves.IsCalendar ? null : "years"),
            heights,
            curves.Measure.Title,
            leftMargin: left
        ).Grid();
        foreach (var (k, series) in curves.Series.Index())
        {
            var drawn = Thinned(chart, series.Points);
            var upper = Stairs(drawn, point => point.Limits?.Upper ?? point.Estimate);
            chart.Area([.. upper, .. Enumerable.Reverse(Stairs(drawn, point => point.Limits?.Lower ?? point.Estimate))], Colours.Series[k]);
            chart.Line(Stairs(drawn, point => point.Estimate), Colours.Series[k]);
            AtRisk(chart, times, series, labels[k], k, small);
        }

        var by = words.Series(curves.Series[0].Levels.Select(level => level.Variable));
        chart.Svg.Add($"<text y='{Chart.Height + 12}' font-size='12' fill='{Colours.Muted}'>At risk{(by.Length > 0 ? ", by " : "")}{by}</text>");
        var caption =
            $"Each curve has its {Digits.Percent(result.Confidence)} band."
            + (
                small.IsOn
                    ? $" Steps are joined until each holds {Wording.Count(small.Below, "event")}, and numbers at risk that would show fewer are left out."
                    : ""
            );
        return chart.ToPlot(
            $"{result.Name}-{curves.Measure.Id}-{curves.Outcome}",
            $"{curves.Measure.Title}: {words.Outcome(curves.Outcome)}",
            caption
        ) with
        {
            Height = Chart.Height + 20 + (RowHeight * labels.Count),
        };
    }

    private static void AtRisk(Chart chart, PlotAxis times, StepSeries series, string label, int row, SmallCounts small)
    {
        var y = Chart.Height + 12 + (RowHeight * (row + 1));
        chart.Svg.Add($"<path d='M0 {y - 4}h12' stroke='{Colours.Series[row]}' stroke-width='3'/><text x='16' y='{y}' font-size='12'>{label}</text>");
        foreach (var time in times.Ticks)
        {
            var count = series.AtRisk(time);
            var text =
                small.Hides(count) ? "-"
                : count < 100_000 ? Wording.Fixed(count)
                : Digits.Compact(Math.Round(count / 1e3) * 1e3);
            chart.Svg.Add($"<text x='{chart.X(time)}' y='{y}' text-anchor='middle' font-size='12'>{text}</text>");
        }
    }

    // The last point in each half unit of the drawing, so that the file stays small whatever the number of events.
    private static List<StepPoint> Thinned(Chart chart, IReadOnlyList<StepPoint> points) =>
        [.. points.Where((point, k) => k == 0 || k == points.Count - 1 || (int)(2 * chart.X(point.Time)) != (int)(2 * chart.X(points[k + 1].Time)))];

    private static List<Point> Stairs(List<StepPoint> points, Func<StepPoint, double> height) =>
        [.. points.SelectMany((point, k) => new Point[] { new(point.Time, height(points[Math.Max(0, k - 1)])), new(point.Time, height(point)) })];
}
