namespace AtRisk.Analyze;

/// <summary>The rows for one group's rate or SMR, from the counts that its row holds.</summary>
internal static class CountFigures
{
    private const string NeedsEvents = "this method needs at least one event";

    public static IEnumerable<ResultRow> Rate(ResultRow group, Reporting options, double? nullRate = null)
    {
        var d = (double)group.Events!;
        var time = group.PersonYears ?? 0;
        if (time == 0)
        {
            return [group.As(Measures.Rate, Methods.CrudeRate).Noting(RowBuilding.NoTime)];
        }

        group = group with { Expected = nullRate * time / options.Per };
        var rows = Scaled(group, Measures.Rate, Methods.RateLimits, options.Per / time, options);
        if (options.BinomialYears is { } years)
        {
            var row = group.As(Measures.Rate, Methods.BinomialRate);
            rows = rows.Prepend(
                PoissonCount.BinomialRate(d, time, years)?.Times(options.Per) is { } rate
                    ? row.WithEstimate(rate).WithLimits(rate.Wald(options.Level), "the variance is 0")
                    : row.Noting("more events than persons")
            );
        }

        return rows;
    }

    public static IEnumerable<ResultRow> Smr(ResultRow group, Reporting options) =>
        group.Expected > 0
            ? Scaled(group, Measures.Smr, Methods.SmrLimits, 1 / group.Expected.Value, options)
            : [group.As(Measures.Smr, Methods.Smr).Noting(group.PersonYears == 0 ? RowBuilding.NoTime : "no expected events")];

    /// <summary>The SMR with the standard's own sampling error allowed for.</summary>
    public static ResultRow SmrWithUncertainStandard(ResultRow group, double varianceOfExpected, Confidence level)
    {
        var smr = PoissonCount.SmrWithUncertainStandard(group.Events!.Value, group.Expected!.Value, varianceOfExpected);
        return group
            .As(Measures.Smr, Methods.UncertainStandard)
            .WithEstimate(smr)
            .WithLimits(smr.Wald(level), NeedsEvents)
            .WithTest(smr.Against(new(1, 0)), NeedsEvents);
    }

    /// <summary>The count times a factor, by each interval, then the tests against the row's expected count if it has one.</summary>
    public static IEnumerable<ResultRow> Scaled(ResultRow group, Measure measure, MethodFamily family, double factor, Reporting options)
    {
        var d = (double)group.Events!;
        foreach (var method in options.Intervals)
        {
            var row = group
                .As(measure, family[method])
                .WithEstimate(new RateEstimate(d, d).Times(factor))
                .Noting(d == 0 ? RowBuilding.NoEvents : null)
                .WithLimits(PoissonCount.Limits(method, d, options.Level)?.Times(factor), NeedsEvents);
            yield return group.Expected is { } e && options.Tests.Count == 0 ? row.WithTest(PoissonCount.Test(method, d, e), NeedsEvents) : row;
        }

        if (group.Expected is { } expected)
        {
            foreach (
                var row in options.Tests.SelectMany(method =>
                    group.TestRows(Methods.SmrTest[method], PoissonCount.Test(method, d, expected), NeedsEvents)
                )
            )
            {
                yield return row;
            }
        }
    }

    /// <summary>Cases among persons, by each of the intervals of a prevalence.</summary>
    public static IEnumerable<ResultRow> Proportion(ResultRow group, Measure measure, double persons, Reporting options) =>
        options.Intervals.Select(method =>
            group
                .As(measure, Methods.ProportionLimits[method])
                .WithEstimate(Prevalence.Of(group.Events!.Value, persons).Times(options.Per))
                .WithLimits(
                    Prevalence.Limits(method, group.Events.Value, persons, options.Level)?.Times(options.Per),
                    "Wald limits need a proportion between 0 and 1"
                )
        );

    /// <summary>The test for clustering among subjects with positive time, and the rate with its standard error widened to match.</summary>
    public static IEnumerable<ResultRow> Dispersion(ResultRow group, IReadOnlyList<double> events, IReadOnlyList<double> times, Reporting options)
    {
        var test = RecurrentEvents.Dispersion(events, times);
        yield return group.As(Measures.Dispersion, Methods.Dispersion).WithTest(test, "needs events and at least two subjects") with
        {
            Estimate = test?.Statistic / test?.Df,
        };
        if (test is { } known)
        {
            var rate = PoissonCount.Rate(group.Events!.Value, group.PersonYears!.Value).Times(options.Per);
            var scaled = known.Statistic > known.Df ? RecurrentEvents.Scaled(rate, known) : rate;
            yield return group
                .As(Measures.Rate, Methods.Dispersion)
                .WithEstimate(scaled)
                .WithLimits(scaled.OnLogScale.Limits(options.Level), RowBuilding.NoEvents)
                .Noting(known.Statistic > known.Df ? "standard error scaled for clustering" : "no excess dispersion, so not scaled");
        }
    }
}
