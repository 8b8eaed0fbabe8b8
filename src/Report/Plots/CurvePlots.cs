using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>A model along one of its numbers: the rate or SMR that it predicts, and the ratio to one value.</summary>
internal static class CurvePlots
{
    public static IEnumerable<Plot> Of(AnalysisResult result, SmallCounts small) =>
        [
            .. from curves in result.Predictions
            from part in curves.Series.Chunk(Colours.Series.Length)
            select Predicted(result, curves with { Series = part }),
            .. result.Curves.Where(curve => curve.Curve.Count > 1).Select(curve => Relative(result, curve, small)),
        ];

    private static Plot Predicted(AnalysisResult result, PredictedCurves curves)
    {
        var words = result.Words;
        var measure = words.Suiting(curves.Outcome, curves.Measure);
        var points = curves.Series.SelectMany(series => series.Points).ToList();
        var (least, most) = (points.Min(point => point.Estimate), points.Max(point => point.Estimate));
        var heights =
            measure.IsRatio || most > 20 * least
                ? PlotAxis.Log(
                    points
                        .SelectMany(point => WhiskerOf(point).Values)
                        .Select(value => Math.Clamp(value, least / 2, most * 2))
                        .Concat(measure.IsRatio ? [1] : [])
                )
                : PlotAxis.Linear(Whisker.Cropped(points.ConvertAll(WhiskerOf)).Append(0));
        var chart = new Chart(
            Along(points),
            words.Heading(curves.Number),
            heights,
            measure.WithUnit(result.Per) + (heights.IsLog ? " (log scale)" : "")
        ).Grid();
        chart.Reference(measure.NoEffect ?? double.NaN);
        var labels = PlainText.ShortenedApart([.. curves.Series.Select(series => string.Join(", ", series.Levels.Select(words.Phrase)))], 54);
        foreach (var (k, series) in curves.Series.Index())
        {
            Draw(chart, series.Points, Colours.Series[k]);
            var label = labels[k];
            var y = Chart.Height + 12 + (17 * k);
            _ =
                label.Length == 0
                    ? chart.Svg
                    : chart.Svg.Add(
                        $"<path d='M0 {y - 4}h12' stroke='{Colours.Series[k]}' stroke-width='3'/><text x='16' y='{y}' font-size='12'>{label}</text>"
                    );
        }

        var title = $"{measure.Title} of {words.Outcome(curves.Outcome)} by {words.Variable(curves.Number)}";
        var caption = $"What the model predicts, with its {Digits.Percent(result.Confidence)} band. Any factor that is not named is at its baseline.";
        return chart.ToPlot($"{result.Name}-predicted-{curves.Outcome}", title, caption) with
        {
            Height = Chart.Height + (curves.Series[0].Levels.Count == 0 ? 0 : (17 * curves.Series.Count) + 4),
        };
    }

    private static Plot Relative(AnalysisResult result, DoseResponse fit, SmallCounts small)
    {
        var words = result.Words;
        var categories = fit.Categories.Where(point => point.Events is not { } events || !small.Hides(events)).ToList();
        var measure = words.Suiting(fit.Outcome, fit.Measure);
        var points = fit.Curve.Concat(categories).ToList();
        var value = Math.Round(fit.Reference, Math.Max(1, Digits.DecimalsFor(fit.Reference, 3)));
        var (name, heading) = fit.IsExpression ? (words.Term(fit.Dose), words.Term(fit.Dose)) : (words.Variable(fit.Dose), words.Heading(fit.Dose));
        var reference = $"relative to {name} {Wording.Number(value)}{(words.Unit(fit.Dose) is { } unit ? $" {unit}" : "")}";

        // On a linear axis a linear excess is a straight line. Wide limits may leave it.
        var values = Whisker.Cropped(points.ConvertAll(WhiskerOf)).ToList();
        var (least, most) = (fit.Curve.Min(point => point.Estimate), fit.Curve.Max(point => point.Estimate));
        var heights =
            !fit.IsDose && measure.IsRatio && least > 0
                ? PlotAxis.Log(values.Select(height => Math.Max(height, least / 2)).Append(most))
                : PlotAxis.Linear(values.Append(0));
        var chart = new Chart(
            Along(points),
            heading,
            heights,
            measure.WithUnit(result.Per) + (heights.IsLog ? " (log scale)" : "")
        ).Grid();
        chart.Reference(measure.NoEffect ?? 0);
        Draw(chart, fit.Curve, Colours.Blue);
        foreach (var point in categories)
        {
            chart.Add(point.Dose, WhiskerOf(point), Colours.Ink);
        }

        var caption =
            $"The fitted curve, {reference}{(fit.Curve.Any(HasLimits) ? $", with its {Digits.Percent(result.Confidence)} band" : "")}."
            + (fit.Conditions.Count > 0 ? $" It holds at {Wording.Series(fit.Conditions)}." : "")
            + (fit.IsOfOneTerm ? " It is this spline's own part, with every other term held fixed." : "")
            + (categories.Count > 0 ? " The points are the bands' own estimates at their means, with the lowest set on the curve." : "")
            + (categories.Count < fit.Categories.Count ? " Categories with few events are left out." : "");
        var title = $"{(fit.IsDose ? "Dose-response" : measure.Title)}: {words.Outcome(fit.Outcome)}, {reference}";
        return chart.ToPlot($"{result.Name}-dose-response-{fit.Outcome}", title, caption);
    }

    private static bool HasLimits(DosePoint point) => point.Lower is not null || point.Upper is not null;

    private static Whisker WhiskerOf(DosePoint point) => new(point.Estimate, point.Lower, point.Upper);

    private static PlotAxis Along(List<DosePoint> points)
    {
        var axis = PlotAxis.Linear(points.Select(point => point.Dose), ticks: 7);
        var end = Math.Min(axis.Max, points.Max(point => point.Dose) + ((axis.Max - axis.Min) / 50));
        return axis with { Max = end, Ticks = [.. axis.Ticks.Where(tick => tick <= end)] };
    }

    private static void Draw(Chart chart, IReadOnlyList<DosePoint> curve, string colour)
    {
        var banded = curve.Where(HasLimits).ToList();
        chart.Area(
            [
                .. banded.Select(point => new Point(point.Dose, point.Upper ?? double.PositiveInfinity)),
                .. Enumerable.Reverse(banded).Select(point => new Point(point.Dose, point.Lower ?? double.NegativeInfinity)),
            ],
            colour
        );
        chart.Line([.. curve.Select(point => new Point(point.Dose, point.Estimate))], colour);
    }
}
