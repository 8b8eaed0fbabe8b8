namespace AtRisk.Analyze;

/// <summary>The rate ratio of two groups across strata (Breslow 1984). Only strata that are <see cref="Informative"/> may be given.</summary>
internal sealed class CommonRatio(IReadOnlyList<RatePair> strata)
{
    private RatioEstimate? maximumLikelihood;

    public IReadOnlyList<RatePair> Strata => strata;

    public double Numerator { get; } = strata.Sum(s => s.D1 * s.N0 / s.N);

    public double Denominator { get; } = strata.Sum(s => s.D0 * s.N1 / s.N);

    /// <summary>0 or infinite when one group has no events, and NaN when there are no strata.</summary>
    public double MantelHaenszel => Numerator / Denominator;

    public RatioEstimate Breslow =>
        new(
            MantelHaenszel,
            Information(1) / (MantelHaenszel * Math.Pow(strata.Sum(s => s.D * s.N1 * s.N0 / (s.N * ((MantelHaenszel * s.N1) + s.N0))), 2))
        );

    public RatioEstimate GreenlandRobins => new(MantelHaenszel, Information(1) / (Numerator * Denominator));

    public RatioEstimate MaximumLikelihood => maximumLikelihood ??= WithInformation(IsRegular ? RatioExpecting(0, MantelHaenszel) : MantelHaenszel);

    /// <summary>One Newton step from the Mantel-Haenszel ratio.</summary>
    public RatioEstimate OneStep =>
        WithInformation(IsRegular ? MantelHaenszel * Math.Exp(Residual(MantelHaenszel) / Information(MantelHaenszel)) : MantelHaenszel);

    /// <summary>The mean of the log ratios, weighted by precision; NaN when any count is 0.</summary>
    public RatioEstimate InverseVariance
    {
        get
        {
            var precision = strata.Sum(s => 1 / s.Ratio.VarianceOfLog);
            return new(Math.Exp(strata.Sum(s => Math.Log(s.Ratio.Value) / s.Ratio.VarianceOfLog) / precision), 1 / precision);
        }
    }

    public double MedianRatio
    {
        get
        {
            var sorted = strata.Select(s => s.Ratio.Value).Order().ToList();
            return sorted.Count == 0 ? double.NaN : (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
        }
    }

    public double MeanRatio => strata.Sum(s => s.Ratio.Value) / strata.Count;

    public bool IsRegular => Numerator > 0 && Denominator > 0;

    public Significance? ScoreTest => Significance.Normal(Residual(1) / Math.Sqrt(Information(1)));

    public Significance? CorrectedTest => Significance.Corrected(Residual(1), Information(1));

    public static bool Informative(RatePair stratum) => stratum is { D: > 0, N1: > 0, N0: > 0 };

    /// <summary>The index group's events less those expected at a ratio.</summary>
    public double Residual(double ratio) => strata.Sum(s => s.Residual(ratio));

    public double Information(double ratio) => strata.Sum(s => s.Information(ratio));

    /// <summary>The ratio at which the index group is expected to have this many more events than it had.</summary>
    public double RatioExpecting(double more, double guess) => Roots.PositiveOfIncreasing(ratio => -Residual(ratio) - more, guess, spread: 0.1);

    public RatioEstimate TestBased(double ratio) => RatioEstimate.TestBased(ratio, ScoreTest?.Statistic ?? 0);

    public Significance? PearsonHomogeneity(double ratio) =>
        IsRegular ? Significance.ChiSquare(strata.Sum(s => s.Pearson(ratio)), strata.Count - 1) : null;

    public Significance? LikelihoodHomogeneity() =>
        IsRegular ? Significance.ChiSquare(strata.Sum(s => s.Deviance(MaximumLikelihood.Value)), strata.Count - 1) : null;

    /// <summary>Why a test of fit about a common ratio is not to be trusted, if it is not.</summary>
    public string? DoubtAboutFit(double least) =>
        IsRegular && strata.Count > 1
            ? ExpectedCounts.Doubt([.. strata.SelectMany(s => new[] { s.D * s.Share(MantelHaenszel), s.D * (1 - s.Share(MantelHaenszel)) })], least)
            : null;

    /// <summary>The trend of the ratio over the strata's scores, about a common ratio.</summary>
    public TrendScore Trend(IReadOnlyList<double> scores, double ratio) =>
        TrendScore.Of(scores, [.. strata.Select(s => s.Residual(ratio))], [.. strata.Select(s => s.Information(ratio))]);

    /// <summary>How many strata's own intervals miss the Mantel-Haenszel ratio.</summary>
    public int IntervalsMissing(Variant method, Confidence level) =>
        strata.Count(s => s.RatioLimits(method, level)?.Contains(MantelHaenszel) == false);

    private RatioEstimate WithInformation(double ratio) => new(ratio, 1 / Information(ratio));
}
