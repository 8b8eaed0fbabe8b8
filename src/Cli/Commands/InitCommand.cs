using System.CommandLine;
using AtRisk.Pipeline;
using AtRisk.StudyFile;

namespace AtRisk.Cli;

internal static class InitCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "Files of persons, exposure histories, events, rates or grouped data, in any order.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var output = new Option<string>("--out") { HelpName = "DIR", Description = "Write DIR/study.toml rather than to standard output." };
        var sample = new Option<string>("--sample") { HelpName = "DIR", Description = "Write the synthetic sample study and its data into DIR." };
        var command = new Command("init", "Draft a study file from data files, or write the sample study.")
        {
            files,
            output,
            sample,
            TableOptions.Database,
            TableOptions.Query,
            TableOptions.Set,
            CommonOptions.Quiet,
        };
        command.SetAction(parsed =>
        {
            var log = CommonOptions.LogOf(parsed);
            var cancellation = Interruption.Listen(log);
            switch (TableOptions.Tables(parsed, parsed.GetValue(files) ?? []), parsed.GetValue(output), parsed.GetValue(sample))
            {
                case ([], null, { } folder):
                    log.Info(
                        "written",
                        $"Wrote the sample study, whose data are synthetic. Run it with: atrisk run {StarterFiles.WriteSample(folder)}"
                    );
                    break;
                case ([_, ..] tables, var folder, null):
                    Draft(tables, folder, log, cancellation);
                    break;
                default:
                    throw new BadStudyException(
                        "init takes either data files or --sample.\nUse atrisk init FILE... [--out DIR], or atrisk init --sample DIR."
                    );
            }
        });
        return command.WithExamples(
            "atrisk init workers.csv jobs.csv rates.csv > study.toml",
            "atrisk init doctors.csv --out doctors",
            "atrisk init --sample demo"
        );
    }

    private static void Draft(List<LoneTable> tables, string? folder, Log log, CancellationToken cancellation)
    {
        var draft = StudyDraft.Of(tables, folder is "" ? null : folder);
        if (folder is null)
        {
            Console.Out.Write(draft.Text);
        }
        else
        {
            log.Info("written", $"Check the guesses in the draft, then try: atrisk check {StarterFiles.WriteStudy(folder, draft.Text)}");
        }

        foreach (var gap in draft.Gaps)
        {
            log.Warning($"To settle in the draft: {gap}");
        }

        var (totals, warnings) = draft.Check(folder ?? "", new() { Cancellation = cancellation });
        foreach (var warning in warnings)
        {
            log.Warning(warning);
        }

        if (totals is not null)
        {
            log.Info("checked", totals);
        }
    }
}
