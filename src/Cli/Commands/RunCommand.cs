using System.CommandLine;
using AtRisk.Pipeline;
using AtRisk.StudyFile;

namespace AtRisk.Cli;

internal static class RunCommand
{
    public static Command Create()
    {
        var command = FromRecords("run", "Run a study: the stratum table, every analysis and the report.", Runner.Run);
        command.Add(CommonOptions.Show);
        return command.WithExamples(
            "atrisk run study.toml",
            "atrisk run study.toml --out tonight --set cohort.file=extract.csv",
            "atrisk run study.toml --set exposures.dose.lag=10 --threads 4 --quiet"
        );
    }

    /// <summary>A command that makes the table from the study's own inputs.</summary>
    public static Command FromRecords(string name, string description, Func<StudyPlan, RunOptions, RunOutcome> run)
    {
        var command = CommonOptions.OnStudy(name, description);
        command.Add(CommonOptions.Out);
        command.Add(CommonOptions.Shard);
        command.Add(CommonOptions.Force);
        command.SetAction(parsed => RunMonitor.Watch(parsed, options => run(CommonOptions.LoadStudy(parsed), options)));
        return command;
    }
}
