namespace AtRisk.Analyze;

/// <summary>A probability along a time scale, for each of some groups.</summary>
/// <param name="Outcome">What happens.</param>
/// <param name="Measure">What the estimates are.</param>
/// <param name="Scale">The time scale.</param>
/// <param name="IsCalendar">Its times are calendar years.</param>
/// <param name="Series">The groups.</param>
internal sealed record StepCurves(string Outcome, Measure Measure, string Scale, bool IsCalendar, IReadOnlyList<StepSeries> Series)
{
    /// <summary>Under suppression, the only times for which the numbers at risk are known.</summary>
    public IReadOnlyList<double>? Ticks { get; init; }
}

/// <param name="Levels">The group.</param>
/// <param name="Points">In order. The first is where the curve starts, and the last where it ends.</param>
/// <param name="AtRisk">How many are at risk at a time.</param>
internal sealed record StepSeries(IReadOnlyList<GroupLevel> Levels, IReadOnlyList<StepPoint> Points, Func<double, long> AtRisk);

/// <summary>The estimate from a time on, with the events up to and at that time, and those at risk then.</summary>
internal readonly record struct StepPoint(double Time, double Estimate, Interval? Limits, long Events, long AtRisk);
