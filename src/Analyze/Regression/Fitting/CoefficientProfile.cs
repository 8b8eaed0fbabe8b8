namespace AtRisk.Analyze;

/// <summary>How the search for one profile-likelihood limit ended.</summary>
internal enum LimitKind
{
    Found,

    /// <summary>The likelihood never falls far enough.</summary>
    Open,

    /// <summary>A rate reaches 0 before the likelihood has fallen far enough.</summary>
    Boundary,
    Failed,
}

/// <summary>A limit, or for <see cref="LimitKind.Boundary"/> the coefficient at the boundary.</summary>
internal readonly record struct ProfileLimit(LimitKind Kind, double Value);

/// <summary>The likelihood as a function of one coefficient, with the others at their best for each value.</summary>
internal sealed class CoefficientProfile
{
    // Past this the square of a modifier overflows, and the likelihood seems to fall.
    private const double LargestLogModifier = 340;

    private readonly FittedModel model;
    private readonly int column;
    private readonly bool[] others;
    private readonly bool runs;
    private readonly bool logScale;
    private readonly double unit;
    private readonly double z;
    private readonly List<FitResult> points = [];

    public CoefficientProfile(FittedModel model, int column, Confidence level)
    {
        this.model = model;
        this.column = column;
        others = [.. model.Free.Select((free, j) => free && j != column)];
        runs = model.StandingOf(column) != Standing.Finite;
        logScale = model.Spec.Form.IsLogScale(model.Columns[column].Term.Part);
        unit = 1 / model.Structure.Scales[column];
        z = level.Z * Math.Sqrt(model.Dispersion ?? 1);
    }

    private double Estimate => model.Coefficients[column];

    /// <summary>Where the deviance has risen by z squared.</summary>
    /// <param name="side">-1 for the lower limit, 1 for the upper.</param>
    public ProfileLimit Limit(int side)
    {
        points.Clear();
        points.Add(model.Maximum);
        var open = new ProfileLimit(LimitKind.Open, side * double.PositiveInfinity);
        if (model.StandingOf(column) == (side < 0 ? Standing.RunsDown : Standing.RunsUp))
        {
            return open;
        }

        var first = runs || model.Maximum.OnBoundary ? unit / 2 : z * Math.Sqrt(model.ModelCovariance[column][column]);
        var farthest = logScale ? Math.Max(60 * unit, runs ? 2 * Math.Abs(Estimate) : 30 * first) : 1e8 * Math.Max(unit, first);
        var inner = Estimate;
        var step = logScale ? first : Math.Min(first, Math.Max(unit, Math.Abs(Estimate)));
        var obstacle = LimitKind.Found;
        var isModifier = model.Columns[column].Term.Part == ModelPart.Modifier;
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
                break;
            }

            var point = At(outer);
            if (point is not { Converged: true })
            {
                obstacle = point is null ? LimitKind.Boundary : LimitKind.Failed;
                step = step / 2;
                if (step < 1e-9 * Math.Min(first, unit))
                {
                    return new(obstacle, inner);
                }
            }
            else if (Excess(point) >= 0)
            {
                var limit = Root(inner, outer);
                if (HigherPeak(limit) is not { } peak)
                {
                    return limit;
                }

                points.Clear();
                points.Add(peak);
                inner = limit.Value;
            }
            else if (point.Value > model.Maximum.Value + 1e-3)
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
                    : 2 * step;
            }
        }

        return new(LimitKind.Failed, double.NaN);
    }

    // Far out, a modifier has left some cells all of the excess and the others none, and more of it changes nothing.
    private bool HasLevelled(double inner, FitResult point) =>
        !runs
        && logScale
        && Math.Abs(point.Coefficients[column] - inner) > 10 * unit
        && At(inner) is { } before
        && Math.Abs(before.Value - point.Value) < 1e-6;

    // The root of the deviance's rise is nearly straight in the coefficient, so few fits are needed.
    private double Excess(FitResult point) => Math.Sqrt(2 * Math.Max(0, model.Maximum.Value - point.Value)) - z;

    private ProfileLimit Root(double inner, double outer)
    {
        var failed = false;
        var root = Roots.Between(
            value =>
            {
                var point = At(value);
                failed |= point is not { Converged: true };
                return failed ? 0 : Excess(point!);
            },
            inner,
            outer,
            1e-10 * Math.Abs(outer - inner)
        );

        // A modifier can make up for any excess but 0 itself, so the likelihood may fall all at once there.
        var atZero = model.Maximiser.IsRugged && !logScale && Math.Abs(root) < 1e-7 * unit;
        return new(failed ? LimitKind.Failed : LimitKind.Found, atZero ? 0 : root);
    }

    // Each fit starts from the one before, and may stay on a flat that it has wandered on to. That would make the limits too narrow.
    private FitResult? HigherPeak(ProfileLimit limit) =>
        model.Maximiser.IsRugged
        && limit is { Kind: LimitKind.Found, Value: not 0 }
        && Afresh(limit.Value) is { Converged: true } peak
        && Excess(peak) < -1e-5
            ? peak
            : null;

    private FitResult? Afresh(double value) => model.Maximiser.FromScratch(others, settle: false, (column, value));

    /// <summary>Null when no values of the other coefficients keep every rate above 0.</summary>
    private FitResult? At(double value)
    {
        var nearest = points.OrderBy(point => Math.Abs(point.Coefficients[column] - value)).Take(2).ToArray();
        var from = nearest[0].Coefficients;
        if (from[column] == value)
        {
            return nearest[0];
        }

        var trend =
            nearest.Length > 1 ? Vectors.Along(from, nearest[1].Coefficients, -1)
            : runs ? model.Drift
            : model.ModelCovariance[column];
        double[][] starts =
            trend[column] == 0
                ?
                [
                    [.. from],
                ]
                : [Vectors.Along(from, trend, (value - from[column]) / trend[column]), [.. from]];
        Array.ForEach(starts, start => start[column] = value);
        var best = starts
            .Select(start => model.Maximiser.Feasible(start, others))
            .OfType<double[]>()
            .MaxBy(start => model.Likelihood.At(start, Information.None).Value);
        var fit = best is null ? null : model.Maximiser.From(best, others);
        fit = fit is { Converged: false } ? Afresh(value) ?? fit : fit;
        if (fit is { Converged: true })
        {
            points.Add(fit);
        }

        return fit;
    }
}
