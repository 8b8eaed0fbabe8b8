namespace AtRisk.Analyze;

/// <summary>The score for a trend and its variance. U is positive when the figure rises with the scores.</summary>
internal readonly record struct TrendScore(double U, double Variance)
{
    public double Z => U / Math.Sqrt(Variance);

    /// <summary>Null when the scores do not vary or there are no events.</summary>
    public Significance? Test => Significance.ChiSquare(U * U / Variance, 1);

    /// <summary>U = sum x residual and V = sum x² w, with x about its weighted mean, so that the origin of the scores cannot matter.</summary>
    public static TrendScore Of(IReadOnlyList<double> scores, IReadOnlyList<double> residuals, IReadOnlyList<double> weights)
    {
        if (scores.Distinct().Count() < 2)
        {
            return new(0, 0);
        }

        var mean = scores.Select((x, k) => x * weights[k]).Sum() / weights.Sum();
        return new(scores.Select((x, k) => (x - mean) * residuals[k]).Sum(), scores.Select((x, k) => Math.Pow(x - mean, 2) * weights[k]).Sum());
    }
}
