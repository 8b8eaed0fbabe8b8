using System.CommandLine;
using AtRisk.Analyze;
using static AtRisk.Cli.Flags;

namespace AtRisk.Cli;

internal static class CalcCommand
{
    private static Option Confidence => One("confidence", "LEVEL", "The confidence level. The default is 0.95.", "--level");

    private static Option Per => One("per", "N", "Rates and proportions are per this many. The default is 1.");

    private static Option[] TwoRates =>
        [
            One("events", "N", "Events in the index (exposed) group.", "--events1"),
            One("person-years", "TIME", "The index group's time at risk.", "--time", "--time1"),
            One("reference-events", "N", "Events in the reference group.", "--events0"),
            One("reference-person-years", "TIME", "The reference group's time at risk.", "--reference-time", "--time0"),
        ];

    public static Command Create() =>
        new Command("calc", "Figures from counts: SMRs, rates, ratios and more.")
        {
            Smr(),
            Rate(),
            Ratio(),
            Difference(),
            Prevalence(),
            Proportions(),
            CompareSmrs(),
            Direct(),
            MantelHaenszel(),
            Recurrent(),
            Adjust(),
            Poisson(),
            Multipliers(),
        }.WithExamples(
            "atrisk calc smr --observed 15 --expected 8.33",
            "atrisk calc rate --events 45 --person-years 15000 --per 100000",
            "atrisk calc ratio --help"
        );

    private static Command Smr() =>
        FigureOutput
            .Command(
                "smr",
                "Observed over expected, with limits and tests.",
                [
                    One("observed", "N", "The observed count.", "--events"),
                    One("expected", "E", "The expected count."),
                    One("expected-variance", "V", "The expected count's own sampling variance, to allow for."),
                    .. MethodOptions(PoissonCount.Intervals, PoissonCount.Tests),
                ],
                flags => Calc.Smr(flags.Count("observed"), flags.Number("expected"), Options(flags), flags.OptionalNumber("expected-variance"))
            )
            .WithExamples(
                "atrisk calc smr --observed 15 --expected 8.33",
                "atrisk calc smr --observed 2 --expected 0.57 --interval all --format csv"
            );

    private static Command Rate() =>
        FigureOutput
            .Command(
                "rate",
                "Events over person-time, with limits.",
                [
                    One("events", "N", "The count of events.", "--observed", "--cases"),
                    One("person-years", "TIME", "The time at risk, in any unit.", "--time", "--person-time"),
                    One("null-rate", "RATE", "A rate to test against, on the scale of --per."),
                    One("binomial-years", "T", "Add the binomial standard error, for a fixed number of persons watched for T years."),
                    Per,
                    .. MethodOptions(PoissonCount.Intervals, PoissonCount.Tests),
                ],
                flags =>
                    Calc.Rate(
                        flags.Count("events"),
                        flags.Number("person-years"),
                        Options(flags),
                        flags.OptionalNumber("null-rate"),
                        flags.OptionalNumber("binomial-years")
                    )
            )
            .WithExamples("atrisk calc rate --events 45 --person-years 15000 --per 100000 --null-rate 250");

    private static Command Ratio() =>
        FigureOutput
            .Command(
                "ratio",
                "The ratio of two rates.",
                [
                    .. TwoRates,
                    One("null-ratio", "R", "The ratio to test against. The default is 1."),
                    Per,
                    .. MethodOptions(RatePair.Intervals, RatePair.Tests),
                ],
                flags =>
                    Calc.Ratio(
                        flags.Count("events"),
                        flags.Number("person-years"),
                        flags.Count("reference-events"),
                        flags.Number("reference-person-years"),
                        Options(flags),
                        flags.OptionalNumber("null-ratio") ?? 1
                    )
            )
            .WithExamples("atrisk calc ratio --events 41 --person-years 28010 --reference-events 15 --reference-person-years 19017");

    private static Command Difference()
    {
        static double Time(Flags flags, string prefix) =>
            flags.Has(prefix + "person-years") || !flags.Has(prefix + "rate")
                ? flags.Number(prefix + "person-years")
                : Given.Count(flags.Count(prefix + "events"), prefix + "events", least: 1)
                    * Options(flags).Per
                    / Given.Positive(flags.Number(prefix + "rate"), prefix + "rate");
        return FigureOutput
            .Command(
                "difference",
                "The difference of two rates.",
                [
                    .. TwoRates,
                    One("rate", "RATE", "The index group's published rate, in place of its time."),
                    One("reference-rate", "RATE", "The reference group's published rate, in place of its time."),
                    One("null-difference", "D", "The difference to test against. The default is 0."),
                    Per,
                    .. MethodOptions(RatePair.DifferenceIntervals),
                ],
                flags =>
                    Calc.Difference(
                        flags.Count("events"),
                        Time(flags, ""),
                        flags.Count("reference-events"),
                        Time(flags, "reference-"),
                        Options(flags),
                        flags.OptionalNumber("null-difference") ?? 0
                    )
            )
            .WithExamples("atrisk calc difference --events 41 --person-years 28010 --reference-events 15 --reference-person-years 19017 --per 1000");
    }

    private static Command Prevalence() =>
        FigureOutput
            .Command(
                "prevalence",
                "Cases over persons, with limits; or the prevalence of a steady state.",
                [
                    One("cases", "N", "Persons with the condition.", "--events"),
                    One("persons", "N", "All persons examined.", "--population"),
                    One("incidence", "RATE", "For a steady state: new cases for each person in a unit of time."),
                    One("duration", "TIME", "For a steady state: the mean duration, in the same unit."),
                    Per,
                    .. MethodOptions(Analyze.Prevalence.Intervals),
                ],
                flags =>
                    flags.Has("incidence") || flags.Has("duration")
                        ? Calc.SteadyState(flags.Number("incidence"), flags.Number("duration"))
                        : Calc.Prevalence(flags.Count("cases"), flags.Count("persons"), Options(flags))
            )
            .WithExamples("atrisk calc prevalence --cases 16 --persons 100", "atrisk calc prevalence --incidence 2 --duration 0.02");

    private static Command Proportions() =>
        FigureOutput
            .Command(
                "proportions",
                "Tests that two proportions are equal.",
                [
                    One("cases", "N", "Cases in the index group."),
                    One("persons", "N", "The size of the index group."),
                    One("reference-cases", "N", "Cases in the reference group."),
                    One("reference-persons", "N", "The size of the reference group."),
                    Per,
                    .. MethodOptions(Analyze.Prevalence.Intervals, ProportionPair.Tests),
                ],
                flags =>
                    Calc.Proportions(
                        flags.Count("cases"),
                        flags.Count("persons"),
                        flags.Count("reference-cases"),
                        flags.Count("reference-persons"),
                        Options(flags)
                    )
            )
            .WithExamples("atrisk calc proportions --cases 8 --persons 80 --reference-cases 8 --reference-persons 20 --test all");

    private static Command CompareSmrs() =>
        FigureOutput
            .Command(
                "compare",
                "The SMRs of several groups: ratios to the first, association and trend.",
                [
                    Many("observed", "N", "Each group's observed count."),
                    Many("expected", "E", "Each group's expected count."),
                    Many("scores", "X", "Each group's score for the trend. The default is its rank."),
                    Choices("trend", SmrComparisonFigures.Trends),
                    .. MethodOptions(RatePair.Intervals, SmrComparisonFigures.PairTests),
                ],
                flags =>
                    Calc.CompareSmrs(
                        flags.Counts("observed"),
                        flags.Numbers("expected"),
                        Options(flags),
                        flags.OptionalNumbers("scores"),
                        flags.Texts("trend")
                    )
            )
            .WithExamples("atrisk calc compare --observed 100,38,15,8 --expected 74.12,13.84,6.83,3.66");

    private static Command Direct() =>
        FigureOutput
            .Command(
                "direct",
                "A directly standardised rate.",
                [
                    .. ByStratum("", "Each stratum's"),
                    Many("weights", "W", "The standard's size in each stratum."),
                    Many("standard-rates", "RATE", "The standard's rates, on the scale of --per, for the comparative mortality figure."),
                    Per,
                    .. MethodOptions(DirectRate.Intervals),
                ],
                flags =>
                    Calc.Direct(
                        flags.Counts("events"),
                        flags.Numbers("person-years"),
                        flags.Numbers("weights"),
                        Options(flags),
                        flags.OptionalNumbers("standard-rates")
                    )
            )
            .WithExamples("atrisk calc direct --events 21,80,117,58 --person-years 49363,41811,24394,9423 --weights 1,1,1,1 --per 1000");

    private static Command MantelHaenszel() =>
        FigureOutput
            .Command(
                "mantel-haenszel",
                "The rate ratio of two groups, pooled over strata.",
                [
                    .. ByStratum("", "By stratum, the index group's"),
                    .. ByStratum("reference-", "By stratum, the reference group's"),
                    Many("scores", "X", "Each stratum's score for the trend of the ratio. The default is its rank."),
                    .. MethodOptions(CommonRatioFigures.Intervals, CommonRatioFigures.Tests),
                ],
                flags =>
                    Calc.MantelHaenszel(
                        flags.Counts("events"),
                        flags.Numbers("person-years"),
                        flags.Counts("reference-events"),
                        flags.Numbers("reference-person-years"),
                        Options(flags),
                        flags.OptionalNumbers("scores")
                    )
            )
            .WithExamples(
                "atrisk calc mantel-haenszel --events 5,25 --person-years 1000,10000 --reference-events 25,5 --reference-person-years 10000,4000"
            );

    private static Command Recurrent() =>
        FigureOutput
            .Command(
                "recurrent",
                "The rate of an event that can recur, with a test for clustering; or the rate of the k-th event.",
                [
                    .. ByStratum("", "Each subject's"),
                    One("kth", "K", "End each subject's follow-up at this event, and count it alone."),
                    One("event-times", "T,T/T/...", "With --kth: each subject's event times since entry, with / between subjects."),
                    Per,
                    Confidence,
                ],
                flags =>
                    flags.OptionalInteger("kth") is { } k
                        ? Calc.KthEvent(k, flags.Numbers("person-years"), EventTimes(flags), Options(flags))
                        : Calc.Recurrent(flags.Counts("events"), flags.Numbers("person-years"), Options(flags))
            )
            .WithExamples(
                "atrisk calc recurrent --events 0,1,7,2,9 --person-years 1,2,2,3,2.5",
                "atrisk calc recurrent --kth 2 --person-years 3,2,4,5 --event-times 0.5,1.25,2/1.5//1,4.5"
            );

    private static Command Adjust() =>
        FigureOutput
            .Command(
                "adjust",
                "P-values adjusted for multiple comparisons.",
                [
                    Many("p", "P", "The p-values.", "--p-values"),
                    One("comparisons", "M", "How many were examined, if more than are given."),
                    Choices("method", MultipleComparisons.Methods),
                ],
                flags => Calc.Adjust(flags.Numbers("p"), flags.OptionalInteger("comparisons"), flags.Texts("method"))
            )
            .WithExamples("atrisk calc adjust --p 0.001,0.02,0.04 --comparisons 21 --method all");

    private static Command Poisson() =>
        FigureOutput
            .Command(
                "poisson",
                "Poisson probabilities.",
                [One("count", "N", "The count.", "--observed"), One("mean", "MU", "The mean.", "--expected")],
                flags => Calc.Poisson(flags.Count("count"), flags.Number("mean"))
            )
            .WithExamples("atrisk calc poisson --count 9 --mean 16");

    private static Command Multipliers() =>
        FigureOutput
            .Command(
                "multipliers",
                "The factors that give an SMR its exact limits, and the SMRs at which a count is significant.",
                [Many("observed", "N", "The counts."), Confidence],
                flags => Calc.Multipliers(flags.Counts("observed"), Options(flags).Confidence)
            )
            .WithExamples("atrisk calc multipliers --observed 1,2,5,10");

    private static Option[] ByStratum(string prefix, string whose) =>
        [Many(prefix + "events", "N", $"{whose} events."), Many(prefix + "person-years", "TIME", $"{whose} time at risk.")];

    private static Option Choices(string name, IReadOnlyList<Variant> methods) =>
        Many(name, "NAME", $"Any of {string.Join(", ", methods.Select(method => method.Key))}; or all.");

    private static Option[] MethodOptions(IReadOnlyList<Variant> intervals, IReadOnlyList<Variant>? tests = null) =>
        [Confidence, Choices("interval", intervals), .. tests is null ? (Option[])[] : [Choices("test", tests)]];

    private static CalcOptions Options(Flags flags) =>
        new()
        {
            Confidence = flags.OptionalNumber("confidence") ?? 0.95,
            Per = flags.OptionalNumber("per") ?? 1,
            Intervals = flags.Texts("interval"),
            Tests = flags.Texts("test"),
        };

    private static double[][] EventTimes(Flags flags) =>
        [
            .. (flags.Text("event-times") ?? throw flags.Missing("event-times"))
                .Split('/')
                .Select(subject => subject.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(time => ToNumber("event-times", time)).ToArray()),
        ];
}
