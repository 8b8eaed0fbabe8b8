using System.CommandLine;
using System.Globalization;
using System.Text;
using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Pipeline;
using AtRisk.Report;

namespace AtRisk.Cli;

internal static class ExplainCommand
{
    private const int MostOutcomes = 3;
    private const double RatesPer = 100_000;

    public static Command Create()
    {
        var id = new Option<string>("--id")
        {
            HelpName = "ID",
            Description = "The person; a line number if the cohort has no ids.",
            Required = true,
        };
        var outcomes = new Option<string[]>("--outcome")
        {
            HelpName = "NAME",
            Description = "Show this outcome's reference rate and expected count. May be repeated; the default is the first three.",
        };
        var svg = new Option<string>("--svg")
        {
            HelpName = "FILE",
            Arity = ArgumentArity.ZeroOrOne,
            Description = "Draw the life line on its Lexis diagram, to a file or else to standard output.",
        };
        var json = new Option<bool>("--json") { Description = "Print the path as JSON, with every digit and every outcome's rate per person-year." };
        var command = CommonOptions.OnStudy("explain", "Show one person's path through the cells, to check by hand.");
        command.Add(id);
        command.Add(outcomes);
        command.Add(svg);
        command.Add(json);
        command.SetAction(parsed =>
        {
            var person = parsed.GetRequiredValue(id);
            var study = CommonOptions.LoadStudy(parsed);
            var explanation = Explanation.Of(study, CommonOptions.Work(parsed), person);
            var shown = ChooseRates(explanation.RateOutcomes, parsed.GetValue(outcomes) ?? []);
            if (parsed.GetValue(svg) is { } path)
            {
                using var file = new WholeFile(ProtectedInputs.Sparing(study, path));
                file.Stream.Write(Encoding.UTF8.GetBytes(LifeLinePlot.Svg(explanation.Diagram(person))));
                WholeFile.Commit(file);
            }

            Console.Out.Write(
                parsed.GetResult(svg) is { Tokens: [] } ? LifeLinePlot.Svg(explanation.Diagram(person))
                : parsed.GetValue(json) ? ExplanationJson.Of(explanation).ToJsonString() + "\n"
                : Describe(person, explanation, shown)
            );
            return ExitCode.Done;
        });
        return command.WithExamples("atrisk explain study.toml --id 1042", "atrisk explain study.toml --id 1042 --svg life.svg");
    }

    private static List<int> ChooseRates(IReadOnlyList<string> all, string[] asked) =>
        [
            .. (asked.Length > 0 ? asked : all.Take(MostOutcomes)).Select(name =>
                all.ToList().IndexOf(Lexis.Accents.Compose(name)) is >= 0 and var index
                    ? index
                    : throw new BadStudyException(
                        $"--outcome {Wording.Quote(name)} has no reference rates.\n{(all.Count > 0 ? $"Did you mean \"{Wording.Nearest(name, all)}\"?" : "The study has no [reference].")}"
                    )
            ),
        ];

    private static string Describe(string person, Explanation explanation, List<int> rates)
    {
        var variables = explanation.Variables.Index().ToList();
        var segments = explanation.Segments;
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        text.WriteLine($"Person {Wording.Printable(person)}");
        explanation.Facts.ForEach(fact => text.WriteLine(Wording.Printable(fact)));
        if (segments.Count == 0)
        {
            return text.ToString();
        }

        var own = explanation.WithOwnTime.Where(name => segments.Exists(segment => segment.NotAtRiskOf.Contains(name))).ToList();
        static bool ShowsValue(TableAxis axis) => axis.Kind == VariableKind.Exposure;
        var table = new TextTable([
            "from",
            "to",
            "years",
            .. variables.SelectMany(variable => ShowsValue(variable.Item) ? [variable.Item.Name, "so far"] : new[] { variable.Item.Name }),
            .. rates.SelectMany(k => new[] { $"{explanation.RateOutcomes[k]} rate", "expected" }),
            .. own.Count > 0 ? ["not at risk of"] : (string[])[],
            "events",
            "cut because",
        ]);
        foreach (var segment in segments)
        {
            table.Add([
                segment.From,
                segment.To,
                Wording.Fixed(segment.Years, 4),
                .. variables.SelectMany(variable =>
                    new[] { Level(variable.Item, segment.Levels[variable.Index]), Figure(segment.Values[variable.Index]) }.Take(
                        ShowsValue(variable.Item) ? 2 : 1
                    )
                ),
                .. rates.SelectMany(k =>
                    segment.Rates.Count == 0
                        ? ["", ""]
                        : new[] { Figure(segment.Rates[k] * RatesPer), Wording.Fixed(explanation.Expected(segment, k), 7) }
                ),
                .. own.Count > 0 ? [string.Join(", ", segment.NotAtRiskOf)] : (string[])[],
                string.Join(", ", segment.Events),
                segment.Reason,
            ]);
        }

        text.WriteLine();
        table.Print(text);
        text.WriteLine(
            $"\nPerson-years: {Wording.Fixed(segments.Where(s => !s.Outside).Sum(s => s.Years), 4)} in the table, {Wording.Fixed(segments.Where(s => s.Outside).Sum(s => s.Years), 4)} outside it."
        );
        foreach (var name in own)
        {
            var years = segments.Where(s => !s.Outside && !s.NotAtRiskOf.Contains(name)).Sum(s => s.Years);
            text.WriteLine($"At risk of {Wording.Printable(name)}: {Wording.Fixed(years, 4)} person-years in the table.");
        }

        if (rates.Count > 0)
        {
            var totals = rates.Select(k =>
                $"{explanation.RateOutcomes[k]} {Wording.Fixed(segments.Where(s => s.Rates.Count > 0).Sum(s => explanation.Expected(s, k)), 7)}"
            );
            text.WriteLine($"Expected: {Wording.Printable(string.Join(", ", totals))}. Rates are per {Wording.Fixed(RatesPer)} person-years.");
        }

        return text.ToString();
    }

    // The labels of bands between dates are decimal years with every digit.
    private static string Level(TableAxis axis, string? label) =>
        DateWords.AreDates(axis.Bands) && axis.Bands!.Where(band => band.Label() == label).ToList() is [var dated]
            ? DateWords.Of(dated)
            : label ?? "outside";

    private static string Figure(double value) =>
        double.IsNaN(value) ? "" : Wording.Number(double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
}
