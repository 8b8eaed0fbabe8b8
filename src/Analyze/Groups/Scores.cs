namespace AtRisk.Analyze;

/// <summary>The numbers that a trend is tested against.</summary>
/// <param name="Values">One for each level; NaN for a level that is left out.</param>
/// <param name="Description">For the row's note.</param>
/// <param name="Problem">Why there can be no test.</param>
internal sealed record Scores(IReadOnlyList<double> Values, string Description, string? Problem = null)
{
    /// <summary>The scores are 1, 2, 3 and so on, and have no natural zero.</summary>
    public bool AreRanks { get; init; }

    public static Scores Given(IReadOnlyList<double> values, string kind = "scores") =>
        new(
            values,
            $"{kind} {Wording.List([.. values.Where(double.IsFinite).Select(value => value.ToString("G5", System.Globalization.CultureInfo.InvariantCulture))], 8)}"
        );

    public static Scores Ranks(int count) => Given([.. Enumerable.Range(1, count).Select(rank => (double)rank)]) with { AreRanks = true };

    /// <summary>For a test that takes a score of 0 to mean unexposed: ranks are then counted from 0.</summary>
    public Scores FromZero => AreRanks ? Given([.. Values.Select(rank => rank - 1)]) with { Problem = Problem } : this;

    public bool Has(int level) => !double.IsNaN(Values[level]);
}
