namespace AtRisk.Analyze;

/// <summary>The settings that <see cref="Calc"/> shares with a study's analyses.</summary>
public sealed record CalcOptions
{
    /// <summary>The two-sided confidence level.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>Rates, given or returned, are per this much person-time; proportions, per this many persons.</summary>
    public double Per { get; init; } = 1;

    /// <summary>Interval methods, such as <c>byar</c>, or <c>all</c>. Empty gives the recommended one.</summary>
    public IReadOnlyList<string> Intervals { get; init; } = [];

    /// <summary>Tests, such as <c>midp</c>, or <c>all</c>. Empty gives the test that agrees with each interval.</summary>
    public IReadOnlyList<string> Tests { get; init; } = [];

    internal Reporting Choose(IReadOnlyList<Variant> intervals, IReadOnlyList<Variant> tests, int defaultIntervals = 1, int defaultTests = 0) =>
        new()
        {
            Level = new(Given.Probability(Confidence, "confidence")),
            Per = Given.Positive(Per, "per"),
            Intervals = Given.Methods(Intervals, "interval", intervals, defaultIntervals),
            Tests = Given.Methods(Tests, "test", tests, defaultTests),
        };

    internal Reporting ChooseForRatios(IReadOnlyList<Variant> tests)
    {
        var chosen = Choose(RatePair.Intervals, tests);
        return chosen with { Intervals = [Variant.Exact], Tests = [], RatioIntervals = chosen.Intervals, RatioTests = chosen.Tests };
    }
}
