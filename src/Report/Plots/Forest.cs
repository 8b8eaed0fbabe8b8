using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>A table's estimates on one axis: as a strip in each of its rows, or as a plot of its own. Ratios are on a log axis.</summary>
internal sealed class Forest
{
    public const double StripWidth = 300;

    private const double Inset = 18;
    private const double Length = StripWidth - (2 * Inset);
    private const double RowHeight = 22;

    private readonly DisplayTable table;
    private readonly Measure measure;
    private readonly PlotAxis axis;

    private Forest(DisplayTable table, Measure measure, List<Whisker> whiskers)
    {
        this.table = table;
        this.measure = measure;
        List<double> positive = [.. whiskers.Select(whisker => whisker.Estimate).Where(value => value > 0 && double.IsFinite(value))];
        var (least, most) = positive.Count > 0 ? (positive.Min(), positive.Max()) : (1, 1);
        var values = whiskers.SelectMany(whisker => whisker.Values).Where(double.IsFinite);

        // One wide interval must not squeeze the others: it gets an arrow instead.
        axis =
            measure.IsRatio
                ? PlotAxis.Log(
                    values
                        .Where(value => value > 0)
                        .Append(1)
                        .Select(value => Math.Clamp(value, Math.Max(Math.Min(least, 1) / 4, 1e-3), Math.Min(Math.Max(most, 1) * 4, 1e4)))
                )
            : measure.IsRate && most > 50 * least
                ? PlotAxis.Log(values.Where(value => value > 0).Select(value => Math.Clamp(value, least / 4, most * 4)), ticks: 6)
            : PlotAxis.Linear(Whisker.Cropped(whiskers).Append(0), ticks: 4);
    }

    public string AxisTitle => measure.Brief + (axis.IsLog ? " (log scale)" : "");

    /// <summary>Whether any mark is other than a point between two limits, so that the key is needed.</summary>
    public bool NeedsKey => table.Rows.Any(row => row.Whisker is { } whisker && !whisker.Values.All(axis.Holds));

    /// <summary>Null for a table that a plot would add nothing to.</summary>
    public static Forest? Of(DisplayTable table)
    {
        List<Whisker> whiskers = [.. table.Rows.Select(row => row.Whisker).OfType<Whisker>()];
        var limited = whiskers.Count(whisker => whisker.Lower is not null || whisker.Upper is not null);
        return
            table is { Prominence: Prominence.Main, Measure: { } measure }
            && (measure.IsRatio ? limited > 0 : limited > 1 && (measure.IsRate || measure.NoEffect is not null))
            ? new(table, measure, whiskers)
            : null;
    }

    /// <summary>The labels of the axis, for the head of the table.</summary>
    public Markup Head()
    {
        var svg = new Markup().Add($"<svg viewBox='0 0 {StripWidth} 32' role='img' aria-label='Forest plot: {AxisTitle}' fill='{Colours.Muted}'>");
        svg.Add($"<text x='{StripWidth / 2}' y='11' text-anchor='middle' font-size='12'>{AxisTitle}</text>");
        Ticks(svg, 27);
        return svg.Add($"</svg>");
    }

    /// <summary>One row's marks. Its rules run on above and below, for the cell to cut off, so that they join whatever the row's height.</summary>
    public Markup Strip(DisplayRow row)
    {
        var svg = new Markup().Add($"<svg viewBox='{-Inset} {-RowHeight / 2} {StripWidth} {RowHeight}' aria-hidden='true'>");
        Rules(svg, -99, 99);
        row.Whisker?.Draw(svg, axis, Length, Colours.Blue);
        return svg.Add($"</svg>");
    }

    public Plot Alone(string analysis)
    {
        var labels = PlainText.ShortenedApart([.. table.Rows.Select(row => string.Join("  ", row.Labels.Where(label => label.Length > 0)))], 56);
        List<string> figures =
        [
            .. table.Rows.Select(row =>
                string.Join(
                    "  ",
                    row.Figures.Skip(table.EstimateColumn).Take(2).Select((cell, k) => k == 1 && cell.Text.Length > 0 ? $"({cell.Text})" : cell.Text)
                )
            ),
        ];
        var left = (labels.Max(label => label.Length) * Plot.LetterWidth) + 8;
        var bottom = table.Rows.Count * RowHeight;
        var svg = new Markup().Add($"<g transform='translate({left + Inset} 0)'>");
        Rules(svg, 0, bottom);
        for (var k = 0; k < table.Rows.Count; k++)
        {
            svg.Add(
                $"<g transform='translate(0 {(k + 0.5) * RowHeight})'><text x='{-left - Inset}' y='4'>{labels[k]}</text><text x='{Length + Inset + 8}' y='4'>{figures[k]}</text>"
            );
            table.Rows[k].Whisker?.Draw(svg, axis, Length, Colours.Blue);
            svg.Add($"</g>\n");
        }

        svg.Add(
            $"</g><g transform='translate({left} {bottom})'><text x='{StripWidth / 2}' y='36' text-anchor='middle' fill='{Colours.Muted}'>{AxisTitle}</text>"
        );
        Ticks(svg, 16);
        var width = left + StripWidth + 8 + (figures.Max(figure => figure.Length) * Plot.LetterWidth);
        return new($"{analysis}-forest-{measure.Id}", table.Caption, Whisker.Key, width, bottom + 42, svg.Add($"</g>"));
    }

    private void Ticks(Markup svg, double y) =>
        TickLabels.Below(svg, y, [.. axis.Ticks.Select(tick => new TickLabel(Inset + (axis.Share(tick) * Length), axis.Label(tick)))]);

    private void Rules(Markup svg, double top, double bottom)
    {
        svg.Add($"<path stroke='{Colours.Grid}' d='");
        foreach (var tick in axis.Ticks)
        {
            svg.Add($"M{axis.Share(tick) * Length} {top}V{bottom}");
        }

        svg.Add($"'/>");
        if (measure.NoEffect is { } none)
        {
            svg.Add($"<path stroke='{Colours.Rule}' d='M{axis.Share(none) * Length} {top}V{bottom}'/>");
        }
    }
}
