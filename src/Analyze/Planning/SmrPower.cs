namespace AtRisk.Analyze;

/// <summary>The one-sided test of SMR = 1 at level <paramref name="Alpha"/>, against an SMR above 1 (Breslow and Day 1987, 7.2).</summary>
internal readonly record struct SmrPower(double Alpha)
{
    private double Z => -NormalDistribution.Quantile(Alpha);

    /// <summary>The fewest events that are significant.</summary>
    public long CriticalCount(double expected)
    {
        var alpha = Alpha;
        return Roots.LeastWhole(count => PoissonDistribution.AtLeast(count, expected) <= alpha, start: Math.Max(1, (long)expected - 1));
    }

    public double Exact(double expected, double smr) => PoissonDistribution.AtLeast(CriticalCount(expected), smr * expected);

    /// <summary>The normal deviate of the power, on the square-root scale.</summary>
    public double ApproximateDeviate(double expected, double smr) => (2 * Math.Sqrt(expected) * (Math.Sqrt(smr) - 1)) - Z;

    public double Approximate(double expected, double smr) => NormalDistribution.Lower(ApproximateDeviate(expected, smr));

    public double ApproximateSize(double smr, double power) => Math.Pow((Z + NormalDistribution.Quantile(power)) / (2 * (Math.Sqrt(smr) - 1)), 2);

    public double Detectable(double expected, double power) => GammaDistribution.Quantile(power, CriticalCount(expected)) / expected;

    public double ApproximateDetectable(double expected, double power) =>
        Math.Pow(1 + ((Z + NormalDistribution.Quantile(power)) / (2 * Math.Sqrt(expected))), 2);

    /// <summary>Power falls each time the critical count steps up, so the first size with enough power is not one beyond which it stays.</summary>
    public ExactSize Size(double smr, double power)
    {
        var test = this;
        double Enough(long count) => GammaDistribution.Quantile(power, count) / smr;
        double LastCritical(long count) => GammaDistribution.Quantile(test.Alpha, count);
        var first = Roots.LeastWhole(count => Enough(count) <= LastCritical(count), 1);
        var stable = Roots.LeastWhole(count => Enough(count + 1) <= LastCritical(count), first);
        var firstWhole = Math.Ceiling(Enough(first));
        var stableWhole = Math.Ceiling(Enough(stable));
        while (firstWhole < stableWhole && Exact(firstWhole, smr) < power)
        {
            firstWhole++;
        }

        while (stableWhole > firstWhole && Exact(stableWhole - 1, smr) >= power)
        {
            stableWhole--;
        }

        return new(Enough(first), first, LastCritical(first), Enough(stable), stable, firstWhole, stableWhole);
    }
}

/// <summary>Expected counts that give enough power.</summary>
/// <param name="First">The least.</param>
/// <param name="FirstCount">Its critical count.</param>
/// <param name="FirstHoldsTo">Where that count stops being critical.</param>
/// <param name="Stable">The least beyond which every size has enough.</param>
/// <param name="StableCount">Its critical count.</param>
/// <param name="FirstWhole">The least among whole numbers.</param>
/// <param name="StableWhole">The least whole number beyond which every whole number has enough.</param>
internal sealed record ExactSize(
    double First,
    long FirstCount,
    double FirstHoldsTo,
    double Stable,
    long StableCount,
    double FirstWhole,
    double StableWhole
);
