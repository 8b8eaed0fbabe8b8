using AtRisk.Analyze;
using MathNet.Numerics.Distributions;

namespace AtRisk.Tests;

/// <summary>Seeded simulations, with counts drawn by MathNet, of how often 95% limits hold the truth.</summary>
public class CoverageTests
{
    private const int Trials = 20_000;

    private static readonly Confidence Level = Confidence.Default;

    private readonly Random random = new(20);

    [Theory]
    [InlineData(0.5)]
    [InlineData(3.9)]
    [InlineData(12)]
    [InlineData(45)]
    public void Exact_limits_of_a_count_cover_at_least_at_their_level(double mean) =>
        Assert.InRange(Coverage(mean, () => Count(mean), d => PoissonCount.Exact(d, Level)), 0.95, 1);

    [Fact]
    public void The_same_simulation_finds_that_wald_limits_fall_short() =>
        Assert.InRange(Coverage(3.9, () => Count(3.9), d => PoissonCount.Limits(Variant.Wald, d, Level)), 0.8, 0.93);

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2.5, 6)]
    [InlineData(0.3, 25)]
    public void Exact_limits_of_a_ratio_cover_at_least_at_their_level(double ratio, double referenceMean) =>
        Assert.InRange(
            Coverage(
                ratio,
                () => new RatePair(Count(ratio * referenceMean / 2), 1, Count(referenceMean), 2),
                pair => pair.RatioLimits(Variant.Exact, Level)
            ),
            0.95,
            1
        );

    [Theory]
    [InlineData(0.03, 40)]
    [InlineData(0.4, 25)]
    public void Exact_limits_of_a_prevalence_cover_at_least_at_their_level(double p, int persons) =>
        Assert.InRange(
            Coverage(p, () => Binomial.Sample(random, p, persons), cases => Prevalence.Limits(Variant.Exact, cases, persons, Level)),
            0.95,
            1
        );

    [Fact]
    public void Exact_limits_of_a_common_ratio_cover_at_least_at_their_level()
    {
        var coverage = Coverage(
            2,
            () => (First: new RatePair(Count(2), 1, Count(4), 4), Second: new RatePair(Count(6), 3, Count(1), 1)),
            strata =>
                ((RatePair[])[strata.First, strata.Second]).Where(CommonRatio.Informative).ToList() is { Count: > 0 } kept
                    ? new ExactCommonRatio(new(kept)).Limits(Level)
                    : new(0, double.PositiveInfinity)
        );
        Assert.InRange(coverage, 0.95, 1);
    }

    [Fact]
    public void Gamma_limits_of_a_direct_rate_cover_with_very_unequal_weights()
    {
        var coverage = Coverage(
            0.02,
            () => (Few: Count(0.9), Many: Count(10)),
            events =>
            {
                var rate = new DirectRate([events.Few, events.Many], [30, 1000], [1, 1]);
                return rate.Limits(Variant.Gamma, rate.Poisson, Level);
            }
        );
        Assert.InRange(coverage, 0.95, 1);
    }

    private static double Coverage<T>(double truth, Func<T> draw, Func<T, Interval?> limits)
        where T : notnull =>
        (double)
            Enumerable
                .Range(0, Trials)
                .Select(_ => draw())
                .CountBy(sample => sample)
                .Where(pair => limits(pair.Key)?.Contains(truth) == true)
                .Sum(pair => pair.Value) / Trials;

    private double Count(double mean) => Poisson.Sample(random, mean);
}
