namespace AtRisk.Report;

/// <summary>An estimate with its limits, and the one way that they are drawn in every plot.</summary>
/// <param name="Estimate">May be 0 or infinite.</param>
/// <param name="Lower">Null when there is none.</param>
/// <param name="Upper">Null when there is none.</param>
internal sealed record Whisker(double Estimate, double? Lower, double? Upper)
{
    public const string Key =
        "An arrow marks a limit that is open or beyond the axis; a hollow point has no limits or lies beyond the axis, as 0 does on a log scale.";

    public IEnumerable<double> Values => [Estimate, Lower ?? Estimate, Upper ?? Estimate];

    /// <summary>Draws it along a horizontal axis of this length that starts at the origin. The caller moves and turns it.</summary>
    public void Draw(Markup svg, PlotAxis axis, double length, string colour, double radius = 3.6)
    {
        var hasLimits = Lower is not null || Upper is not null;
        if (hasLimits)
        {
            // A limit that could not be found leaves that side open: stopping at the estimate would claim precision.
            var lower = Lower ?? double.NegativeInfinity;
            var upper = Upper ?? double.PositiveInfinity;
            svg.Add($"<path d='M{axis.Share(lower) * length} 0H{axis.Share(upper) * length}");
            if (!axis.Holds(lower) && lower < axis.Min)
            {
                svg.Add($"M6 -4.5L0 0L6 4.5");
            }

            if (!axis.Holds(upper) && upper > axis.Max)
            {
                svg.Add($"M{length - 6} -4.5l6 4.5l-6 4.5");
            }

            svg.Add($"' fill='none' stroke='{colour}' stroke-width='1.5'/>");
        }

        // Off the axis, the point sits just outside it, clear of the arrow.
        var onAxis = axis.Holds(Estimate);
        var at =
            onAxis ? axis.Share(Estimate) * length
            : Estimate < axis.Min ? -radius - 1
            : length + radius + 1;
        svg.Add($"<circle cx='{at}' r='{radius - 0.6}' fill='{(onAxis && hasLimits ? colour : "#fff")}' stroke='{colour}' stroke-width='1.3'/>");
    }

    /// <summary>The values that a linear axis should hold: limits count up to twice the largest estimate.</summary>
    public static IEnumerable<double> Cropped(List<Whisker> whiskers)
    {
        var reach = 2 * whiskers.Select(whisker => Math.Abs(whisker.Estimate)).Where(double.IsFinite).DefaultIfEmpty().Max();
        return whiskers
            .SelectMany(whisker => whisker.Values)
            .Where(double.IsFinite)
            .Select(value => reach > 0 ? Math.Clamp(value, -reach, reach) : value);
    }
}
