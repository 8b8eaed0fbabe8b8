namespace AtRisk.Report;

/// <summary>One person's follow-up, in calendar years (1972.2) and years of age.</summary>
/// <param name="Title">A heading, such as "Person 1042".</param>
/// <param name="Segments">In order of time. Gaps between them are left blank.</param>
/// <param name="Events">The person's events.</param>
/// <param name="YearBreaks">The breaks of the calendar scale; empty when the study has none.</param>
/// <param name="AgeBreaks">The breaks of the other scale; empty when the study has none.</param>
internal sealed record LifeLine(
    string Title,
    IReadOnlyList<LifeSegment> Segments,
    IReadOnlyList<LifeEvent> Events,
    IReadOnlyList<double> YearBreaks,
    IReadOnlyList<double> AgeBreaks
)
{
    public string YearTitle { get; init; } = "Calendar year";

    /// <summary>Another name when there is no date of birth, such as "Years since entry".</summary>
    public string AgeTitle { get; init; } = "Age";
}

/// <summary>A stretch in one cell, and why it ends: "age reaches 50", "exit".</summary>
internal sealed record LifeSegment(double FromYear, double FromAge, double ToYear, double ToAge, string Reason)
{
    /// <summary>It lies beyond the breaks or the window, and so is not in the table.</summary>
    public bool Outside { get; init; }
}

internal sealed record LifeEvent(double Year, double Age, string Outcome);

/// <summary>One life line on its Lexis diagram, with the reason for each cut.</summary>
internal static class LifeLinePlot
{
    private const double Width = 760;
    private const double Height = 540;
    private const double LabelsWidth = 270;
    private const double LineHeight = 15;

    /// <summary>The text of an SVG file.</summary>
    public static string Svg(LifeLine life)
    {
        List<Point> ends =
        [
            .. life.Segments.SelectMany(segment => new Point[] { new(segment.FromYear, segment.FromAge), new(segment.ToYear, segment.ToAge) }),
            .. life.Events.Select(happened => new Point(happened.Year, happened.Age)),
        ];
        var years = Around([.. ends.Select(end => end.X)], life.YearBreaks);
        var ages = Around([.. ends.Select(end => end.Y)], life.AgeBreaks);
        var labels = Labels(life);
        var height = Math.Max(Height, (labels.Count * LineHeight) + 80);
        var chart = new Chart(years, life.YearTitle, ages, life.AgeTitle, Width, height, LabelsWidth).Grid(vertical: true);
        DrawLabels(chart, labels);
        foreach (var segment in life.Segments)
        {
            chart
                .Svg.Add($"<path d='M{chart.X(segment.FromYear)} {chart.Y(segment.FromAge)}L{chart.X(segment.ToYear)} {chart.Y(segment.ToAge)}' ")
                .Add(
                    $"stroke='{(segment.Outside ? Colours.Rule : Colours.Blue)}' stroke-width='3' stroke-dasharray='{(segment.Outside ? "3 3" : "none")}'/>"
                );
        }

        foreach (var label in labels.OrderBy(label => label.IsEvent))
        {
            var x = chart.X(label.At.X);
            var y = chart.Y(label.At.Y);
            _ = label.IsEvent
                ? chart.Svg.Add($"<path d='M{x} {y - 7}l7 7l-7 7l-7 -7z' fill='{Colours.Vermilion}'/>")
                : chart.Svg.Add($"<circle cx='{x}' cy='{y}' r='3.2' fill='#fff' stroke='{Colours.Ink}' stroke-width='1.3'/>");
        }

        const string Caption = "A circle is a cut and a diamond an event. Dashed follow-up lies outside the table.";
        chart.Svg.Add($"<text y='{height + 16}' font-size='12' fill='{Colours.Muted}'>{Caption}</text>");
        return new Plot("life-line", life.Title, Caption, Width, height + 20, chart.Svg).File();
    }

    // The diagram reaches to the breaks either side of the line, where those are near.
    private static PlotAxis Around(List<double> values, IReadOnlyList<double> breaks)
    {
        var round = PlotAxis.Linear(values);
        var reach = round.Max - round.Min;
        var min = breaks.LastOrDefault(at => values.All(value => at <= value) && at >= round.Min - reach, round.Min);
        var max = breaks.FirstOrDefault(at => values.All(value => at >= value) && at > min && at <= round.Max + reach, round.Max);
        List<double> ticks = [.. breaks.Where(at => at >= min && at <= max).Select(at => Math.Round(at, 2))];
        return ticks.Count < 2 ? PlotAxis.Linear([min, max]) : new(min, max, IsLog: false, ticks);
    }

    private static List<Label> Labels(LifeLine life)
    {
        List<Label> labels = [];
        LifeSegment? before = null;
        foreach (var segment in life.Segments)
        {
            if (before is null || segment.FromYear > before.ToYear + 1e-6)
            {
                labels.Add(new(new(segment.FromYear, segment.FromAge), "entry", IsEvent: false));
            }

            labels.Add(new(new(segment.ToYear, segment.ToAge), segment.Reason, IsEvent: false));
            before = segment;
        }

        labels.AddRange(life.Events.Select(happened => new Label(new(happened.Year, happened.Age), $"event: {happened.Outcome}", IsEvent: true)));
        return [.. labels.OrderBy(label => label.At.X)];
    }

    // Each label stands level with its point, unless that would crowd its neighbours.
    private static void DrawLabels(Chart chart, List<Label> labels)
    {
        var levels = new double[labels.Count];
        for (var k = 0; k < labels.Count; k++)
        {
            var highest = 20 + ((labels.Count - 1 - k) * LineHeight);
            levels[k] = Math.Max(highest, Math.Min(chart.Y(labels[k].At.Y), k == 0 ? chart.Bottom : levels[k - 1] - LineHeight));
            var x = chart.X(labels[k].At.X);
            var y = chart.Y(labels[k].At.Y);
            chart
                .Svg.Add(
                    $"<path d='M{x} {y}H{chart.Right}L{chart.Right + 22} {levels[k]}' fill='none' stroke='{Colours.Rule}' stroke-dasharray='1 3'/>"
                )
                .Add($"<text x='{chart.Right + 26}' y='{levels[k] + 4}' font-size='12' font-weight='{(labels[k].IsEvent ? "bold" : "normal")}'>")
                .Add($"{PlainText.Shortened(labels[k].Text, 38)}</text>");
        }
    }

    private sealed record Label(Point At, string Text, bool IsEvent);
}
