namespace AtRisk.Analyze;

/// <summary>Bracketed searches, which cannot run away as Newton's method can. The function may be infinite, but not NaN.</summary>
internal static class Roots
{
    private const double Epsilon = 2.220446049250313e-16;

    /// <summary>The root of an increasing function, bracketed by doubling steps from a guess. Infinite when there is none on the side searched.</summary>
    public static double OfIncreasing(Func<double, double> f, double guess, double step = 1)
    {
        var near = guess;
        var atNear = f(guess);
        if (atNear == 0)
        {
            return guess;
        }

        for (step = atNear < 0 ? step : -step; double.IsFinite(near + step); step *= 2)
        {
            var far = near + step;
            var atFar = f(near + step);
            if (Math.Sign(atFar) != Math.Sign(atNear))
            {
                return Brent(f, near, atNear, far, atFar, Epsilon * Math.Min(1, Math.Abs(step)));
            }

            near = far;
            atNear = atFar;
        }

        return near + step;
    }

    /// <summary>The positive root of an increasing function, sought on the log scale. <paramref name="spread"/> is the guess's likely relative error.</summary>
    public static double PositiveOfIncreasing(Func<double, double> f, double guess, double spread = 1) =>
        guess * Math.Exp(OfIncreasing(t => f(Math.Clamp(guess * Math.Exp(t), double.Epsilon, double.MaxValue)), 0, spread));

    /// <summary>A root between two points at which the function differs in sign.</summary>
    /// <param name="f">The function.</param>
    /// <param name="a">One end.</param>
    /// <param name="b">The other.</param>
    /// <param name="tolerance">The absolute error allowed; 0 asks for every digit.</param>
    public static double Between(Func<double, double> f, double a, double b, double tolerance = 0)
    {
        var fa = f(a);
        var fb = f(b);
        return Math.Sign(fa) * Math.Sign(fb) > 0
            ? throw new ArgumentException("The function has the same sign at both ends.", nameof(f))
            : Brent(f, a, fa, b, fb, Math.Max(tolerance, Epsilon * Epsilon * Math.Abs(b - a)));
    }

    /// <summary>The least whole number, from <paramref name="start"/> up, that meets a condition which holds for all larger ones too.</summary>
    public static long LeastWhole(Func<long, bool> holds, long start)
    {
        var fails = start - 1;
        var step = 1L;
        for (; !holds(checked(fails + step)); step *= 2)
        {
            fails += step;
        }

        var least = fails + step;
        while (least - fails > 1)
        {
            var middle = fails + ((least - fails) / 2);
            (fails, least) = holds(middle) ? (fails, middle) : (middle, least);
        }

        return least;
    }

    /// <summary>The greatest value of a smooth function with several peaks: a grid, then golden sections around each peak on it.</summary>
    public static double Maximum(Func<double, double> f, double from, double to, int steps)
    {
        var width = (to - from) / steps;
        var grid = Enumerable.Range(0, steps + 1).Select(k => f(Math.Min(to, from + (k * width)))).ToArray();
        var best = grid.Max();
        var peaks = Enumerable.Range(0, steps + 1).Where(k => grid[k] >= grid[Math.Max(k - 1, 0)] && grid[k] >= grid[Math.Min(k + 1, steps)]);
        foreach (var k in peaks.OrderByDescending(k => grid[k]).Take(4))
        {
            var low = Math.Max(from, from + ((k - 1) * width));
            var high = Math.Min(to, from + ((k + 1) * width));
            for (var i = 0; i < 24; i++)
            {
                var cut = (high - low) * 0.381966;
                var left = f(low + cut);
                var right = f(high - cut);
                (low, high) = left < right ? (low + cut, high) : (low, high - cut);
                best = Math.Max(best, Math.Max(left, right));
            }
        }

        return best;
    }

    // Brent (1973): b is the best point so far, c brackets the root with it, and a is the previous b.
    // MathNet's version stops on the size of f as well as of the bracket, which fails for tails of 1e-300.
    private static double Brent(Func<double, double> f, double a, double fa, double b, double fb, double tolerance)
    {
        var c = a;
        var fc = fa;
        var step = b - a;
        var previous = b - a;
        while (true)
        {
            if (Math.Abs(fc) < Math.Abs(fb))
            {
                (a, fa, b, fb, c, fc) = (b, fb, c, fc, b, fb);
            }

            var least = (2 * Epsilon * Math.Abs(b)) + tolerance;
            var half = (c - b) / 2;
            if (Math.Abs(half) <= least || fb == 0)
            {
                return b;
            }

            var trial =
                a == c
                    ? -fb * (b - a) / (fb - fa)
                    : ((a - b) * (fb / (fa - fb)) * (fc / (fa - fc))) + ((c - b) * (fa / (fc - fa)) * (fb / (fc - fb)));
            var shrinks = Math.Abs(previous) >= least && trial / half is > 0 and < 1.5 && Math.Abs(trial) < Math.Abs(previous) / 2;
            (previous, step) = shrinks ? (step, trial) : (half, half);
            a = b;
            fa = fb;
            b += Math.Abs(step) > least ? step : Math.CopySign(least, half);
            fb = f(b);
            if (Math.Sign(fb) == Math.Sign(fc))
            {
                c = a;
                fc = fa;
                step = b - a;
                previous = b - a;
            }
        }
    }
}
