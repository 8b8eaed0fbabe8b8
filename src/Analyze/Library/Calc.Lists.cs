namespace AtRisk.Analyze;

// The figures that take a count for each group, stratum or subject.
public static partial class Calc
{
    /// <summary>The SMR of each group, its ratio to the first group's, and tests of association and trend.</summary>
    /// <param name="observed">By group.</param>
    /// <param name="expected">By group.</param>
    /// <param name="options">For the ratios, as for <see cref="Ratio"/>; the tests also include z.</param>
    /// <param name="scores">By group; ranks by default.</param>
    /// <param name="trends">standard (the default), exposed, origin or all.</param>
    public static IReadOnlyList<Figure> CompareSmrs(
        IReadOnlyList<long> observed,
        IReadOnlyList<double> expected,
        CalcOptions? options = null,
        IReadOnlyList<double>? scores = null,
        IReadOnlyList<string>? trends = null
    )
    {
        var chosen = (options ?? new()).ChooseForRatios(SmrComparisonFigures.PairTests);
        var count = Given.Length(2, ("observed", observed.Count), ("expected", expected.Count));
        var groups = observed
            .Select(
                (events, k) =>
                    Blank with
                    {
                        Term = $"group {Wording.Number(k + 1)}",
                        Events = Given.Count(events, "observed"),
                        Expected = Given.Positive(expected[k], "expected"),
                    }
            )
            .ToList();
        var trend = scores is null && count == 2 && trends is null or [] ? null : Given.Scores(scores, "observed", count);
        var comparison = new ComparedGroups(Blank with { Events = observed.Sum(), Expected = expected.Sum() }, groups, 0, trend);
        return Figure.Of([
            .. groups.SelectMany(group => CountFigures.Smr(group, chosen)),
            .. SmrComparisonFigures.Of(comparison, chosen, Given.Methods(trends ?? [], "trend", SmrComparisonFigures.Trends), internalRates: false),
        ]);
    }

    /// <summary>A directly standardised rate.</summary>
    /// <param name="events">By stratum.</param>
    /// <param name="personYears">By stratum.</param>
    /// <param name="weights">The standard's size in each stratum, on any scale.</param>
    /// <param name="options">Intervals: gamma, dobson, log, wald.</param>
    /// <param name="standardRates">The standard's own rates, for the comparative mortality figure.</param>
    public static IReadOnlyList<Figure> Direct(
        IReadOnlyList<long> events,
        IReadOnlyList<double> personYears,
        IReadOnlyList<double> weights,
        CalcOptions? options = null,
        IReadOnlyList<double>? standardRates = null
    )
    {
        var chosen = (options ?? new()).Choose(DirectRate.Intervals, []);
        var (counts, times) = Given.Cells(events, personYears);
        Given.Length(1, ("events", counts.Length), ("weights", weights.Count), ("standard-rates", standardRates?.Count ?? counts.Length));
        Given.Positive(weights.Sum(weight => Given.NotNegative(weight, "a weight")), "the sum of the weights");
        var group = Blank with { Events = events.Sum(), PersonYears = times.Sum() };
        if (Enumerable.Range(0, times.Length).Where(j => weights[j] > 0 && times[j] == 0).ToList() is [var empty, ..])
        {
            return Figure.Of([
                group.As(Measures.DirectRate, Methods.DirectRate).Noting($"no person-time in stratum {Wording.Number(empty + 1)}, which has weight"),
            ]);
        }

        var rate = new DirectRate(counts, times, weights);
        var rows = DirectFigures.Rate(group, rate, chosen);
        var theirs = standardRates?.Select(value => Given.NotNegative(value, "a standard rate") / chosen.Per).ToList();
        return Figure.Of(
            theirs is null ? rows : rows.Append(DirectFigures.Cmf(group, rate.Poisson, DirectRate.Average(theirs, weights), chosen.Level))
        );
    }

    /// <summary>The rate ratio of two groups pooled over strata, with tests of the ratio, of homogeneity and of trend.</summary>
    /// <param name="events">The index group's, by stratum.</param>
    /// <param name="personYears">The index group's, by stratum.</param>
    /// <param name="referenceEvents">The reference group's, by stratum.</param>
    /// <param name="referencePersonYears">The reference group's, by stratum.</param>
    /// <param name="options">Intervals: breslow, ml, gr, exact, onestep, iv, testbased, median, all_groups. Tests: score, pearson, cc, wald, exact, lr, overlap.</param>
    /// <param name="scores">By stratum; ranks by default.</param>
    public static IReadOnlyList<Figure> MantelHaenszel(
        IReadOnlyList<long> events,
        IReadOnlyList<double> personYears,
        IReadOnlyList<long> referenceEvents,
        IReadOnlyList<double> referencePersonYears,
        CalcOptions? options = null,
        IReadOnlyList<double>? scores = null
    )
    {
        var chosen = (options ?? new()).Choose(CommonRatioFigures.Intervals, CommonRatioFigures.Tests, defaultIntervals: 2, defaultTests: 2);
        var index = Given.Cells(events, personYears);
        var reference = Given.Cells(referenceEvents, referencePersonYears, "reference-");
        var strata = Given.Length(1, ("events", events.Count), ("reference-events", referenceEvents.Count));
        static double[] Alternate(double[] first, double[] second) => [.. first.SelectMany((value, j) => (double[])[value, second[j]])];
        ResultRow[] groups =
        [
            Blank with
            {
                Term = "reference",
                Events = referenceEvents.Sum(),
                PersonYears = reference.Times.Sum(),
            },
            Blank with
            {
                Term = "index",
                Events = events.Sum(),
                PersonYears = index.Times.Sum(),
            },
        ];
        var figures = new StratifiedFigures(chosen) { StratumScores = scores is null && strata < 3 ? [] : [Given.Scores(scores, "events", strata)] };
        return Figure.Of(
            figures.Of(new(Blank, groups, 0, null), new(2, Alternate(reference.Events, index.Events), Alternate(reference.Times, index.Times)))
        );
    }

    /// <summary>The rate of an event that can recur, and the test for its clustering in a few subjects.</summary>
    /// <param name="events">By subject.</param>
    /// <param name="personYears">By subject.</param>
    /// <param name="options">The confidence level and the multiplier.</param>
    public static IReadOnlyList<Figure> Recurrent(IReadOnlyList<long> events, IReadOnlyList<double> personYears, CalcOptions? options = null)
    {
        var chosen = (options ?? new()).Choose([Variant.Exact], []);
        var (counts, times) = Given.Cells(events, personYears);
        var group = Blank with { Events = events.Sum(), PersonYears = times.Sum() };
        return Figure.Of([
            CountFigures.Rate(group, chosen).First() with
            {
                Method = Methods.RecurrentRate,
            },
            .. CountFigures.Dispersion(group, [.. counts.Where((_, i) => times[i] > 0)], [.. times.Where(time => time > 0)], chosen),
        ]);
    }

    /// <summary>The rate of the k-th event, at which each subject's follow-up ends.</summary>
    /// <param name="k">From 1.</param>
    /// <param name="personYears">Each subject's whole follow-up.</param>
    /// <param name="eventTimes">Each subject's events, as times since entry.</param>
    /// <param name="options">The confidence level and the multiplier.</param>
    public static IReadOnlyList<Figure> KthEvent(
        int k,
        IReadOnlyList<double> personYears,
        IReadOnlyList<IReadOnlyList<double>> eventTimes,
        CalcOptions? options = null
    )
    {
        Given.Length(1, ("person-years", personYears.Count), ("event-times", eventTimes.Count));
        var subjects = personYears
            .Select(
                (followUp, i) =>
                    RecurrentEvents.UpToEvent(
                        (int)Given.Count(k, "k", least: 1),
                        Given.NotNegative(followUp, "person-years"),
                        [
                            .. eventTimes[i]
                                .Select(time =>
                                    Given.That(
                                        time,
                                        "an event time",
                                        time > 0 && time <= followUp,
                                        $"above 0 and within the subject's follow-up of {Wording.Number(followUp)}"
                                    )
                                ),
                        ]
                    )
            )
            .ToList();
        var group = Blank with { Events = subjects.Sum(subject => subject.Events), PersonYears = subjects.Sum(subject => subject.Time) };
        return Figure.Of([CountFigures.Rate(group, (options ?? new()).Choose([Variant.Exact], [])).First() with { Method = Methods.KthEvent }]);
    }
}
