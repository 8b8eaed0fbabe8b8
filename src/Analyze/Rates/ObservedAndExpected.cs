namespace AtRisk.Analyze;

/// <summary>Observed and positive expected counts in several groups, compared with one another (Breslow and Day 1987, 3.4).</summary>
internal sealed class ObservedAndExpected(IReadOnlyList<double> observed, IReadOnlyList<double> expected)
{
    /// <summary>The expected counts scaled to add up to the observed total.</summary>
    public double[] Adjusted { get; } = Scaled(expected, observed.Sum() / expected.Sum());

    public Significance? Association => Significance.ChiSquare(Excess.Select((excess, k) => excess * excess / Adjusted[k]).Sum(), observed.Count - 1);

    private double[] Excess => [.. observed.Select((count, k) => count - Adjusted[k])];

    /// <summary>The events that a group's person-time would have at a standard's rates, and their variance when those rates come from counts.</summary>
    public static RateEstimate From(IReadOnlyList<double> times, IReadOnlyList<double> standardEvents, IReadOnlyList<double> standardTimes)
    {
        var sum = 0.0;
        var variance = 0.0;
        for (var j = 0; j < times.Count; j++)
        {
            var share = times[j] > 0 ? times[j] / standardTimes[j] : 0;
            sum += share * standardEvents[j];
            variance += share * share * standardEvents[j];
        }

        return new(sum, variance);
    }

    public TrendScore Trend(IReadOnlyList<double> scores) => TrendScore.Of(scores, Excess, Adjusted);

    /// <summary>The trend when the SMR is held at 1 at a score of 0.</summary>
    public TrendScore TrendThroughOrigin(IReadOnlyList<double> scores) =>
        new(scores.Select((x, k) => x * (observed[k] - expected[k])).Sum(), scores.Select((x, k) => x * x * expected[k]).Sum());

    private static double[] Scaled(IReadOnlyList<double> values, double factor) => [.. values.Select(value => value * factor)];
}
