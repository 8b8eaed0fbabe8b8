using System.CommandLine;
using AtRisk.Analyze;
using static AtRisk.Cli.Flags;

namespace AtRisk.Cli;

internal static class PowerCommand
{
    private const double UsualPower = 0.8;

    private static readonly double[] TableExpected = [1, 2, 3, 5, 10, 15, 20, 30, 50, 100];
    private static readonly double[] TableSmrs = [1, 1.2, 1.5, 2, 3, 4, 5, 10];

    private static Option Alpha => One("alpha", "A", "The level of the test. The default is 0.05.");

    private static Option Target => One("power", "P", "The power wanted. The default is 0.8.");

    public static Command Create()
    {
        var command = FigureOutput.Command(
            "power",
            "Power, study size or detectable SMR of a cohort against a standard: whichever is not given.",
            [
                One("expected", "E", "The count expected at the standard's rates."),
                One("smr", "R", "The true SMR."),
                Target,
                Alpha,
                Sides(1),
                One("rate", "RATE", "The standard's rate, to turn expected counts into person-years and back."),
                One("per", "N", "The rate is per this many person-years. The default is 1."),
                One("person-years", "TIME", "With --rate, in place of --expected."),
                One("years", "T", "With --rate: each subject's follow-up, to give the number of subjects."),
            ],
            OneCohort
        );
        command.Add(Table());
        command.Add(TwoRates());
        command.Add(CaseCohort());
        return command.WithExamples(
            "atrisk power --expected 9 --smr 2",
            "atrisk power --smr 1.5 --power 0.8 --rate 0.0001 --years 20",
            "atrisk power --expected 9 --power 0.8",
            "atrisk power table"
        );
    }

    private static Option Sides(int usual) => One("sides", "1|2", $"The sides of the test. The default is {Wording.Number(usual)}.");

    private static (double Alpha, int Sides) Test(Flags flags, int sides) =>
        (flags.OptionalNumber("alpha") ?? 0.05, flags.OptionalInteger("sides") ?? sides);

    private static double Wanted(Flags flags) => flags.OptionalNumber("power") ?? UsualPower;

    private static double Rate(Flags flags, string name) => flags.Number(name) / Given.Positive(flags.OptionalNumber("per") ?? 1, "per");

    private static IEnumerable<Figure> OneCohort(Flags flags)
    {
        var (alpha, sides) = Test(flags, 1);
        var expected = flags.OptionalNumber("expected")
            ?? (
                flags.Has("person-years")
                    ? Given.Positive(flags.Number("person-years"), "person-years") * Given.Positive(Rate(flags, "rate"), "rate")
                    : null
            );
        if (expected is not { } count)
        {
            return flags.Has("smr")
                ? Power.SizeForSmr(
                    flags.Number("smr"),
                    Wanted(flags),
                    alpha,
                    sides,
                    flags.Has("rate") ? Rate(flags, "rate") : null,
                    flags.OptionalNumber("years")
                )
                : throw new BadStudyException(
                    "There is nothing to work from.\nGive --expected and --smr for the power, --smr for the study size, or --expected for the detectable SMR."
                );
        }

        var figures = flags.OptionalNumber("smr") is { } smr
            ? Power.OfSmr(count, smr, alpha, sides)
            : Power.DetectableSmr(count, Wanted(flags), alpha, sides);
        return flags.Has("rate") ? [.. figures, .. Power.PersonYears(count, Rate(flags, "rate"), flags.OptionalNumber("years"))] : figures;
    }

    private static Command Table() =>
        FigureOutput
            .Command(
                "table",
                "The power at each expected count and SMR.",
                [
                    Many("expected", "E", "The rows."),
                    Many("smr", "R", "The columns."),
                    One("method", "exact|approx", "The default is exact."),
                    Alpha,
                    Sides(1),
                ],
                flags =>
                {
                    var (alpha, sides) = Test(flags, 1);
                    var method = "power." + flags.Choice("method", "exact", "approx");
                    return from expected in flags.OptionalNumbers("expected") ?? TableExpected
                           from smr in flags.OptionalNumbers("smr") ?? TableSmrs
                           select Power.OfSmr(expected, smr, alpha, sides).First(figure => figure.Method == method);
                },
                Grid
            )
            .WithExamples("atrisk power table", "atrisk power table --expected 20,30,40 --smr 1.2,1.5,2 --format csv");

    private static TextTable Grid(Flags flags, IReadOnlyList<ResultRow> cells)
    {
        var lines = cells.Chunk((flags.OptionalNumbers("smr") ?? TableSmrs).Length).ToList();
        var exact = cells[0].Statistic is not null;
        var table = new TextTable(["expected", .. exact ? (string[])["critical count"] : [], .. lines[0].Select(cell => cell.Group)]);
        foreach (var line in lines)
        {
            table.Add([
                Wording.Number(line[0].Expected!.Value),
                .. exact ? (string[])[Wording.Fixed(line[0].Statistic!.Value)] : [],
                .. line.Select(cell => Wording.Fixed(100 * cell.Estimate!.Value, 1) + "%"),
            ]);
        }

        return table;
    }

    private static Command TwoRates() =>
        FigureOutput
            .Command(
                "rates",
                "Power, person-years or detectable rate for two groups: whichever is not given.",
                [
                    One("rate", "RATE", "The index group's rate."),
                    One("reference-rate", "RATE", "The reference group's rate."),
                    One("per", "N", "Rates are per this many person-years. The default is 1."),
                    One("person-years", "TIME", "The index group's time at risk."),
                    One("reference-person-years", "TIME", "The reference group's. The default is the same."),
                    One("allocation", "A", "For the size: the index group's time over the reference group's. The default is 1."),
                    Target,
                    Alpha,
                    Sides(2),
                ],
                flags =>
                {
                    var (alpha, sides) = Test(flags, 2);
                    var reference = Rate(flags, "reference-rate");
                    if (flags.OptionalNumber("person-years") is not { } time)
                    {
                        return Power.SizeForRates(
                            Rate(flags, "rate"),
                            reference,
                            Wanted(flags),
                            flags.OptionalNumber("allocation") ?? 1,
                            alpha,
                            sides
                        );
                    }

                    var referenceTime = flags.OptionalNumber("reference-person-years") ?? time;
                    var per = flags.OptionalNumber("per") ?? 1;

                    // Counting time in units of --per puts the detectable rates on the scale that was given.
                    return flags.Has("rate")
                        ? Power.OfRates(Rate(flags, "rate"), time, reference, referenceTime, alpha, sides)
                        : Power.DetectableRates(time / per, flags.Number("reference-rate"), referenceTime / per, Wanted(flags), alpha, sides);
                }
            )
            .WithExamples(
                "atrisk power rates --rate 1 --reference-rate 6 --per 100",
                "atrisk power rates --rate 1 --reference-rate 6 --per 100 --person-years 680 --reference-person-years 134"
            );

    private static Command CaseCohort() =>
        FigureOutput
            .Command(
                "case-cohort",
                "The number of persons whose exposure a case-cohort study must measure.",
                [
                    One("persons", "N", "The size of the cohort."),
                    One("fraction", "F", "The share drawn into the subcohort."),
                    One("case-fraction", "R", "The share who become cases."),
                ],
                flags => Power.CaseCohort(flags.Count("persons"), flags.Number("fraction"), flags.Number("case-fraction"))
            )
            .WithExamples("atrisk power case-cohort --persons 15000 --fraction 0.2 --case-fraction 0.05");
}
