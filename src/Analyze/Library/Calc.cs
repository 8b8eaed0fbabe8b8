namespace AtRisk.Analyze;

/// <summary>
/// Figures from counts, as <c>atrisk calc</c> gives them. The recommended figure comes first. An impossible argument throws
/// <see cref="BadStudyException"/>; a figure that the counts leave undefined is returned empty, with its reason.
/// </summary>
public static partial class Calc
{
    private static readonly ResultRow Blank = new("");

    /// <summary>Observed over expected, with limits, a two-sided p-value and both exact tails.</summary>
    /// <param name="observed">The count of events.</param>
    /// <param name="expected">The count expected at the standard's rates.</param>
    /// <param name="options">Intervals: exact, byar, midp, score, lr, sqrt, log, wald. Tests: the same, and cc.</param>
    /// <param name="expectedVariance">The sampling variance of the expected count, for a further row that allows for it.</param>
    public static IReadOnlyList<Figure> Smr(long observed, double expected, CalcOptions? options = null, double? expectedVariance = null)
    {
        var chosen = (options ?? new()).Choose(PoissonCount.Intervals, PoissonCount.Tests);
        var group = Blank with { Events = Given.Count(observed, "observed"), Expected = Given.Positive(expected, "expected") };
        var rows = CountFigures.Smr(group, chosen).ToList();
        if (expectedVariance is { } variance)
        {
            rows.Add(CountFigures.SmrWithUncertainStandard(group, Given.NotNegative(variance, "expected-variance"), chosen.Level));
        }

        return Figure.Of([
            .. rows,
            .. chosen.Tests.Count > 0
                ? []
                : group.TestRows(Methods.SmrTest[Variant.Exact], PoissonCount.Test(Variant.Exact, observed, expected), "").Skip(1),
        ]);
    }

    /// <summary>Events over person-time, with limits.</summary>
    /// <param name="events">The count.</param>
    /// <param name="personYears">The time at risk, in any unit.</param>
    /// <param name="options">As for <see cref="Smr"/>.</param>
    /// <param name="nullRate">A rate to test against.</param>
    /// <param name="binomialYears">Adds a row with the binomial standard error, for a fixed number of persons watched this long.</param>
    public static IReadOnlyList<Figure> Rate(
        long events,
        double personYears,
        CalcOptions? options = null,
        double? nullRate = null,
        double? binomialYears = null
    )
    {
        var chosen = (options ?? new()).Choose(PoissonCount.Intervals, PoissonCount.Tests);
        if (chosen.Tests.Count > 0 && nullRate is null)
        {
            throw new BadStudyException("A test needs a rate to test against.\nGive null-rate.");
        }

        return Figure.Of(
            CountFigures.Rate(
                Blank with
                {
                    Events = Given.Count(events, "events"),
                    PersonYears = Given.Positive(personYears, "person-years"),
                },
                chosen with
                {
                    BinomialYears = binomialYears is { } years ? Given.Positive(years, "binomial-years") : null,
                },
                nullRate is { } rate ? Given.Positive(rate, "null-rate") : null
            )
        );
    }

    /// <summary>The ratio of two rates, then each rate.</summary>
    /// <param name="events">In the index group.</param>
    /// <param name="personYears">Its time at risk.</param>
    /// <param name="referenceEvents">In the reference group.</param>
    /// <param name="referencePersonYears">Its time at risk.</param>
    /// <param name="options">Intervals: exact, midp, score, score_cc, log, cond_wald, testbased. Tests: exact, midp, score, cc, unconditional.</param>
    /// <param name="nullRatio">The ratio that p-values are against.</param>
    public static IReadOnlyList<Figure> Ratio(
        long events,
        double personYears,
        long referenceEvents,
        double referencePersonYears,
        CalcOptions? options = null,
        double nullRatio = 1
    )
    {
        var chosen = (options ?? new()).ChooseForRatios(RatePair.Tests);
        var pair = Pair(events, personYears, referenceEvents, referencePersonYears);
        return Figure.Of([
            .. PairFigures.Ratio(Blank, Measures.RateRatio, pair, chosen, Given.Positive(nullRatio, "null-ratio")),
            .. BothRates(pair, chosen),
        ]);
    }

    /// <summary>The difference of two rates, then each rate.</summary>
    /// <param name="events">In the index group.</param>
    /// <param name="personYears">Its time at risk; for a published rate, the events over that rate.</param>
    /// <param name="referenceEvents">In the reference group.</param>
    /// <param name="referencePersonYears">Its time at risk.</param>
    /// <param name="options">Intervals: score, wald, binomial. The first two are the default, and the Wald row carries the test.</param>
    /// <param name="nullDifference">The difference that the p-value is against.</param>
    public static IReadOnlyList<Figure> Difference(
        long events,
        double personYears,
        long referenceEvents,
        double referencePersonYears,
        CalcOptions? options = null,
        double nullDifference = 0
    )
    {
        var chosen = (options ?? new()).Choose(RatePair.DifferenceIntervals, [], defaultIntervals: 2);
        chosen = chosen with { DifferenceIntervals = chosen.Intervals, Intervals = [Variant.Exact] };
        var pair = Pair(events, personYears, referenceEvents, referencePersonYears);
        var against = Given.That(nullDifference, "null-difference", double.IsFinite(nullDifference), "finite");
        return Figure.Of([.. PairFigures.Difference(Blank, pair, chosen, against), .. BothRates(pair, chosen)]);
    }

    /// <summary>Existing cases over persons, with limits.</summary>
    /// <param name="cases">Persons with the condition.</param>
    /// <param name="persons">All persons examined.</param>
    /// <param name="options">Intervals: exact, score, wald.</param>
    public static IReadOnlyList<Figure> Prevalence(long cases, long persons, CalcOptions? options = null) =>
        Figure.Of(
            CountFigures.Proportion(Cases(cases, persons), Measures.Prevalence, persons, (options ?? new()).Choose(Analyze.Prevalence.Intervals, []))
        );

    /// <summary>The prevalence that an incidence and a mean duration give in a steady state.</summary>
    /// <param name="incidence">New cases for each person in a unit of time.</param>
    /// <param name="duration">In the same unit.</param>
    public static IReadOnlyList<Figure> SteadyState(double incidence, double duration)
    {
        var (product, fromOdds) = Analyze.Prevalence.SteadyState(Given.NotNegative(incidence, "incidence"), Given.NotNegative(duration, "duration"));
        var row = Blank.As(Measures.Prevalence, Methods.SteadyState);
        return Figure.Of([
            row.Noting("incidence among everyone").WithEstimate(product <= 1 ? product : null, "the product is above 1"),
            row.Noting("incidence among the disease-free") with
            {
                Estimate = fromOdds,
            },
        ]);
    }

    /// <summary>Tests that two proportions are equal, then each proportion.</summary>
    /// <param name="cases">In the index group.</param>
    /// <param name="persons">Its size.</param>
    /// <param name="referenceCases">In the reference group.</param>
    /// <param name="referencePersons">Its size.</param>
    /// <param name="options">Intervals as for <see cref="Prevalence"/>. Tests: fisher (the default), z, unconditional.</param>
    public static IReadOnlyList<Figure> Proportions(long cases, long persons, long referenceCases, long referencePersons, CalcOptions? options = null)
    {
        var chosen = (options ?? new()).Choose(Analyze.Prevalence.Intervals, ProportionPair.Tests, defaultTests: 1);
        var index = Cases(cases, persons) with
        {
            Term = "index",
        };
        var reference = Cases(referenceCases, referencePersons, "reference-") with
        {
            Term = "reference",
        };
        var pair = new ProportionPair(cases, persons, referenceCases, referencePersons);
        return Figure.Of([
            .. chosen.Tests.SelectMany(method =>
                Blank.TestRows(
                    Methods.ProportionTest[method],
                    pair.Test(method),
                    method == Variant.Z
                        ? "nobody, or everybody, is a case"
                        : $"not computed above {Wording.Fixed(UnconditionalTests.Largest)} persons, where the z test serves"
                )
            ),
            .. CountFigures.Proportion(index, Measures.Proportion, persons, chosen),
            .. CountFigures.Proportion(reference, Measures.Proportion, referencePersons, chosen),
        ]);
    }

    /// <summary>The Poisson probability of a count, and of either tail that includes it.</summary>
    /// <param name="count">The count.</param>
    /// <param name="mean">The mean, which is also the variance.</param>
    public static IReadOnlyList<Figure> Poisson(long count, double mean)
    {
        var row = Blank with { Method = Methods.PoissonProbability, Events = Given.Count(count, "count"), Expected = Given.NotNegative(mean, "mean") };
        return Figure.Of([
            row with
            {
                Measure = Measures.Probability,
                Estimate = PoissonDistribution.Probability(count, mean),
            },
            row with
            {
                Measure = Measures.AtMost,
                Estimate = PoissonDistribution.AtMost(count, mean),
            },
            row with
            {
                Measure = Measures.AtLeast,
                Estimate = PoissonDistribution.AtLeast(count, mean),
            },
        ]);
    }

    /// <summary>For each count, what an SMR is multiplied by to give its exact limits, and the SMRs beyond which the count is significant.</summary>
    /// <param name="observed">Counts of 1 or more.</param>
    /// <param name="confidence">The two-sided level.</param>
    public static IReadOnlyList<Figure> Multipliers(IReadOnlyList<long> observed, double confidence = 0.95)
    {
        var level = new Confidence(Given.Probability(confidence, "confidence"));
        return Figure.Of(
            observed
                .Select(count => Blank with { Events = Given.Count(count, "observed", least: 1) })
                .SelectMany(row =>
                    (ResultRow[])
                        [
                            row.As(Measures.Multipliers, Methods.Multipliers).WithLimits(PoissonCount.Multipliers(row.Events!.Value, level), ""),
                            row.As(Measures.SignificanceFactors, Methods.SignificanceFactors)
                                .WithLimits(PoissonCount.SignificanceFactors(row.Events.Value, level), ""),
                        ]
                )
        );
    }

    /// <summary>P-values adjusted for multiple comparisons, in the order given.</summary>
    /// <param name="pValues">Those reported.</param>
    /// <param name="comparisons">How many were examined, if more.</param>
    /// <param name="methods">holm (the default), bonferroni, sidak or all.</param>
    public static IReadOnlyList<Figure> Adjust(IReadOnlyList<double> pValues, int? comparisons = null, IReadOnlyList<string>? methods = null)
    {
        var examined = (int)Given.Count(comparisons ?? pValues.Count, "comparisons", least: pValues.Count);
        var rows = pValues.Select(p => Blank with { Term = $"p={Wording.Number(p)}", PValue = Given.Fraction(p, "p") });
        return Figure.Of(AdjustedFigures.Of(rows, Given.Methods(methods ?? [], "method", MultipleComparisons.Methods), examined));
    }

    private static RatePair Pair(long events, double personYears, long referenceEvents, double referencePersonYears) =>
        new(
            Given.Count(events, "events"),
            Given.Positive(personYears, "person-years"),
            Given.Count(referenceEvents, "reference-events"),
            Given.Positive(referencePersonYears, "reference-person-years")
        );

    private static IEnumerable<ResultRow> BothRates(RatePair pair, Reporting options) =>
        CountFigures
            .Rate(Blank with { Term = "index", Events = (long)pair.D1, PersonYears = pair.N1 }, options)
            .Concat(CountFigures.Rate(Blank with { Term = "reference", Events = (long)pair.D0, PersonYears = pair.N0 }, options));

    private static ResultRow Cases(long cases, long persons, string prefix = "")
    {
        Given.Count(persons, prefix + "persons", least: 1);
        return Blank with
        {
            Events = (long)Given.That(cases, prefix + "cases", cases >= 0 && cases <= persons, $"from 0 to the {Wording.Count(persons, "person")}"),
        };
    }
}
