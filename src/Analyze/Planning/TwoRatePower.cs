namespace AtRisk.Analyze;

/// <summary>Two rates compared on the square-root scale, where the variance is 1/(4n). <paramref name="Alpha"/> is the level of one tail.</summary>
internal readonly record struct TwoRatePower(double Alpha)
{
    public double ZSum(double power) => NormalDistribution.Quantile(power) - NormalDistribution.Quantile(Alpha);

    public double Power(double rate1, double time1, double rate0, double time0) =>
        NormalDistribution.Lower(
            (2 * Math.Abs(Math.Sqrt(rate1) - Math.Sqrt(rate0)) / Math.Sqrt((1 / time1) + (1 / time0))) + NormalDistribution.Quantile(Alpha)
        );

    /// <summary>The reference group's person-time, when the index group has <paramref name="allocation"/> times as much.</summary>
    public double ReferenceTime(double rate1, double rate0, double power, double allocation) =>
        Math.Pow(ZSum(power) / (2 * (Math.Sqrt(rate1) - Math.Sqrt(rate0))), 2) * (1 + (1 / allocation));

    /// <summary>The nearest rates on either side that can be told from a known one; no lower one when even 0 could not be.</summary>
    public (double? Lower, double Higher) Detectable(double rate, double time1, double time0, double power)
    {
        var root = Math.Sqrt(rate);
        var gap = ZSum(power) * Math.Sqrt((1 / time1) + (1 / time0)) / 2;
        return (gap <= root ? Math.Pow(root - gap, 2) : null, Math.Pow(root + gap, 2));
    }
}
