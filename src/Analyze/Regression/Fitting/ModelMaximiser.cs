using System.Collections.Concurrent;

namespace AtRisk.Analyze;

/// <summary>Finds a model's maximum: chooses where to start, and falls back on a barrier when a rate presses against 0.</summary>
internal sealed class ModelMaximiser(ModelLikelihood likelihood, ModelStructure structure)
{
    /// <summary>A point this much higher in log-likelihood than a fit is not on its peak.</summary>
    public const double LesserPeak = 1e-4;

    /// <summary>A rate that was not above 0 is moved to about this share of its background.</summary>
    public const double SafeMargin = 1e-3;

    private const double NearBoundary = 1e-6;
    private const int BlockedStepsAllowed = 3;
    private const double LongestLogStep = 4;
    private const double SettledStep = 1e-5;

    // Two peaks whose log-likelihoods differ by less than this are as good as each other.
    private const double SamePeak = 1e-5;

    private const int MostFeasibilityRounds = 50;

    // The last barrier is 10 to minus this, in events for each empty cell.
    private const int LastPower = 8;

    // Each early stage stops short, so that a coefficient on its way to infinity is not carried beyond recall.
    private static readonly NewtonControl EarlyStage = new(Enough: 0.1) { BlockedSteps = 2 };

    // Up to this many cells times modifiers, the fits behind tests and limits try as many starts as the main fit does.
    private const int CheapSearch = 50_000;

    // The greatest excess at the starts on either side of a level point.
    private static readonly double[] OffLevel = [-0.5, 1, 10];

    private readonly SparseDesign design = likelihood.Design;
    private readonly ModelStructure structure = structure;
    private readonly ModelLikelihood?[] barriers = new ModelLikelihood?[LastPower + 1];
    private readonly ConcurrentBag<FitResult> met = [];
    private readonly double crudeRate = likelihood.Cells.Events / likelihood.Cells.Size;

    /// <summary>Twice the gain in log-likelihood that is not worth a step. It grows with the counts, as their rounding errors do.</summary>
    public double Tolerance { get; } = Math.Max(1e-10, 1e-11 * likelihood.Events);

    /// <summary>A product of an excess and its modifiers, or a sum with the background, can have several peaks and long flats.</summary>
    public bool IsRugged => likelihood.Form == ModelForm.ExcessAbsolute || design.FirstModifier < design.Width || structure.FlatAtZero.Count > 0;

    /// <summary>For the coefficients in whose logarithms the likelihood can be flat, or bend the wrong way.</summary>
    private double[]? Leash { get; } =
        (likelihood.Form == ModelForm.ExcessHazard ? 0 : likelihood.Design.FirstModifier) is var first && first < likelihood.Design.Width
            ? [.. structure.Scales.Select((scale, j) => j < first ? double.PositiveInfinity : LongestLogStep / scale)]
            : null;

    /// <summary>Where every search of a rugged likelihood has ended so far, from the highest down.</summary>
    public List<FitResult> Met => [.. met.OrderByDescending(fit => fit.Value).ThenBy(fit => fit.Coefficients.Sum())];

    /// <summary>The fits from starts that owe nothing to another fit, with the best first; none when no start has every rate above 0.</summary>
    /// <param name="free">The coefficients that may move.</param>
    /// <param name="settle">The coefficients are wanted to full precision, and not just the likelihood.</param>
    /// <param name="held">A coefficient that is fixed at a value other than 0.</param>
    public List<FitResult> FromScratch(bool[] free, bool settle, (int Column, double Value)? held = null)
    {
        var cells = likelihood.Cells;
        var level = likelihood.Form switch
        {
            _ when cells.StratumCount > 0 => 0,
            ModelForm.Additive => crudeRate,
            ModelForm.Logistic => Math.Log((cells.Events + 0.5) / (cells.Size - cells.Events + 0.5)),
            _ => Math.Log(crudeRate),
        };
        var flat = structure.Constant(level, free);
        if (held is var (column, value))
        {
            flat[column] = value;
        }

        // An excess that is positive for some and negative for others has a peak for each, which a strong modifier either way leads to.
        var modifiers = Enumerable.Range(design.FirstModifier, design.Width - design.FirstModifier).Where(j => free[j]).ToList();
        var thorough = settle || (long)cells.Count * modifiers.Count <= CheapSearch;
        double[] Tilted(int j, int sign) => Vectors.With(flat, j, sign * Leash![j]);
        var tilted = modifiers.Where(_ => thorough).SelectMany(j => new[] { Tilted(j, -1), Tilted(j, 1) });
        var aside =
            from j in structure.FlatAtZero
            where free[j]
            from excess in OffLevel
            select Vectors.With(flat, j, excess / structure.Scales[j]);
        var fits = new List<FitResult>();
        foreach (var start in tilted.Concat(aside).Prepend(flat))
        {
            if (InStages(start, free, settle) is { } fit)
            {
                var isBest = fits.Count == 0 || (fit.Converged == fits[0].Converged ? fit.Value > fits[0].Value + SamePeak : fit.Converged);
                fits.Insert(isBest ? 0 : fits.Count, fit);
            }
        }

        return fits;
    }

    /// <param name="start">A point at which every rate is above 0.</param>
    /// <param name="free">The coefficients that may move.</param>
    /// <param name="settle">The coefficients are wanted to full precision, and not just the likelihood.</param>
    public FitResult From(double[] start, bool[] free, bool settle = false)
    {
        var fit = Climb(start, free, settle);
        if (IsRugged && double.IsFinite(fit.Value))
        {
            met.Add(fit);
        }

        return fit;
    }

    private FitResult Climb(double[] start, bool[] free, bool settle)
    {
        var control = new NewtonControl(Tolerance) { Settle = settle };
        var plain = Iterate(likelihood, start, free, control with { BlockedSteps = BlockedStepsAllowed });
        if (likelihood.Form.IsCanonical() || (IsInside(plain) && (plain.Converged || !plain.WasBlocked)))
        {
            return plain;
        }

        var held = HeldOff(Feasible(plain.Coefficients, free, SafeMargin) ?? start, free, control);
        var released = Iterate(likelihood, held.Coefficients, free, control with { BlockedSteps = 0 });
        return released.Converged && IsInside(released) ? released : held;
    }

    /// <summary>Follows the peak to the boundary, as a barrier is lowered.</summary>
    private FitResult HeldOff(double[] start, bool[] free, NewtonControl control)
    {
        // A barrier of many events in all would lead to another peak than the one at hand.
        var first = Math.Clamp((int)Math.Log10(likelihood.Cells.Count), 2, 6);
        var (fit, earlier) = (new FitResult(start, double.NaN, Converged: false), start);
        for (var power = first; power <= LastPower; power++)
        {
            var barred = barriers[power] ??= likelihood.WithBarrier(Math.Pow(10, -power));

            // The peak moves in proportion to the barrier, which tells where the next will be.
            var ahead = Vectors.Along(fit.Coefficients, Vectors.Along(fit.Coefficients, earlier, -1), 0.1);
            var isAhead = power > first + 1 && double.IsFinite(barred.At(ahead, Information.None).Value);
            earlier = fit.Coefficients;
            var aim = power < LastPower - 1 ? new(Math.Max(control.Enough, Math.Pow(10, -power - 3))) : control;
            fit = Iterate(barred, isAhead ? ahead : earlier, free, aim);
        }

        return fit with { Value = likelihood.At(fit.Coefficients, Information.None).Value, OnBoundary = true, Earlier = earlier };
    }

    /// <summary>The point, with its free coefficients moved if need be until every margin is above the least; null when that fails.</summary>
    public double[]? Feasible(double[] point, bool[] free, double least = 0)
    {
        if (likelihood.Form.IsCanonical())
        {
            return point;
        }

        for (var round = 0; round < MostFeasibilityRounds; round++)
        {
            var (cell, margin) = Tightest(point, emptyOnly: false);
            if (margin.Value > least)
            {
                return point;
            }

            var gradient = new double[point.Length];
            design.AddGradient(cell, margin.Slopes, 1, gradient);
            gradient = likelihood.FromPlain(gradient, point);
            double[] direction = [.. gradient.Select((slope, j) => free[j] ? slope / (structure.Scales[j] * structure.Scales[j]) : 0)];
            var gain = Vectors.Dot(gradient, direction, point.Length);
            if (!(gain > 0))
            {
                return null;
            }

            point = Vectors.Along(point, direction, (SafeMargin + (1.5 * (least - margin.Value))) / gain);
        }

        return null;
    }

    /// <summary>The cell whose rate is nearest to 0.</summary>
    public (int Cell, Sloped Margin) Tightest(double[] point, bool emptyOnly)
    {
        point = likelihood.Plain(point);
        var tightest = (Cell: 0, Margin: new Sloped(double.PositiveInfinity, default));
        foreach (var (from, to) in likelihood.Groups)
        {
            for (var i = from; i < to; i++)
            {
                var margin = likelihood.Form.Margin(design.Predictors(i, point), crudeRate);
                if (margin.Value < tightest.Margin.Value && !(emptyOnly && likelihood.Cells.Counts[i] > 0))
                {
                    tightest = (i, margin);
                }
            }
        }

        return tightest;
    }

    // The background first, then the excess, then its modifiers, which mean nothing while the excess is 0.
    private FitResult? InStages(double[] flat, bool[] free, bool settle)
    {
        if (Feasible(flat, free) is not { } start)
        {
            return null;
        }

        foreach (var end in new[] { design.FirstExcess, design.FirstModifier }.Where(end => free.AsSpan(end).Contains(true)))
        {
            // Scoring takes a level without events to a rate of 0 in one step, where no later search could get a footing.
            bool[] early = [.. free.Select((isFree, j) => isFree && j < end)];
            var stage = Iterate(likelihood, start, early, EarlyStage);
            start = (IsInside(stage) ? stage : Iterate(likelihood.WithBarrier(0.01), start, early, EarlyStage)).Coefficients;
        }

        return From(start, free, settle);
    }

    private bool IsInside(FitResult fit) => Tightest(fit.Coefficients, emptyOnly: true).Margin.Value > NearBoundary;

    private FitResult Iterate(ModelLikelihood of, double[] start, bool[] free, NewtonControl control) =>
        Newton.Maximise(new ModelSurface(this, of, free), start, free, control);

    /// <summary>The most that a step changes a log rate by, through any one column.</summary>
    private double Reach(double[] step) => step.Select((change, j) => Math.Abs(change) * structure.Scales[j]).Append(0).Max();

    private sealed class ModelSurface(ModelMaximiser maximiser, ModelLikelihood likelihood, bool[] free) : Surface
    {
        public override double Events => likelihood.Events;

        public override bool HasBoundary => !likelihood.Form.IsCanonical();

        public override Curvature At(double[] point) => likelihood.At(point, Information.Observed);

        public override Curvature? Expected(double[] point) => HasBoundary ? likelihood.At(point, Information.Expected) : null;

        // A relative excess trades against the intercept along a curve, which straight steps follow slowly. Putting the
        // intercept at its best value after each step straightens the path.
        public override double[] Improved(double[] point)
        {
            if (likelihood.Form != ModelForm.ExcessRelative || free is not [true, ..] || !likelihood.Cells.Coding.Columns[0].Term.IsIntercept)
            {
                return point;
            }

            var shift = Math.Log(likelihood.Events / likelihood.FittedTotal(point));
            return double.IsFinite(shift) ? [point[0] + shift, .. point.AsSpan(1)] : point;
        }

        public override double[]? Leash => maximiser.Leash;

        public override Valley? ValleyAt(double[] point, Curvature here)
        {
            var design = likelihood.Design;
            int[] excess = [.. Enumerable.Range(design.FirstExcess, design.FirstModifier - design.FirstExcess).Where(j => point[j] != 0)];
            return free.AsSpan(design.FirstModifier).Contains(true) && excess.Length > 0 && excess.All(j => free[j])
                ? new(point, here, excess, [.. maximiser.structure.Scales.Select((scale, j) => j >= design.FirstModifier && free[j] ? scale : 0)])
                : null;
        }

        public override bool Settles(double[] point, double[] step) =>
            maximiser.Reach(step) < SettledStep
            && (!HasBoundary || maximiser.Tightest(Vectors.Along(point, step, 1), emptyOnly: false).Margin.Value > 0);
    }
}
