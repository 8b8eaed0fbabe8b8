namespace AtRisk.Analyze;

/// <summary>Fills in a row that so far says only whose figure it is. Whatever is undefined stays empty and leaves its reason.</summary>
internal static class RowBuilding
{
    public const string NothingToCompare = "no events to compare";
    public const string NoTime = "no person-time";
    public const string NoEvents = Remark.NoEvents;

    public static ResultRow As(this ResultRow row, Measure measure, Method method) => row with { Measure = measure, Method = method };

    public static ResultRow Noting(this ResultRow row, string? note) =>
        string.IsNullOrEmpty(note) || row.Notes.Any(known => known.Text == note) ? row : row with { Notes = [.. row.Notes, note] };

    public static ResultRow WithEstimate(this ResultRow row, double? estimate, string whyNot) =>
        estimate is null or double.NaN ? row.Noting(whyNot) : row with { Estimate = estimate };

    /// <summary>A variance of 0 comes only from a count of 0, and is no measure of precision.</summary>
    public static ResultRow WithEstimate(this ResultRow row, RateEstimate estimate) =>
        row with
        {
            Estimate = estimate.Value,
            Se = estimate.Variance > 0 ? estimate.Se : null,
        };

    public static ResultRow WithLimits(this ResultRow row, Interval? limits, string whyNot) =>
        limits is { } known ? row with { Lower = known.Lower, Upper = known.Upper } : row.Noting(whyNot);

    public static ResultRow WithTest(this ResultRow row, Significance? test, string whyNot) =>
        test is { } known ? row with { Statistic = known.Statistic, Df = known.Df, PValue = known.P } : row.Noting(whyNot);

    /// <summary>The ratio alone, with its standard error on the ratio scale.</summary>
    public static ResultRow WithRatio(this ResultRow row, RatioEstimate ratio) =>
        ratio.Value switch
        {
            double.NaN => row.Noting(NothingToCompare),
            0 => (row with { Estimate = 0 }).Noting("no events to compare in this group"),
            double.PositiveInfinity => (row with { Estimate = ratio.Value }).Noting("no events to compare in the baseline"),
            _ => row with { Estimate = ratio.Value, Se = ratio.Value * ratio.SeOfLog },
        };

    /// <summary>The ratio with limits and a test from the variance of its logarithm.</summary>
    public static ResultRow WithWaldRatio(this ResultRow row, RatioEstimate ratio, Confidence level) =>
        ratio.IsRegular
            ? row.WithRatio(ratio).WithLimits(ratio.Limits(level), "").WithTest(ratio.Wald, "")
            : row.WithRatio(ratio).Noting("its logarithm has no variance");

    /// <summary>A row for the test and, for an exact one, a row for each one-sided p-value.</summary>
    public static IEnumerable<ResultRow> TestRows(this ResultRow row, Method method, Significance? test, string whyNot)
    {
        yield return row.As(Measures.Test, method).WithTest(test, whyNot);
        if (test?.Tails is { } tails)
        {
            yield return row.As(Measures.UpperTail, method) with
            {
                PValue = tails.Upper,
            };
            yield return row.As(Measures.LowerTail, method) with
            {
                PValue = tails.Lower,
            };
        }
    }

    public static ResultRow TrendRow(this ResultRow row, Method method, Scores scores, Func<TrendScore> compute)
    {
        row = row.As(Measures.Trend, method);
        if (scores.Problem is { } problem)
        {
            return row.Noting(problem);
        }

        var trend = compute();
        return row.WithTest(trend.Test, "needs events, and groups with different scores")
            .Noting(trend.Test is null ? null : $"{(trend.U > 0 ? "rising" : trend.U < 0 ? "falling" : "level")}, z = {Wording.Fixed(trend.Z, 3)}")
            .Noting(scores.Description);
    }
}
