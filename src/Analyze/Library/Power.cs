namespace AtRisk.Analyze;

/// <summary>
/// Power, study size and detectable effect, as <c>atrisk power</c> gives them. A two-sided test puts half of alpha in
/// each tail and ignores the far one. An impossible argument throws <see cref="BadStudyException"/>.
/// </summary>
public static class Power
{
    private const double LargestExpected = 1e8;
    private const int EnoughEvents = 10;

    /// <summary>The power to show that an SMR is above 1: exact, with its critical count; approximate; and the level attained.</summary>
    /// <param name="expected">The count expected at the standard's rates.</param>
    /// <param name="smr">The true SMR, 1 or more.</param>
    /// <param name="alpha">The level of the test.</param>
    /// <param name="sides">1 or 2.</param>
    public static IReadOnlyList<Figure> OfSmr(double expected, double smr, double alpha = 0.05, int sides = 1)
    {
        var test = new SmrPower(OneTail(alpha, sides));
        var row = new ResultRow("", Measures.Power, Methods.ExactPower)
        {
            Expected = Expected(expected),
            Term = $"smr={Wording.Number(Given.That(smr, "smr", smr is >= 1 and <= 1e50, "1 or more"))}",
        };
        var critical = test.CriticalCount(expected);
        return Sided(alpha, sides, [
            row with
            {
                Estimate = test.Exact(expected, smr),
                Statistic = critical,
                Notes = [$"significant from {Wording.Count(critical, "event")}"],
            },
            row with
            {
                Method = Methods.ApproximatePower,
                Estimate = test.Approximate(expected, smr),
            },
            row with
            {
                Measure = Measures.AttainedAlpha,
                Estimate = test.Exact(expected, 1),
                Notes = ["in the upper tail"],
            },
        ]);
    }

    /// <summary>The expected count that a study needs. Exact power is saw-toothed, so the size for planning, beyond which power stays on target, comes first.</summary>
    /// <param name="smr">The true SMR, above 1.</param>
    /// <param name="power">The target.</param>
    /// <param name="alpha">The level of the test.</param>
    /// <param name="sides">1 or 2.</param>
    /// <param name="rate">The standard's rate for one person-year, to give person-years as well.</param>
    /// <param name="years">Each subject's follow-up, to give subjects as well.</param>
    public static IReadOnlyList<Figure> SizeForSmr(
        double smr,
        double power = 0.8,
        double alpha = 0.05,
        int sides = 1,
        double? rate = null,
        double? years = null
    )
    {
        var test = new SmrPower(OneTail(alpha, sides));
        var approximate = test.ApproximateSize(Given.That(smr, "smr", smr is > 1 and <= 1e50, "above 1"), Target(power, test.Alpha));
        Given.That(
            smr,
            "smr",
            approximate <= LargestExpected,
            $"further from 1: this one needs more than {Wording.Fixed(LargestExpected)} expected events"
        );
        if (rate is null && years is not null)
        {
            throw new BadStudyException("The number of subjects depends on the standard's rate.\nGive rate as well as years.");
        }

        var size = test.Size(smr, power);
        var row = new ResultRow("", Measures.Expected, Methods.ExactSize);
        ResultRow[] sizes =
        [
            row with
            {
                Term = "stable",
                Estimate = size.Stable,
                Statistic = size.StableCount,
                Notes = ["every larger study has the power too: plan for this"],
            },
            row with
            {
                Term = "first",
                Estimate = size.First,
                Upper = size.FirstHoldsTo,
                Statistic = size.FirstCount,
                Notes = ["the least that has the power, which holds up to the upper figure"],
            },
            row with
            {
                Term = "stable, whole",
                Estimate = size.StableWhole,
            },
            row with
            {
                Term = "first, whole",
                Estimate = size.FirstWhole,
            },
            row with
            {
                Term = "approximate",
                Method = Methods.ApproximateSize,
                Estimate = approximate,
            },
        ];
        return Sided(
            alpha,
            sides,
            [.. sizes, .. rate is { } known ? sizes.SelectMany(each => TimeRows(each.Term, each.Estimate!.Value, known, years)) : []]
        );
    }

    /// <summary>The least SMR that a study can detect, exact and approximate.</summary>
    /// <param name="expected">The count expected at the standard's rates.</param>
    /// <param name="power">The target.</param>
    /// <param name="alpha">The level of the test.</param>
    /// <param name="sides">1 or 2.</param>
    public static IReadOnlyList<Figure> DetectableSmr(double expected, double power = 0.8, double alpha = 0.05, int sides = 1)
    {
        var test = new SmrPower(OneTail(alpha, sides));
        var row = new ResultRow("", Measures.DetectableSmr, Methods.DetectableSmr) { Expected = Expected(expected) };
        return Sided(alpha, sides, [
            row with
            {
                Term = "exact",
                Estimate = test.Detectable(expected, Target(power, test.Alpha)),
                Statistic = test.CriticalCount(expected),
            },
            row with
            {
                Term = "approximate",
                Estimate = test.ApproximateDetectable(expected, power),
            },
        ]);
    }

    /// <summary>The person-years, and subjects, that give an expected count.</summary>
    /// <param name="expected">The count wanted.</param>
    /// <param name="rate">The standard's rate for one person-year.</param>
    /// <param name="years">Each subject's follow-up.</param>
    public static IReadOnlyList<Figure> PersonYears(double expected, double rate, double? years = null) =>
        Figure.Of(TimeRows(null, Given.Positive(expected, "expected"), rate, years));

    /// <summary>The approximate power to tell two rates apart.</summary>
    /// <param name="rate">The index group's, for one person-year.</param>
    /// <param name="personYears">The index group's.</param>
    /// <param name="referenceRate">The reference group's.</param>
    /// <param name="referencePersonYears">The reference group's time.</param>
    /// <param name="alpha">The level of the test.</param>
    /// <param name="sides">1 or 2.</param>
    public static IReadOnlyList<Figure> OfRates(
        double rate,
        double personYears,
        double referenceRate,
        double referencePersonYears,
        double alpha = 0.05,
        int sides = 2
    ) =>
        Sided(alpha, sides, [
            new("", Measures.Power, Methods.TwoRatePower)
            {
                Notes = FewEvents(rate * personYears, referenceRate * referencePersonYears),
                Estimate = new TwoRatePower(OneTail(alpha, sides)).Power(
                    Given.NotNegative(rate, "rate"),
                    Given.Positive(personYears, "person-years"),
                    Given.NotNegative(referenceRate, "reference-rate"),
                    Given.Positive(referencePersonYears, "reference-person-years")
                ),
            },
        ]);

    /// <summary>The person-years that each of two groups needs.</summary>
    /// <param name="rate">The index group's, for one person-year.</param>
    /// <param name="referenceRate">The reference group's.</param>
    /// <param name="power">The target.</param>
    /// <param name="allocation">The index group's person-years over the reference group's.</param>
    /// <param name="alpha">The level of the test.</param>
    /// <param name="sides">1 or 2.</param>
    public static IReadOnlyList<Figure> SizeForRates(
        double rate,
        double referenceRate,
        double power = 0.8,
        double allocation = 1,
        double alpha = 0.05,
        int sides = 2
    )
    {
        var test = new TwoRatePower(OneTail(alpha, sides));
        var time = test.ReferenceTime(
            Given.NotNegative(rate, "rate"),
            Given.NotNegative(referenceRate, "reference-rate"),
            Target(power, test.Alpha),
            Given.Positive(allocation, "allocation")
        );
        ResultRow Row(string group, double value) =>
            new ResultRow("", Measures.PersonYears, Methods.TwoRateSize)
            {
                Term = group,
                Notes = FewEvents(rate * allocation * time, referenceRate * time),
            }.WithEstimate(double.IsFinite(value) ? value : null, "the rates are equal");
        return Sided(alpha, sides, [Row("index", allocation * time), Row("reference", time)]);
    }

    /// <summary>The nearest lower and higher rates that can be told from the reference group's.</summary>
    /// <param name="personYears">The index group's.</param>
    /// <param name="referenceRate">For one person-year.</param>
    /// <param name="referencePersonYears">The reference group's.</param>
    /// <param name="power">The target.</param>
    /// <param name="alpha">The level of the test.</param>
    /// <param name="sides">1 or 2.</param>
    public static IReadOnlyList<Figure> DetectableRates(
        double personYears,
        double referenceRate,
        double referencePersonYears,
        double power = 0.8,
        double alpha = 0.05,
        int sides = 2
    )
    {
        var test = new TwoRatePower(OneTail(alpha, sides));
        var (lower, higher) = test.Detectable(
            Given.NotNegative(referenceRate, "reference-rate"),
            Given.Positive(personYears, "person-years"),
            Given.Positive(referencePersonYears, "reference-person-years"),
            Target(power, test.Alpha)
        );
        var row = new ResultRow("", Measures.DetectableRate, Methods.DetectableRate);
        return Sided(
            alpha,
            sides,
            [
                (
                    row with
                    {
                        Term = "lower",
                        Notes = FewEvents(lower * personYears ?? double.NaN, referenceRate * referencePersonYears),
                    }
                ).WithEstimate(lower, "not even a rate of 0 could be detected"),
                row with
                {
                    Term = "higher",
                    Estimate = higher,
                    Notes = FewEvents(higher * personYears, referenceRate * referencePersonYears),
                },
            ]
        );
    }

    /// <summary>The size of a subcohort, and the number of persons whose exposure a case-cohort study can expect to measure.</summary>
    /// <param name="persons">In the whole cohort.</param>
    /// <param name="fraction">The share drawn into the subcohort.</param>
    /// <param name="caseFraction">The share who become cases.</param>
    public static IReadOnlyList<Figure> CaseCohort(long persons, double fraction, double caseFraction) =>
        Figure.Of([
            new("", Measures.Subcohort, Methods.CaseCohortSize)
            {
                Estimate = Given.Count(persons, "persons", least: 1) * Given.Fraction(fraction, "fraction"),
            },
            new("", Measures.Subjects, Methods.CaseCohortSize)
            {
                Estimate = StudySize.CaseCohort(persons, fraction, Given.Fraction(caseFraction, "case-fraction")),
            },
        ]);

    private static IEnumerable<ResultRow> TimeRows(ResultTerm? group, double expected, double rate, double? years)
    {
        var time = StudySize.PersonTime(expected, Given.Positive(rate, "rate"));
        var row = new ResultRow("", Measures.PersonYears, Methods.PersonTime)
        {
            Term = group,
            Expected = expected,
            Estimate = time,
        };
        return years is { } each
            ? [row, row with { Measure = Measures.Subjects, Estimate = StudySize.Subjects(time, Given.Positive(each, "years")) }]
            : [row];
    }

    private static IReadOnlyList<Figure> Sided(double alpha, int sides, ResultRow[] rows) =>
        Figure.Of(rows.Select(row => row.Noting($"{(sides == 1 ? "one" : "two")}-sided at {Wording.Number(alpha)}")));

    private static Remark[] FewEvents(double index, double reference) =>
        index < EnoughEvents || reference < EnoughEvents
            ? [Remark.Warning($"a group expects fewer than {EnoughEvents} events, where this approximation may overstate the power")]
            : [];

    private static double OneTail(double alpha, int sides) =>
        Given.That(alpha, "alpha", alpha is >= 1e-100 and <= 0.5, "above 0 and at most 0.5") / Given.That(sides, "sides", sides is 1 or 2, "1 or 2");

    private static double Target(double power, double alpha) => Given.That(Given.Probability(power, "power"), "power", power > alpha, "above alpha");

    private static double Expected(double expected) =>
        Given.That(Given.Positive(expected, "expected"), "expected", expected <= LargestExpected, $"at most {Wording.Fixed(LargestExpected)}");
}
