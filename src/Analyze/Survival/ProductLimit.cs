namespace AtRisk.Analyze;

/// <summary>An estimate from a time on.</summary>
internal readonly record struct CurveValue(int Time, double Estimate, double Variance);

/// <summary>The product-limit estimators. Each curve starts where its group does.</summary>
internal static class ProductLimit
{
    /// <summary>Kaplan and Meier (1958), with Greenwood's variance.</summary>
    public static List<CurveValue> Survival(Lifetimes group)
    {
        List<CurveValue> curve = [new(group.Start, 1, 0)];
        double survival = 1, greenwood = 0;
        foreach (var time in Lifetimes.EventTimes(group))
        {
            var (n, d, _) = group.At(time);
            survival *= 1 - (d / n);
            greenwood += n > d ? d / (n * (n - d)) : 0;
            curve.Add(new(time, survival, survival * survival * greenwood));
        }

        return curve;
    }

    /// <summary>Aalen and Johansen (1978), with the variance by the delta method (Marubini and Valsecchi 1995).</summary>
    public static List<CurveValue> Incidence(Lifetimes group)
    {
        List<CurveValue> curve = [new(group.Start, 0, 0)];
        double free = 1, incidence = 0;

        // The variance sums g (F - Fj)² - 2 h (F - Fj) + v over the times j so far, and so is a quadratic in F.
        double square = 0, linear = 0, constant = 0;
        foreach (var time in Lifetimes.EventTimes(group))
        {
            var (n, d, others) = group.At(time);
            incidence += free * d / n;
            var g = n > d + others ? (d + others) / (n * (n - d - others)) : 0;
            var h = free * d / (n * n);
            square += g;
            linear += (g * incidence) + h;
            constant += (g * incidence * incidence) + (2 * h * incidence) + (h * free * (n - d) / n);
            free *= 1 - ((d + others) / n);
            if (d > 0)
            {
                curve.Add(new(time, incidence, Math.Max(0, (square * incidence * incidence) - (2 * linear * incidence) + constant)));
            }
        }

        return curve;
    }

    /// <summary>Limits from ln(-ln p), which stay between 0 and 1; null at either end.</summary>
    public static Interval? LogLogLimits(CurveValue value, Confidence level)
    {
        var (_, p, variance) = value;
        var spread = Math.Exp(level.Z * Math.Sqrt(variance) / (-p * Math.Log(p)));
        return p is > 0 and < 1 - 1e-12 && variance > 0 ? new(Math.Pow(p, spread), Math.Pow(p, 1 / spread)) : null;
    }

    /// <summary>When a falling curve reaches a half; the middle of its stay there, if it stays. Null if it never does.</summary>
    public static double? Median(IEnumerable<(int Time, double? Height)> curve, int end)
    {
        const double Rounding = 1e-10;
        var reached = curve.Where(point => point.Height <= 0.5 + Rounding).ToList();
        var below = reached.Where(point => point.Height < 0.5 - Rounding).Select(point => point.Time).DefaultIfEmpty(end).First();
        return reached.Count == 0 ? null : (reached[0].Time + (double)below) / 2;
    }
}
