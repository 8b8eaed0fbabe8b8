namespace AtRisk.Analyze;

/// <summary>The likelihood as a function of one coefficient, with the others at their best for each value.</summary>
internal sealed class CoefficientProfile
{
    // Past this the square of a modifier overflows, and the likelihood seems to fall.
    private const double LargestLogModifier = 340;

    // A limit on a ratio that is not within e to this of the estimate does not exist.
    private const double FarOut = 60;

    // Of a limit, in standard errors.
    private const double Precision = 1e-8;
    private const double Clearly = FittedModel.Clearly;

    // Each fit that fails has taken every step allowed, from every start.
    private const int MostFailures = 6;

    // A root that takes more fits than this is a jump between peaks.
    private const int SmoothRoot = 14;

    private readonly FittedModel model;
    private readonly int column;
    private readonly bool[] others;
    private readonly bool runs;
    private readonly bool logScale;
    private readonly double unit;
    private readonly double z;
    private readonly Confidence level;
    private readonly List<FitResult> points = [];

    public CoefficientProfile(FittedModel model, int column, Confidence level)
    {
        this.model = model;
        this.column = column;
        this.level = level;
        others = [.. model.Free.Select((free, j) => free && j != column)];
        runs = model.StandingOf(column) != Standing.Finite;
        logScale = model.Spec.Form.IsLogScale(model.Columns[column].Term.Part);
        unit = 1 / model.Structure.Scales[column];
        z = model.Z(level);
    }

    /// <summary>It is a coefficient of the excess, whose size the modifiers can make up for.</summary>
    private bool HasModifiers => !logScale && others.AsSpan(model.Cells.Design.FirstModifier).Contains(true);

    private double Estimate => model.Coefficients[column];

    /// <summary>Where the deviance has risen by z squared.</summary>
    /// <param name="side">-1 for the lower limit, 1 for the upper.</param>
    /// <param name="known">Fits that other searches ended at.</param>
    public ProfileLimit Limit(int side, IEnumerable<FitResult> known)
    {
        points.Clear();
        points.Add(model.Maximum);
        var open = new ProfileLimit(LimitKind.Open, side * double.PositiveInfinity);
        if (model.StandingOf(column) == (side < 0 ? Standing.RunsDown : Standing.RunsUp))
        {
            return open;
        }

        // Without an excess a modifier changes nothing, so if the data allow that they allow it any value.
        var isModifier = model.Columns[column].Term.Part == ModelPart.Modifier;
        if (isModifier && model.WithoutExcess is { Converged: true } plain && Excess(plain) < 0)
        {
            return open;
        }

        var first = runs || model.Maximum.OnBoundary ? unit / 2 : z * Math.Sqrt(model.ModelCovariance[column][column]);
        var inner = Estimate;

        // Lesser peaks may fit well enough too, beyond a gap that does not.
        var outermost = model.Allowed(known, level).MaxBy(peak => side * peak.Coefficients[column]);
        if (
            outermost is not null
            && outermost.Value < model.Maximum.Value - ModelMaximiser.LesserPeak
            && side * (outermost.Coefficients[column] - inner) > 0
        )
        {
            (points[0], inner, first) = (outermost, outermost.Coefficients[column], unit / 2);
        }

        var farthest = logScale ? Math.Max(FarOut * unit, runs ? 2 * Math.Abs(Estimate) : 30 * first) : 1e8 * Math.Max(unit, first);
        var step = logScale ? first : Math.Min(first, Math.Max(unit, Math.Abs(Estimate)));
        var (obstacle, failures) = (LimitKind.Found, 0);
        step = isModifier ? Math.Min(step, LargestLogModifier / 10 * unit) : step;

        // What is lost grows e times with each unit that a vanishing level comes back, from about 1 over its variance.
        var leap = Math.Log(model.ModelCovariance[column][column] / (unit * unit)) - 1;
        step = runs && logScale && model.Spec.Form.IsCanonical() && leap > 1 ? Math.Min(leap * unit, Math.Max(unit, Math.Abs(Estimate))) : step;
        for (var attempt = 0; attempt < 400; attempt++)
        {
            // An excess that ran to infinity comes back by ratios, not by steps.
            var returning = runs && !logScale && side * inner < -unit && obstacle == LimitKind.Found;
            var outer = returning ? inner / 4 : inner + (side * step);
            if (isModifier && Math.Abs(outer) > LargestLogModifier * unit)
            {
                return side * (inner - Estimate) > FarOut * unit ? open : new(LimitKind.Failed, double.NaN);
            }

            var point = At(outer);
            if (point is not { Converged: true })
            {
                obstacle = point is null ? LimitKind.Boundary : LimitKind.Failed;
                step = step / 2;
                failures += point is null || !model.Maximiser.IsRugged ? 0 : 1;
                if (step < 1e-9 * Math.Min(first, unit) || failures > MostFailures)
                {
                    return new(obstacle, inner);
                }
            }
            else if (Excess(point) >= 0)
            {
                var limit = Root(inner, outer);
                if (HigherPeak(limit, side) is not { } peak)
                {
                    return limit;
                }

                if (++failures > MostFailures)
                {
                    break;
                }

                points.Clear();
                points.Add(peak);
                step = Math.Abs(outer - inner) / 4;
                inner = peak.Coefficients[column];
                step = HasModifiers && inner != 0 ? Math.Min(step, Math.Abs(inner) / 2) : step;
            }
            else if (point.Value > model.Maximum.Value + ModelMaximiser.LesserPeak)
            {
                break;
            }
            else if (!returning && (Math.Abs(outer - (runs && !logScale ? 0 : Estimate)) > farthest || HasLevelled(inner, point)))
            {
                return open;
            }
            else
            {
                inner = outer;
                step =
                    returning || obstacle == LimitKind.Boundary ? step
                    : runs && logScale ? Math.Min(2 * step, Math.Max(2 * unit, Math.Abs(Estimate) / 16))
                    : (HasModifiers && Math.Abs(inner) < 1e-3 * unit ? 64 : 2) * step;
            }
        }

        return new(LimitKind.Failed, double.NaN);
    }

    // Far out, a modifier has left some cells all of the excess and the others none, and more of it changes nothing.
    private bool HasLevelled(double inner, FitResult point) =>
        logScale
        && (runs ? model.Maximiser.IsRugged && point.Value < model.Maximum.Value - 1e-3 : Math.Abs(point.Coefficients[column] - inner) > 10 * unit)
        && At(inner) is { } before
        && Math.Abs(before.Value - point.Value) < 1e-6;

    private double Excess(FitResult point) => model.Shortfall(point, level);

    private ProfileLimit Root(double inner, double outer)
    {
        // A fit that did not converge is at least as good as it shows, which is enough to steer by.
        var tried = new Dictionary<double, FitResult?>();
        FitResult? Tried(double value) => tried.TryGetValue(value, out var point) ? point : tried[value] = At(value);
        double ExcessAt(double value) => Tried(value) is { } point ? Excess(point) : z;

        // A modifier can make up for any excess but 0 itself, so the likelihood may fall all at once there.
        if (HasModifiers && inner * outer <= 0 && inner != 0)
        {
            (inner, outer) = ExcessAt(0) < 0 ? (0, outer) : (inner, inner / 8);
            for (; inner != 0 && ExcessAt(outer) < 0; (inner, outer) = (outer, outer / 8))
            {
                if (Math.Abs(outer) < 1e-7 * unit)
                {
                    return new(LimitKind.Found, 0);
                }
            }
        }

        // And it does so by ratios.
        double Between(double share) =>
            share == 1 ? outer
            : HasModifiers && inner * outer > 0 ? inner * Math.Pow(outer / inner, share)
            : inner + (share * (outer - inner));
        var most = model.Maximiser.IsRugged ? tried.Count + SmoothRoot : int.MaxValue;
        double Miss(double share) => ExcessAt(Between(share)) is var miss && Math.Abs(miss) > Precision && tried.Count < most ? miss : 0;
        var root = Between(Roots.Between(Miss, 0, 1, 1e-10));
        var isSound = Math.Abs(ExcessAt(root)) < Clearly ? Tried(root)!.Converged : tried.Values.All(point => point is { Converged: true });
        return new(isSound ? LimitKind.Found : LimitKind.Failed, root);
    }

    // Each fit starts from the one before, and may stay on a flat that it has wandered on to, or drop to a lesser peak.
    // That would make the limits too narrow. The profile is continuous, except where an excess with modifiers is 0.
    private FitResult? HigherPeak(ProfileLimit limit, int side) =>
        !model.Maximiser.IsRugged || limit.Value == 0 ? null
        : Afresh(limit.Value) is { Converged: true } peak && Excess(peak) < -Clearly ? peak
        : At(limit.Value) is { } point && Math.Abs(Excess(point)) < Clearly ? null
        : model.Allowed(points, level).MaxBy(fit => side * fit.Coefficients[column]);

    private FitResult? Afresh(double value) => model.Maximiser.FromScratch(others, settle: false, (column, value)).FirstOrDefault();

    /// <summary>Where the nearest fits point to; null if they point nowhere.</summary>
    private double[]? Ahead(FitResult[] nearest, double value)
    {
        var from = nearest[0].Coefficients;
        var trend =
            nearest.Length > 1 ? Vectors.Along(from, nearest[1].Coefficients, -1)
            : runs ? model.Drift
            :
            [
                .. model
                    .ModelCovariance[column]
                    .Select((shared, j) => model.Maximiser.IsRugged && model.StandingOf(j) != Standing.Finite ? 0 : shared),
            ];
        var length = (value - from[column]) / trend[column];
        var ahead = Vectors.Along(from, trend, length);

        // An excess makes up for its modifiers by ratios.
        var design = model.Cells.Design;
        for (var j = design.FirstExcess; j < design.FirstModifier && column >= design.FirstModifier; j++)
        {
            var ratio = nearest.Length > 1 ? from[j] / nearest[1].Coefficients[j] : Math.Exp(trend[j] / from[j]);
            ahead[j] = ratio > 0 && from[j] * Math.Pow(ratio, length) is var scaled && double.IsNormal(scaled) ? scaled : ahead[j];
        }

        // A modifier that has run off drifts, and is not to be carried further at every step.
        var reach = 8 + (4 * Math.Abs(value - from[column]) / unit);
        for (var j = design.FirstModifier; j < ahead.Length; j++)
        {
            ahead[j] = Math.Abs(ahead[j] - from[j]) * model.Structure.Scales[j] > reach ? from[j] : ahead[j];
        }

        ahead[column] = value;
        return trend[column] == 0 ? null : ahead;
    }

    /// <summary>Null when no values of the other coefficients keep every rate above 0.</summary>
    private FitResult? At(double value)
    {
        if (points.Find(point => point.Coefficients[column] == value) is { } known)
        {
            return known;
        }

        var trusted = points.Where(point => !model.Maximiser.IsRugged || Excess(point) < Clearly);
        var nearest = trusted.OrderBy(point => Math.Abs(point.Coefficients[column] - value)).Take(2).ToArray();
        var from = nearest[0].Coefficients;
        var best = new[] { Ahead(nearest, value), Vectors.With(from, column, value) }
            .Select(start => start is null ? null : model.Maximiser.Feasible(start, others, nearest[0].OnBoundary ? ModelMaximiser.SafeMargin : 0))
            .OfType<double[]>()
            .MaxBy(start => model.Likelihood.At(start, Information.None).Value);
        var fit = best is null ? null : model.Maximiser.From(best, others);
        fit = fit is { Converged: false } || (fit is null && HasModifiers) ? Afresh(value) ?? fit : fit;
        if (fit is { Converged: true })
        {
            points.Add(fit);
        }

        return fit;
    }
}
