namespace AtRisk.Report;

/// <summary>A pair of axes, and marks placed on them by value.</summary>
internal sealed class Chart
{
    /// <summary>Narrow enough that its text can be read on a phone.</summary>
    public const double Width = 440;

    public const double Height = 300;

    private const double Top = 30;

    private readonly PlotAxis x;
    private readonly PlotAxis y;

    public Chart(
        PlotAxis x,
        string xTitle,
        PlotAxis y,
        string yTitle,
        double width = Width,
        double height = Height,
        double rightMargin = 20,
        double leftMargin = 0
    )
    {
        this.x = x;
        this.y = y;
        Left = Math.Max(leftMargin, 16 + (y.Ticks.Count == 0 ? 0 : y.Ticks.Max(tick => y.Label(tick).Length) * Plot.LetterWidth));
        Right = width - rightMargin;
        Bottom = height - 50;
        var letters = (int)((Right - Left) / Plot.LetterWidth);
        Svg.Add($"<text y='14' fill='{Colours.Muted}'>{PlainText.Shortened(yTitle, letters)}</text>");
        Svg.Add(
            $"<text x='{(Left + Right) / 2}' y='{height - 6}' text-anchor='middle' fill='{Colours.Muted}'>{PlainText.Shortened(xTitle, letters)}</text>"
        );
    }

    public Markup Svg { get; } = new();

    public double Left { get; }

    public double Right { get; }

    public double Bottom { get; }

    public double X(double value) => Left + (x.Share(value) * (Right - Left));

    public double Y(double value) => Bottom - (y.Share(value) * (Bottom - Top));

    /// <summary>Draws a line at each tick of y, and of x if asked, and labels as many ticks as there is room for.</summary>
    public Chart Grid(bool vertical = false)
    {
        Svg.Add($"<path stroke='{Colours.Grid}' d='");
        foreach (var tick in y.Ticks)
        {
            Svg.Add($"M{Left} {Y(tick)}H{Right}");
        }

        foreach (var tick in x.Ticks)
        {
            Svg.Add($"M{X(tick)} {(vertical ? Top : Bottom)}V{Bottom + 5}");
        }

        Svg.Add($"'/><path stroke='{Colours.Rule}' d='M{Left} {Bottom}H{Right}'/>");
        TickLabels.Beside(Svg, Left - 8, [.. y.Ticks.Select(tick => new TickLabel(Y(tick), y.Label(tick)))]);
        TickLabels.Below(Svg, Bottom + 23, [.. x.Ticks.Select(tick => new TickLabel(X(tick), x.Label(tick)))]);
        return this;
    }

    /// <summary>A dashed line at the value of y that means no effect.</summary>
    public void Reference(double value)
    {
        if (y.Holds(value))
        {
            Svg.Add($"<path d='M{Left} {Y(value)}H{Right}' stroke='{Colours.Rule}' stroke-dasharray='4 3'/>");
        }
    }

    /// <summary>Joins points. The line stops where it leaves the chart, rather than running along the edge.</summary>
    public void Line(IReadOnlyList<Point> points, string colour, double width = 2)
    {
        Svg.Add($"<path fill='none' stroke='{colour}' stroke-width='{width}' stroke-linejoin='round' d='");
        for (var k = 0; k < points.Count; k++)
        {
            if (y.Holds(points[k].Y))
            {
                Svg.Add($"{(k > 0 && y.Holds(points[k - 1].Y) ? "L" : "M")}{X(points[k].X)} {Y(points[k].Y)}");
            }
        }

        Svg.Add($"'/>");
    }

    /// <summary>Tints an outline, up to the edges of the chart.</summary>
    public void Area(IEnumerable<Point> outline, string colour)
    {
        Svg.Add($"<polygon fill='{colour}' fill-opacity='0.16' points='");
        foreach (var point in outline)
        {
            Svg.Add($"{X(point.X)},{Y(point.Y)} ");
        }

        Svg.Add($"'/>");
    }

    public void Add(double at, Whisker whisker, string colour)
    {
        Svg.Add($"<g transform='translate({X(at)} {Bottom}) rotate(-90)'>");
        whisker.Draw(Svg, y, Bottom - Top, colour);
        Svg.Add($"</g>");
    }

    public Plot ToPlot(string name, string title, string caption) => new(name, title, caption, Width, Height, Svg);
}

/// <summary>A point by its values.</summary>
internal sealed record Point(double X, double Y);
