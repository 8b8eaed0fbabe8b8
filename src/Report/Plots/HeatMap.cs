namespace AtRisk.Report;

/// <summary>A figure for each cell of two variables, shaded in classes on a log scale.</summary>
/// <param name="across">The horizontal variable.</param>
/// <param name="up">The vertical variable.</param>
/// <param name="ramp">Colours from light to dark.</param>
internal sealed class HeatMap(Margin across, Margin up, string[] ramp)
{
    /// <summary>A cell with no person-time.</summary>
    public const double Empty = -1;

    /// <summary>A cell whose figure would give away a small count.</summary>
    public const double Withheld = -2;

    private const double Height = 350;
    private const double Top = 26;
    private const double Bottom = Height - 92;
    private const double Right = Chart.Width - 20;
    private const string Grey = "#b9c0c7";

    private readonly double left = 14 + (Math.Max(2, up.Ticks.Max(tick => tick.Label.Length)) * Plot.LetterWidth);

    /// <summary>Whether cells that have room carry their figure.</summary>
    public bool ShowFigures { get; init; }

    /// <summary>Draws the figures, which are in rows of <c>across.Count</c> from the bottom.</summary>
    public Plot Draw(double[] cells, string name, string title, string caption)
    {
        // The lightest class takes all that is under a thousandth of the largest: corners of the diagram hold slivers.
        var most = cells.Max();
        var classes = PlotAxis.Log(cells.Where(value => value > 0).Select(value => Math.Max(value, most / 1000)), ramp.Length + 1).Ticks;
        var svg = new Markup();
        for (var cell = 0; cell < cells.Length; cell++)
        {
            DrawCell(svg, cell % across.Count, cell / across.Count, cells[cell], classes);
        }

        svg.Add($"<path d='M{left} {Top}V{Bottom}H{Right}' fill='none' stroke='{Colours.Rule}'/>")
            .Add($"<text y='13' fill='{Colours.Muted}'>{PlainText.Shortened(up.Heading, 50)}</text>")
            .Add(
                $"<text x='{(left + Right) / 2}' y='{Bottom + 36}' text-anchor='middle' fill='{Colours.Muted}'>{PlainText.Shortened(across.Heading, 40)}</text>"
            );
        TickLabels.Beside(svg, left - 6, [.. up.Ticks.Select(tick => tick with { At = Y(tick.At) })]);
        TickLabels.Below(svg, Bottom + 18, [.. across.Ticks.Select(tick => tick with { At = X(tick.At) })]);
        DrawKey(svg, cells, classes);
        return new(name, title, caption, Chart.Width, Height, svg);
    }

    private double X(double share) => left + (share * (Right - left));

    private static double Y(double share) => Bottom - (share * (Bottom - Top));

    private int Shade(int rank, int classes) => classes == 1 ? ramp.Length / 2 : rank * (ramp.Length - 1) / (classes - 1);

    private void DrawCell(Markup svg, int column, int row, double value, IReadOnlyList<double> classes)
    {
        if (value == Empty)
        {
            return;
        }

        var x = X(across.Edge(column));
        var y = Y(up.Edge(row + 1));
        var width = X(across.Edge(column + 1)) - x;
        var height = Y(up.Edge(row)) - y;
        var shade = Shade(Math.Clamp(classes.Count(bound => bound <= value) - 1, 0, classes.Count - 2), classes.Count - 1);
        var gap = Math.Min(width, height) > 8 ? 1 : -0.2;
        svg.Add($"<rect x='{x + (gap / 2)}' y='{y + (gap / 2)}' width='{width - gap}' height='{height - gap}' ")
            .Add($"fill='{(value == Withheld ? Grey : value == 0 ? "#f3f4f5" : ramp[shade])}'/>");

        var figure = value >= (width > 46 ? 1e6 : 1e4) ? Digits.Compact(RoundedTo(value, 2)) : Digits.Fixed(value, value is > 0 and < 9.95 ? 1 : 0);
        if (ShowFigures && value != Withheld && height >= 13 && width >= Math.Max(26, figure.Length * 6))
        {
            var ink = value > 0 && shade >= ramp.Length - 2 ? "#fff" : Colours.Ink;
            svg.Add($"<text x='{x + (width / 2)}' y='{y + (height / 2) + 3.8}' text-anchor='middle' font-size='10.5' fill='{ink}'>{figure}</text>");
        }
    }

    private static double RoundedTo(double value, int significant)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) + 1 - significant);
        return Math.Round(value / unit) * unit;
    }

    private void DrawKey(Markup svg, double[] cells, IReadOnlyList<double> classes)
    {
        const double KeyTop = Height - 36;
        const double Step = 42;
        var x = 30.0;
        if (cells.Contains(Withheld))
        {
            Swatch(Grey, "withheld");
        }

        if (cells.Contains(0))
        {
            Swatch("#f3f4f5", "0");
        }

        var step = Math.Min(Step, (Right - x) / (classes.Count - 1));
        for (var rank = 0; rank < classes.Count - 1 && cells.Max() > 0; rank++)
        {
            svg.Add($"<rect x='{x + (rank * step)}' y='{KeyTop}' width='{step}' height='11' fill='{ramp[Shade(rank, classes.Count - 1)]}'/>");
            Label(x + ((rank + 1) * step), Digits.Compact(classes[rank + 1]));
        }

        void Swatch(string colour, string label)
        {
            svg.Add($"<rect x='{x}' y='{KeyTop}' width='30' height='11' fill='{colour}'/>");
            Label(x + 15, label);
            x += Step + 4;
        }

        void Label(double at, string label) => svg.Add($"<text x='{at}' y='{KeyTop + 26}' text-anchor='middle' font-size='11.5'>{label}</text>");
    }
}
