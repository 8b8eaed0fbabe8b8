namespace AtRisk.Analyze;

/// <summary>When a search stops.</summary>
/// <param name="Enough">Twice the gain in log-likelihood that is not worth a step.</param>
internal sealed record NewtonControl(double Enough)
{
    /// <summary>The coefficients are wanted to full precision, and not just the likelihood.</summary>
    public bool Settle { get; init; }

    /// <summary>How many steps may run into the boundary before the search is given up.</summary>
    public int BlockedSteps { get; init; } = int.MaxValue;
}

/// <summary>Newton's method with halved or damped steps, falling back on Fisher scoring. Every fit goes through it.</summary>
internal static class Newton
{
    /// <summary>The share of a column's information below which it is rounding error.</summary>
    public const double PivotTolerance = 1e-13;

    private const int MostIterations = 200;
    private const int MostHalvings = 60;
    private const double FirstDamping = 0.25;
    private const double MostDamping = 1e9;

    // After so many steps that gain nothing and still move, a coefficient is on its way to infinity.
    private const int MostSettlingSteps = 2;

    // Of the log-likelihood, relative to its size and the events.
    private const double RoundingError = 1e-13;

    // A search that can find no better point has arrived if it expected to gain less than this many times enough.
    private const double StalledGain = 1e4;

    /// <param name="surface">The likelihood.</param>
    /// <param name="start">A point at which it is defined.</param>
    /// <param name="free">The coefficients that may move.</param>
    /// <param name="control">When to stop.</param>
    public static FitResult Maximise(Surface surface, double[] start, bool[] free, NewtonControl control)
    {
        var point = surface.Improved(start);
        var here = surface.At(point);
        var blockedSteps = 0;
        var settlingSteps = 0;
        double[]? earlier = null;
        for (var iteration = 0; iteration < MostIterations && double.IsFinite(here.Value); iteration++)
        {
            var valley = surface.ValleyAt(point, here);
            var step = Direction(surface, point, here, valley, free);
            var gain = Vectors.Dot(here.Score, step, step.Length);
            if (gain < control.Enough)
            {
                if (!control.Settle || settlingSteps == MostSettlingSteps)
                {
                    return Ended(point, here.Value + (gain / 2), converged: true, earlier);
                }

                if (surface.Settles(point, step))
                {
                    return Ended(Vectors.Along(point, step, 1), here.Value + (gain / 2), converged: true, null);
                }

                settlingSteps++;
            }

            var trial = Search(surface, here.Value, blockedSteps < control.BlockedSteps, share =>
                valley?.Along(step, share) ?? Vectors.Along(point, step, share)
            );
            blockedSteps += trial.HitBoundary ? 1 : 0;
            if (blockedSteps > control.BlockedSteps)
            {
                break;
            }

            if (trial.Point is null)
            {
                return Ended(point, here.Value, converged: gain < StalledGain * control.Enough, earlier);
            }

            earlier = point;
            point = trial.Point;
            here = trial.There;
        }

        return Ended(point, here.Value, converged: false, null);

        FitResult Ended(double[] at, double value, bool converged, double[]? before) =>
            new(at, value, converged) { Earlier = before, WasBlocked = blockedSteps > 0 };
    }

    private static double[] Direction(Surface surface, double[] point, Curvature here, Valley? valley, bool[] free)
    {
        var leash = surface.Leash;
        bool IsHeld(int j) => free[j] && leash is not null && double.IsFinite(leash[j]);
        var information = valley?.Straightened(here) ?? here;
        var factor = new Cholesky(information, free, surface.PivotTolerance);
        if (!factor.IsWhole && free.Where((isFree, j) => isFree && !factor.Kept[j] && !IsHeld(j)).Any() && surface.Expected(point) is { } expected)
        {
            factor = new(information = expected, free, surface.PivotTolerance);
        }

        // Levenberg's damping, in proportion to the score, so that there is none at the peak. Merely shortening the step
        // would let one coefficient that runs off hold back all the others.
        var step = factor.Solve(here.Score);
        int[] held = [.. Enumerable.Range(0, free.Length).Where(IsHeld)];
        var slope = held.Select(j => Math.Abs(valley?.Slope(here, j) ?? here.Score[j]) * leash![j]).Append(0).Max();
        for (var damping = FirstDamping; slope > 0 && damping < MostDamping && (Overreach() > 1 || !held.All(j => factor.Kept[j])); damping *= 2)
        {
            var damped = information.Copy();
            Array.ForEach(held, j => damped.AddBetween(j, j, damping * slope / (leash![j] * leash[j])));
            factor = new(damped, free, surface.PivotTolerance);
            step = factor.Solve(here.Score);
        }

        return Overreach() is > 1 and var over ? Array.ConvertAll(step, change => change / over) : step;

        double Overreach() => held.Select(j => Math.Abs(step[j]) / leash![j]).Append(0).Max();
    }

    private static Trial Search(Surface surface, double value, bool mayBeBlocked, Func<double, double[]> along)
    {
        var share = 1.0;
        var noise = RoundingError * (Math.Abs(value) + surface.Events);
        var hitBoundary = false;
        for (var halvings = 0; ; halvings++, share /= 2)
        {
            var next = surface.Improved(along(share));
            var there = surface.At(next);
            hitBoundary |= double.IsNaN(there.Value) && surface.HasBoundary;
            if (there.Value >= value - noise || halvings == MostHalvings || (hitBoundary && !mayBeBlocked))
            {
                return new(halvings == MostHalvings ? null : next, there, hitBoundary);
            }
        }
    }

    /// <summary>The end of a step; no point when none along it is as good as its start.</summary>
    private sealed record Trial(double[]? Point, Curvature There, bool HitBoundary);
}
