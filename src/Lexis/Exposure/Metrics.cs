namespace AtRisk.Lexis;

/// <summary>The values of <c>metric</c> in a study. The first is the default.</summary>
internal static class Metrics
{
    public static IReadOnlyList<Metric> All { get; } =
    [
        new CumulativeExposure(),
        new ExposureDuration(),
        new CurrentLevel(),
        new PeakLevel(),
        new AverageLevel(),
        new TimeSinceFirst(),
        new TimeSinceLast(),
    ];

    /// <summary>Null for a name that this release does not have.</summary>
    public static Metric? Named(string? key) => All.FirstOrDefault(metric => metric.Key == key);
}
