using System.Globalization;

namespace AtRisk.Analyze;

/// <summary>Which methods to report, and on what scale. Each list of intervals has at least one.</summary>
internal sealed record Reporting
{
    public Confidence Level { get; init; } = Confidence.Default;

    /// <summary>Rates are per this much person-time.</summary>
    public double Per { get; init; } = 1;

    public IReadOnlyList<Variant> Intervals { get; init; } = [Variant.Exact];

    /// <summary>Tests with rows of their own. When there are none, each interval's row carries the test that agrees with it.</summary>
    public IReadOnlyList<Variant> Tests { get; init; } = [];

    public IReadOnlyList<Variant> RatioIntervals { get; init; } = [Variant.Exact];

    public IReadOnlyList<Variant> RatioTests { get; init; } = [];

    public IReadOnlyList<Variant> DifferenceIntervals { get; init; } = [Variant.Score];

    /// <summary>The years for which a fixed number of persons were watched, when standard errors are to be binomial.</summary>
    public double? BinomialYears { get; init; }

    /// <summary>"95% exact and Byar's confidence limits".</summary>
    public string LimitsInWords(IReadOnlyList<Variant>? methods = null) =>
        $"{Percent} {Wording.Series([.. (methods ?? Intervals).Select(method => method.Words)])} confidence limits";

    /// <summary>"100,000 person-years".</summary>
    public string PerTime => Per == 1 ? "person-year" : $"{Per.ToString("#,0.######", CultureInfo.InvariantCulture)} person-years";

    /// <summary>"95%".</summary>
    public string Percent => Wording.Number(Math.Round(Level.Level * 100, 10)) + "%";
}
