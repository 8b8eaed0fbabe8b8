namespace AtRisk.Analyze;

/// <summary>When a chi-square of fit cannot be trusted: over a fifth of its cells expect too few (after Cochran 1954).</summary>
internal static class ExpectedCounts
{
    public const double ForPearson = 1;

    /// <summary>In simulation the deviance rejects a true model 13% of the time, at the 5% level, when cells expect 3 events.</summary>
    public const double ForDeviance = 5;

    public static string? Doubt(IReadOnlyCollection<double> expected, double least) =>
        expected.Count(count => count < least) is var small && small * 5 > expected.Count
            ? $"the p-value is unreliable: {Wording.Fixed(small)} of {Wording.Count(expected.Count, "cell")} expect less than "
                + (least == 1 ? "one event" : $"{Wording.Number(least)} events")
            : null;
}
