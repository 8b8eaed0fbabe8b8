using System.CommandLine;
using AtRisk.Pipeline;

namespace AtRisk.Cli;

internal static class AnalyzeCommand
{
    public static Command Create()
    {
        var table = new Option<string>("--table")
        {
            HelpName = "FILE",
            Description = "A strata.parquet, or the folder that holds it.",
            Required = true,
        };
        var command = CommonOptions.OnStudy("analyze", "Run a study's analyses on a table made earlier. The records are not read.");
        command.Add(table);
        command.Add(CommonOptions.Out);
        command.Add(CommonOptions.Show);
        command.SetAction(parsed =>
            RunMonitor.Watch(parsed, options => Runner.Analyze(CommonOptions.LoadStudy(parsed), parsed.GetRequiredValue(table), options))
        );
        return command.WithExamples(
            "atrisk analyze study.toml --table out/strata.parquet",
            "atrisk analyze study.toml --table merged --out final --set output.suppress_below=5"
        );
    }
}
