namespace AtRisk.Analyze;

/// <summary>Finds a model's maximum: chooses where to start, and falls back on a barrier when a rate presses against 0.</summary>
internal sealed class ModelMaximiser(ModelLikelihood likelihood, ModelStructure structure)
{
    private const double NearBoundary = 1e-6;
    private const int BlockedStepsAllowed = 6;
    private const double LongestLogStep = 4;
    private const double SettledStep = 1e-5;

    // Two peaks whose log-likelihoods differ by less than this are as good as each other.
    private const double SamePeak = 1e-5;

    // A rate that was not above 0 is moved to about this share of its background.
    private const double SafeMargin = 1e-3;
    private const int MostFeasibilityRounds = 50;

    // Each early stage stops short, so that a coefficient on its way to infinity is not carried beyond recall.
    private static readonly NewtonControl EarlyStage = new(Enough: 0.1) { BlockedSteps = 2 };

    // Up to this many cells times modifiers, the fits behind tests and limits try as many starts as the main fit does.
    private const int CheapSearch = 10_000;

    private readonly SparseDesign design = likelihood.Design;
    private readonly double crudeRate = likelihood.Cells.Events / likelihood.Cells.Size;

    /// <summary>Twice the gain in log-likelihood that is not worth a step. It grows with the counts, as their rounding errors do.</summary>
    public double Tolerance { get; } = Math.Max(1e-10, 1e-11 * likelihood.Events);

    /// <summary>A product of an excess and its modifiers, or a sum with the background, can have several peaks and long flats.</summary>
    public bool IsRugged => likelihood.Form == ModelForm.ExcessAbsolute || design.FirstModifier < design.Width;

    /// <summary>The best fit from starts that owe nothing to another fit; null when no start has every rate above 0.</summary>
    /// <param name="free">The coefficients that may move.</param>
    /// <param name="settle">The coefficients are wanted to full precision, and not just the likelihood.</param>
    /// <param name="held">A coefficient that is fixed at a value other than 0.</param>
    public FitResult? FromScratch(bool[] free, bool settle, (int Column, double Value)? held = null)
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

        var best = InStages(flat, free, settle);

        // An excess that is positive for some and negative for others has a peak for each, which a strong modifier either way leads to.
        var modifiers = Enumerable.Range(design.FirstModifier, design.Width - design.FirstModifier).Where(j => free[j]).ToList();
        var thorough = settle || (long)cells.Count * modifiers.Count <= CheapSearch;
        foreach (var (j, sign) in modifiers.Where(_ => thorough).SelectMany(j => new[] { (j, -1), (j, 1) }))
        {
            double[] tilted = [.. flat];
            tilted[j] = sign * LongestLogStep / structure.Scales[j];
            var other = InStages(tilted, free, settle);
            var lead = other is { Converged: true } && best is { Converged: false } ? -SamePeak : SamePeak;
            if (best is null || other?.Value > best.Value + lead)
            {
                best = other;
            }
        }

        return best;
    }

    /// <param name="start">A point at which every rate is above 0.</param>
    /// <param name="free">The coefficients that may move.</param>
    /// <param name="settle">The coefficients are wanted to full precision, and not just the likelihood.</param>
    public FitResult From(double[] start, bool[] free, bool settle = false)
    {
        var control = new NewtonControl(Tolerance) { Settle = settle };
        var plain = Iterate(likelihood, start, free, control with { BlockedSteps = BlockedStepsAllowed });
        if (likelihood.Form.IsCanonical() || (IsInside(plain) && (plain.Converged || !plain.WasBlocked)))
        {
            return plain;
        }

        var held = plain with { Coefficients = start };
        var earlier = start;
        for (var power = 2; power <= 8; power++)
        {
            earlier = held.Coefficients;
            held = Iterate(likelihood.WithBarrier(Math.Pow(10, -power)), earlier, free, control);
        }

        var released = Iterate(likelihood, held.Coefficients, free, control with { BlockedSteps = 0 });
        return released.Converged && IsInside(released)
            ? released
            : held with
            {
                Value = likelihood.At(held.Coefficients, Information.None).Value,
                OnBoundary = true,
                Earlier = earlier,
            };
    }

    /// <summary>The point, with its free coefficients moved if need be until every rate is above 0; null when that fails.</summary>
    public double[]? Feasible(double[] point, bool[] free)
    {
        if (likelihood.Form.IsCanonical())
        {
            return point;
        }

        for (var round = 0; round < MostFeasibilityRounds; round++)
        {
            var (cell, margin) = Tightest(point, emptyOnly: false);
            if (margin.Value > 0)
            {
                return point;
            }

            var gradient = new double[point.Length];
            design.AddGradient(cell, margin.Slopes, 1, gradient);
            double[] direction = [.. gradient.Select((slope, j) => free[j] ? slope / (structure.Scales[j] * structure.Scales[j]) : 0)];
            var gain = Vectors.Dot(gradient, direction, point.Length);
            if (!(gain > 0))
            {
                return null;
            }

            point = Vectors.Along(point, direction, (SafeMargin - (1.5 * margin.Value)) / gain);
        }

        return null;
    }

    /// <summary>The cell whose rate is nearest to 0.</summary>
    public (int Cell, Sloped Margin) Tightest(double[] point, bool emptyOnly)
    {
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

    /// <summary>The most that a step changes a log rate by, through one of the columns from this one on.</summary>
    private double Reach(double[] step, int first) =>
        step.Select((change, j) => j < first ? 0 : Math.Abs(change) * structure.Scales[j]).Append(0).Max();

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

            var shift = Math.Log(likelihood.Events / likelihood.Fitted(point).Sum());
            return double.IsFinite(shift) ? [point[0] + shift, .. point.AsSpan(1)] : point;
        }

        public override double FirstShare(double[] step) =>
            Math.Min(1, LongestLogStep / maximiser.Reach(step, likelihood.Form == ModelForm.ExcessHazard ? 0 : likelihood.Design.FirstModifier));

        public override bool Settles(double[] point, double[] step) =>
            maximiser.Reach(step, 0) < SettledStep
            && (!HasBoundary || maximiser.Tightest(Vectors.Along(point, step, 1), emptyOnly: false).Margin.Value > 0);
    }
}
