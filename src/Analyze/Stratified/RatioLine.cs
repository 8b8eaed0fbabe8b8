namespace AtRisk.Analyze;

/// <summary>The binomial likelihood of strata whose ratio, or its logarithm, is a + b x.</summary>
internal sealed class RatioLine(IReadOnlyList<RatePair> strata, double[] x, bool linear) : Surface
{
    /// <summary>So small that the coefficients are found to ten digits.</summary>
    public const double Enough = 1e-16;

    // The relative change in a ratio that leaves it settled.
    private const double SettledStep = 1e-6;

    public override double Events { get; } = strata.Sum(stratum => stratum.D);

    public override bool HasBoundary => linear;

    public override double PivotTolerance => 1e-12;

    public double[] Ratios(double[] point) => [.. x.Select(score => point[0] + (point[1] * score)).Select(line => linear ? line : Math.Exp(line))];

    public override Curvature At(double[] point) => Sum(point, observed: true);

    public override Curvature Expected(double[] point) => Sum(point, observed: false);

    public override bool Settles(double[] point, double[] step) =>
        Ratios(Vectors.Along(point, step, 1)).Zip(Ratios(point), (next, now) => Math.Abs((next / now) - 1)).All(change => change < SettledStep);

    private Curvature Sum(double[] point, bool observed)
    {
        var sum = new Curvature(2);
        foreach (var (j, ratio) in Ratios(point).Index())
        {
            // The slope of the log ratio in the line, and for a straight ratio its bend.
            var slope = linear ? 1 / ratio : 1;
            var residual = strata[j].Residual(ratio);
            var bend = linear && observed ? residual : 0;
            sum.Value -= ratio > 0 ? strata[j].Deviance(ratio) / 2 : double.NaN;
            sum.Add([0, 1], [1, x[j]], slope * residual, slope * slope * (strata[j].Information(ratio) + bend));
        }

        return sum;
    }
}
