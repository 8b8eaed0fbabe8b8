namespace AtRisk.Analyze;

/// <summary>The mean, over some levels, of (a sum of coefficients of the excess) x exp(a sum of those of its modifiers).</summary>
internal sealed class MeanSlope((int[] Excess, int[] Modifiers)[] levels)
{
    private const int MostAttempts = 100;

    // It is linear in this coefficient, which therefore can hold it at any value.
    private readonly int pivot = levels.SelectMany(level => level.Excess).First();

    public IEnumerable<int> Columns => levels.SelectMany(level => level.Excess.Concat(level.Modifiers)).Distinct();

    public (double Value, double[] Gradient) At(double[] coefficients)
    {
        var (value, gradient) = (0.0, new double[coefficients.Length]);
        foreach (var (excess, modifiers) in levels)
        {
            var weight = Math.Exp(modifiers.Sum(j => coefficients[j])) / levels.Length;
            var share = weight * excess.Sum(j => coefficients[j]);
            value += share;
            Array.ForEach(excess, j => gradient[j] += weight);
            Array.ForEach(modifiers, j => gradient[j] += share);
        }

        return (value, gradient);
    }

    /// <summary>Where the deviance has risen by z squared; infinite if it never does, and null if the search cannot get there.</summary>
    public double? Limit(FittedModel model, Confidence level, int side)
    {
        var z = level.Z * Math.Sqrt(model.Dispersion!.Value);
        var (inner, gradient) = At(model.Coefficients);
        var unit = 1 / model.Structure.Scales[pivot];
        var spread = Math.Sqrt(gradient.Select((slope, j) => slope * Vectors.Dot(model.ModelCovariance[j], gradient, gradient.Length)).Sum());
        var step = spread > 0 ? Math.Min(spread, Math.Max(unit, Math.Abs(inner))) : unit;
        var (least, start, isBlocked) = (1e-6 * step, model.Coefficients, false);
        double Excess(FitResult fit) => Math.Sqrt(2 * Math.Max(0, model.Maximum.Value - fit.Value)) - z;
        for (var attempt = 0; attempt < MostAttempts && step > least; attempt++)
        {
            var outer = inner + (side * step);
            if (Fit(model, outer, start) is not { } fit)
            {
                (step, isBlocked) = (step / 2, true);
            }
            else if (Excess(fit) >= 0)
            {
                var failed = false;
                double ExcessAt(double value)
                {
                    var between = Fit(model, value, start) ?? Fit(model, value, fit.Coefficients);
                    failed |= between is null;
                    return failed ? 0 : Excess(between!);
                }

                var root = Roots.Between(ExcessAt, inner, outer, 1e-9 * step);
                return failed ? null : root;
            }
            else if (Math.Abs(outer) > 1e8 * unit)
            {
                return side * double.PositiveInfinity;
            }
            else
            {
                (inner, start, step) = (outer, fit.Coefficients, isBlocked ? step : 2 * step);
            }
        }

        return null;
    }

    /// <summary>The best fit with the mean held at a value. Where a level's rate presses against 0, a barrier holds it off.</summary>
    private FitResult? Fit(FittedModel model, double value, double[] start)
    {
        bool[] free = [.. model.Free.Select((isFree, j) => isFree && j != pivot)];
        var control = new NewtonControl(model.Maximiser.Tolerance) { BlockedSteps = 6 };
        FitResult From(ModelLikelihood likelihood, double[] point) => Newton.Maximise(new Held(this, likelihood, value), point, free, control);

        // All the slopes move together, so that none is carried past the boundary by the others' share of the step.
        var (before, gradient) = At(start);
        var columns = levels.SelectMany(level => level.Excess).Distinct().ToList();
        var change = (value - before) / columns.Sum(j => gradient[j]);
        double[] moved = [.. start.Select((coefficient, j) => columns.Contains(j) ? coefficient + change : coefficient)];
        start = double.IsFinite(model.Likelihood.At(moved, Information.None).Value) ? moved : start;
        var fit = From(model.Likelihood, start);
        for (var power = 2; power <= 8 && (power > 2 || fit is { Converged: false, WasBlocked: true }); power++)
        {
            fit = From(model.Likelihood.WithBarrier(Math.Pow(10, -power)), power == 2 ? start : fit.Coefficients);
            fit = fit with { Value = model.Likelihood.At(fit.Coefficients, Information.None).Value };
        }

        return fit.Converged ? fit : null;
    }

    /// <summary>The likelihood of the other coefficients, with the pivot at whatever gives the mean its value.</summary>
    private sealed class Held(MeanSlope mean, ModelLikelihood likelihood, double value) : Surface
    {
        public override double Events => likelihood.Events;

        public override bool HasBoundary => true;

        public override Curvature At(double[] point) => Reduced(point, Information.Observed);

        public override Curvature? Expected(double[] point) => Reduced(point, Information.Expected);

        public override double[] Improved(double[] point)
        {
            double[] held = [.. point];
            var (now, gradient) = mean.At(held);
            held[mean.pivot] += (value - now) / gradient[mean.pivot];
            return held;
        }

        // The chain rule, less the pivot's own second derivatives, which change the steps and not where they lead.
        private Curvature Reduced(double[] point, Information information)
        {
            var (whole, pivot) = (likelihood.At(point, information), mean.pivot);
            var gradient = mean.At(point).Gradient;
            var pulls = Array.ConvertAll(gradient, slope => -slope / gradient[pivot]);
            var reduced = new Curvature(point.Length) { Value = whole.Value };
            for (var j = 0; j < point.Length; j++)
            {
                reduced.Score[j] = whole.Score[j] + (pulls[j] * whole.Score[pivot]);
                for (var k = 0; k <= j; k++)
                {
                    var crossed = (pulls[j] * whole[pivot, k]) + (pulls[k] * whole[pivot, j]);
                    reduced.AddBetween(j, k, whole[j, k] + crossed + (pulls[j] * pulls[k] * whole[pivot, pivot]));
                }
            }

            return reduced;
        }
    }
}
