namespace AtRisk.Analyze;

/// <summary>Stratum ratios fitted as psi exp(theta x) or psi (1 + theta x), by maximum likelihood from the binomials (Breslow 1984).</summary>
/// <param name="Psi">The ratio at a score of 0.</param>
/// <param name="Theta">The slope.</param>
/// <param name="Ratios">The fitted ratio of each stratum.</param>
/// <param name="Deviance">Null when two strata leave no degrees of freedom.</param>
/// <param name="Pearson">Likewise.</param>
internal sealed record RatioTrendModel(
    RateEstimate Psi,
    RateEstimate Theta,
    IReadOnlyList<double> Ratios,
    Significance? Deviance,
    Significance? Pearson
)
{
    /// <summary>For the linear form.</summary>
    public LinearDrift? Profile { get; private init; }

    public static IReadOnlyList<Variant> Forms { get; } = [Variant.LogLinear, Variant.Linear];

    /// <summary>Null when the scores do not vary, or the likelihood is greatest where a ratio is 0 or infinite.</summary>
    public static RatioTrendModel? Fit(CommonRatio data, IReadOnlyList<double> scores, Variant form)
    {
        if (!data.IsRegular || scores.Distinct().Count() < 2)
        {
            return null;
        }

        var linear = form == Variant.Linear;
        var mean = scores.Average();
        var line = new RatioLine(data.Strata, [.. scores.Select(score => score - mean)], linear);
        var common = data.MaximumLikelihood.Value;
        bool[] both = [true, true];
        var fit = Newton.Maximise(line, [linear ? common : Math.Log(common), 0], both, new(RatioLine.Enough) { Settle = true });
        var factor = new Cholesky(line.Expected(fit.Coefficients), both, line.PivotTolerance);
        if (fit is not { Converged: true, Earlier: null, Coefficients: [var a, var b] } || !factor.IsWhole)
        {
            return null;
        }

        var v = factor.Inverse();
        double Variance(double byA, double byB) => (byA * byA * v[0][0]) + (2 * byA * byB * v[0][1]) + (byB * byB * v[1][1]);
        var origin = a - (b * mean);
        var ratios = line.Ratios(fit.Coefficients);
        return new(
            Psi: linear ? new(origin, Variance(1, -mean)) : new RateEstimate(1, Variance(1, -mean)).Times(Math.Exp(origin)),
            Theta: linear ? new(b / origin, Variance(-b, a) / Math.Pow(origin, 4)) : new(b, v[1][1]),
            ratios,
            Significance.ChiSquare(data.Strata.Select((s, j) => s.Deviance(ratios[j])).Sum(), ratios.Length - 2),
            Significance.ChiSquare(data.Strata.Select((s, j) => s.Pearson(ratios[j])).Sum(), ratios.Length - 2)
        )
        {
            Profile = linear ? new(data, scores, b / a) : null,
        };
    }
}
