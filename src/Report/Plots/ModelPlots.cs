using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>The plots of an analysis: its curves, the lag scan and residuals.</summary>
internal static class ModelPlots
{
    public static List<Plot> Of(AnalysisResult result, SmallCounts small)
    {
        List<Plot> plots = [.. StepPlots.Of(result, small), .. CurvePlots.Of(result, small)];
        foreach (var profile in result.LagProfiles.Where(profile => profile.Points.Any(point => point.Estimate is not null)))
        {
            plots.Add(LagEstimates(result, profile));
        }

        // The terms of one model share its fit.
        foreach (
            var profile in result
                .LagProfiles.Where(profile => profile.Points.Any(point => point.LogLikelihood is not null))
                .DistinctBy(profile => profile.Outcome)
        )
        {
            plots.Add(LagFit(result, profile));
        }

        // A fitted count and its residual give the cell's own count.
        plots.AddRange(
            result.Residuals.Where(residuals => !small.IsOn && residuals.Fitted.Count > 0).Select(residuals => Residuals(result, residuals))
        );
        return plots;
    }

    private static Plot LagEstimates(AnalysisResult result, LagProfile profile)
    {
        var measure = result.Words.Suiting(profile.Outcome, profile.Measure);
        var fitted = profile.Points.Where(point => point.Estimate is not null).ToList();
        List<Whisker> whiskers = [.. fitted.Select(point => new Whisker(point.Estimate!.Value, point.Lower, point.Upper))];
        var axis = measure.IsRatio
            ? PlotAxis.Log(whiskers.SelectMany(whisker => whisker.Values).Append(1))
            : PlotAxis.Linear(Whisker.Cropped(whiskers).Append(0));
        var chart = new Chart(
            Lags(profile),
            LagTitle(result, profile),
            axis,
            measure.WithUnit(result.Per) + (axis.IsLog ? " (log scale)" : "")
        ).Grid();
        chart.Reference(measure.NoEffect ?? 0);
        for (var k = 0; k < fitted.Count; k++)
        {
            chart.Add(fitted[k].Lag, whiskers[k], Colours.Blue);
        }

        var caption =
            $"The estimate with its {Digits.Percent(result.Confidence)} limits at each lag."
            + (fitted.Count < profile.Points.Count ? " A lag with no point has no estimate." : "");
        return chart.ToPlot(
            $"{result.Name}-lag-scan-{profile.Outcome}",
            $"Lag scan: {result.Words.Outcome(profile.Outcome)} by {result.Words.Term(profile.Term, profile.Levels)}",
            caption
        );
    }

    private static Plot LagFit(AnalysisResult result, LagProfile profile)
    {
        var best = profile.Points.Max(point => point.LogLikelihood)!.Value;
        List<Point> points =
        [
            .. profile
                .Points.Where(point => point.LogLikelihood is not null)
                .OrderBy(point => point.Lag)
                .Select(point => new Point(point.Lag, 2 * (best - point.LogLikelihood!.Value))),
        ];
        var bound = Math.Pow(new Confidence(result.Confidence).Z, 2);
        var chart = new Chart(
            Lags(profile),
            LagTitle(result, profile),
            PlotAxis.Linear(points.Select(point => point.Y).Append(bound)),
            "Deviance above that of the best lag"
        ).Grid();
        chart.Reference(bound);
        chart.Line(points, Colours.Blue);
        foreach (var point in points)
        {
            chart.Svg.Add($"<circle cx='{chart.X(point.X)}' cy='{chart.Y(point.Y)}' r='3.6' fill='{Colours.Blue}'/>");
        }

        return chart.ToPlot(
            $"{result.Name}-lag-fit-{profile.Outcome}",
            $"Lag scan: fit of the model for {result.Words.Outcome(profile.Outcome)}",
            $"Lower is better. Lags under the dashed line, at {Wording.Fixed(bound, 2)}, cannot be told from the best at the {Digits.Percent(result.Confidence)} level if the counts are Poisson."
        );
    }

    private static Plot Residuals(AnalysisResult result, Residuals residuals)
    {
        var most = residuals.Fitted.Max();
        var floor = Math.Max(most / 1e6, 1e-12);
        var reach = Math.Max(2, residuals.Deviance.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max());
        var fitted = PlotAxis.Log(residuals.Fitted.Select(count => Math.Max(count, floor)));
        var chart = new Chart(fitted, "Fitted count (log scale)", PlotAxis.Linear([-reach, reach], ticks: 8), "Deviance residual").Grid();
        chart.Reference(0);

        // Points are put on a coarse grid, each place once, so that the file stays small whatever the number of cells.
        const int Step = 3;
        var taken = new HashSet<int>();
        chart.Svg.Add(
            $"<path stroke='{Colours.Blue}' stroke-opacity='0.65' stroke-width='{(residuals.Fitted.Count > 200 ? 3.5 : 6)}' stroke-linecap='round' d='"
        );
        for (var cell = 0; cell < residuals.Fitted.Count; cell++)
        {
            var x = (int)Math.Round(chart.X(residuals.Fitted[cell]) / Step);
            var y = (int)Math.Round(chart.Y(residuals.Deviance[cell]) / Step);
            if (!double.IsNaN(residuals.Deviance[cell] + residuals.Fitted[cell]) && taken.Add((x << 12) + y))
            {
                chart.Svg.Add($"M{x * Step} {y * Step}h0");
            }
        }

        chart.Svg.Add($"'/>");
        return chart.ToPlot(
            $"{result.Name}-residuals-{residuals.Outcome}",
            $"Residuals of the model for {result.Words.Outcome(residuals.Outcome)}",
            $"{Wording.Count(residuals.Fitted.Count, "cell")}. Where fitted counts are small the points fall on curves, one for each observed count: that is not a lack of fit."
        );
    }

    // Room at both ends, so that no point sits on the edge.
    private static PlotAxis Lags(LagProfile profile)
    {
        var axis = PlotAxis.Linear(profile.Points.Select(point => point.Lag));
        var room = (axis.Max - axis.Min) / 20;
        return axis with { Min = axis.Min - room, Max = axis.Max + room };
    }

    private static string LagTitle(AnalysisResult result, LagProfile profile) => $"Lag of {result.Words.Variable(profile.Exposure)} (years)";
}
