namespace AtRisk.Analyze;

/// <summary>Events that a person can have more than once.</summary>
internal static class RecurrentEvents
{
    /// <summary>Pearson's test that subjects share one rate; null without events or with one subject. Every time must be positive.</summary>
    public static Significance? Dispersion(IReadOnlyList<double> events, IReadOnlyList<double> times) =>
        new ObservedAndExpected(events, times).Association;

    /// <summary>The rate with its Poisson variance multiplied by X²/df.</summary>
    public static RateEstimate Scaled(RateEstimate rate, Significance dispersion) =>
        rate with
        {
            Variance = rate.Variance * dispersion.Statistic!.Value / dispersion.Df!.Value,
        };

    /// <summary>One subject's event count and time when follow-up ends at the k-th event, and only that one counts.</summary>
    public static (int Events, double Time) UpToEvent(int k, double followUp, IReadOnlyList<double> eventTimes) =>
        eventTimes.Count >= k ? (1, eventTimes.Order().ElementAt(k - 1)) : (0, followUp);
}
