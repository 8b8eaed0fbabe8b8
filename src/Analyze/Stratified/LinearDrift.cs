namespace AtRisk.Analyze;

/// <summary>
/// The profile likelihood of theta in psi (1 + theta x). With scores far from 0 theta is far from normal, so the search is in the
/// slope about the mean score, beta, of which theta is beta / (1 - beta mean).
/// </summary>
internal sealed class LinearDrift(CommonRatio data, IReadOnlyList<double> scores, double slopeAboutMean)
{
    private readonly double mean = scores.Average();

    public Significance? Test => Significance.ChiSquare(Math.Max(0, Deviance(0) - Deviance(slopeAboutMean)), 1);

    /// <summary>Open at both ends when the ratio at a score of 0 could itself be 0, since theta then passes through infinity.</summary>
    public Interval Limits(Confidence level)
    {
        var allowed = Deviance(slopeAboutMean) + (level.Z * level.Z);
        var lower = Limit(-1 / (scores.Max() - mean), allowed);
        var upper = Limit(1 / (mean - scores.Min()), allowed);
        return (1 - (lower * mean)) * (1 - (upper * mean)) > 0
            ? new(lower / (1 - (lower * mean)), upper / (1 - (upper * mean)))
            : new(double.NegativeInfinity, double.PositiveInfinity);
    }

    // At the edge the first or last stratum's ratio is 0.
    private double Limit(double edge, double allowed) =>
        edge * (1 - 1e-12) is var inside && Deviance(inside) > allowed ? Roots.Between(beta => Deviance(beta) - allowed, slopeAboutMean, inside) : edge;

    private double Deviance(double beta)
    {
        var tilted = new CommonRatio([.. data.Strata.Select((pair, j) => pair with { N1 = pair.N1 * (1 + (beta * (scores[j] - mean))) })]);
        return tilted.Strata.Sum(pair => pair.Deviance(tilted.MaximumLikelihood.Value));
    }
}
