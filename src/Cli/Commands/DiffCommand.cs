using System.CommandLine;
using AtRisk.Pipeline;

namespace AtRisk.Cli;

internal static class DiffCommand
{
    public static Command Create()
    {
        var old = new Argument<string>("OLD") { Description = "The output folder of the earlier run." };
        var now = new Argument<string>("NEW") { Description = "That of the later run." };
        var top = new Option<int>("--top")
        {
            HelpName = "N",
            Description = "Lines to show in each part.",
            DefaultValueFactory = _ => 10,
        };
        (Option<string[]> Option, Direction Direction)[] limits =
        [
            (
                Limit(
                    "--max-fall",
                    "Threshold: exit 4 if WHAT fell by more than LIMIT, a percentage or an amount. WHAT is records, rejected, person_years, events, events.OUTCOME, estimates or estimates.ANALYSIS. May be repeated."
                ),
                Direction.Fall
            ),
            (Limit("--max-rise", "The same for a rise."), Direction.Rise),
            (Limit("--max-change", "The same for either."), Direction.Change),
        ];
        var command = new Command("diff", "Show what changed between two runs, largest first.")
        {
            old,
            now,
            limits[0].Option,
            limits[1].Option,
            limits[2].Option,
            top,
            CommonOptions.Quiet,
        };
        command.SetAction(parsed =>
        {
            var lines = parsed.GetValue(top) is > 0 and var count
                ? count
                : throw new BadStudyException("--top is below 1.\nGive the number of lines to show in each part.");
            var thresholds = limits
                .SelectMany(limit =>
                    (parsed.GetValue(limit.Option) ?? [])
                        .Select(Lexis.Accents.Compose)
                        .Select(value => Threshold.Parse(limit.Option.Name, limit.Direction, value))
                )
                .ToList();
            var comparison = new Comparison(PastRun.Read(parsed.GetRequiredValue(old), default), PastRun.Read(parsed.GetRequiredValue(now), default));
            return Show(comparison, thresholds, lines, CommonOptions.LogOf(parsed));
        });
        return command.WithExamples(
            "atrisk diff yesterday tonight",
            "atrisk diff yesterday tonight --max-fall person_years=1% --max-change events.lung=5% --max-rise rejected=20"
        );
    }

    private static Option<string[]> Limit(string name, string description) => new(name) { HelpName = "WHAT=LIMIT", Description = description };

    private static int Show(Comparison comparison, List<Threshold> thresholds, int top, Log log)
    {
        var passed = thresholds
            .SelectMany(threshold =>
                threshold
                    .PassedBy(comparison)
                    .Take(top)
                    .Select(found => $"Past {threshold.Text}: {found.Part.ToLowerInvariant()}, {ComparisonText.Describe(found.Change)}")
            )
            .ToList();
        if (!log.IsQuiet)
        {
            ComparisonText.Write(Console.Out, comparison, top);
        }

        passed.ForEach(line => log.Error(line, ExitCode.PastThreshold));
        return passed.Count > 0 ? ExitCode.PastThreshold : ExitCode.Done;
    }
}
