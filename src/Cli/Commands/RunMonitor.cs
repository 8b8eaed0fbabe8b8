using System.CommandLine;
using System.Diagnostics;
using AtRisk.Aggregate;
using AtRisk.Lexis;
using AtRisk.Pipeline;

namespace AtRisk.Cli;

/// <summary>Shows a run as it goes, and its summary at the end.</summary>
internal sealed class RunMonitor(Log log)
{
    private readonly Lock gate = new();
    private readonly Stopwatch watch = Stopwatch.StartNew();
    private readonly bool hasBar = !log.IsJson && ProgressBar.IsPossible;
    private TimeSpan shown;

    // A quick run ends before the first bar or line is due, and pays for neither.
    private TimeSpan Interval =>
        TimeSpan.FromSeconds(
            !hasBar ? 5
            : shown == default ? 0.3
            : 0.1
        );

    /// <summary>Runs with the options of the command line.</summary>
    public static int Watch(ParseResult parsed, Func<RunOptions, RunOutcome> run)
    {
        var log = CommonOptions.LogOf(parsed);
        var monitor = new RunMonitor(log);
        var options = new RunOptions
        {
            Folder = parsed.GetValue(CommonOptions.Out) ?? "out",
            Force = parsed.GetValue(CommonOptions.Force),
            Work = CommonOptions.Work(parsed) with { Progress = log.IsQuiet ? null : monitor.Progress },
            Log = monitor.Tell,
        };
        var outcome = run(options);
        if (!log.IsQuiet)
        {
            monitor.Conclude(outcome, options.Folder, [.. (parsed.GetValue(CommonOptions.Show) ?? []).Select(Lexis.Accents.Compose)]);
        }

        return ExitCode.Done;
    }

    private void Tell(RunEvent happening)
    {
        if (happening.Name == RunEvent.Warning)
        {
            log.Warning(happening.Message);
        }
        else
        {
            log.Info(happening.Name, happening.Message);
        }
    }

    private void Progress(double share)
    {
        lock (gate)
        {
            if (watch.Elapsed - shown < Interval)
            {
                return;
            }

            shown = watch.Elapsed;
            share = double.IsNaN(share) ? 0 : Math.Clamp(share, 0, 1);
            if (hasBar)
            {
                ProgressBar.Draw("Reading", share, shown);
            }
            else
            {
                log.Info("progress", $"Read {Wording.Fixed(Math.Floor(share * 100))}%", new() { ["share"] = Math.Round(share, 3) });
            }
        }
    }

    private void Conclude(RunOutcome outcome, string folder, string[] shown)
    {
        foreach (var name in shown.Except(outcome.Results.Select(result => result.Name)))
        {
            log.Warning($"--show names {Wording.Quote(name)}, which is no analysis of this run.");
        }

        // The console flushes at every write, and a summary can have thousands.
        using var summary = new StringWriter();
        Summary.Print(summary, outcome.Content, shown);
        try
        {
            Console.Out.Write(summary.ToString());
        }
        catch (Exception fault) when (SystemFaults.Reason(fault) is { } reason)
        {
            // The folder has already changed, and a failure would say that it had not.
            log.Warning($"The summary could not be printed: {reason}.");
        }

        var seconds = Math.Round(watch.Elapsed.TotalSeconds, 2);
        var report = outcome.Files.Contains(RunFiles.Report) ? $" Open {Path.Combine(folder, RunFiles.Report)} to read the report." : "";
        log.Info(
            "done",
            $"Wrote {Wording.Count(outcome.Files.Count, "file")} to {folder} in {Wording.Fixed(seconds, 2)} s.{report}",
            log.IsJson
                ? LedgerJson.Write(
                    outcome.Data.Ledger,
                    new()
                    {
                        ["folder"] = folder,
                        ["files"] = outcome.Files.ToJson(),
                        ["reused"] = outcome.Table.Reused,
                        ["seconds"] = seconds,
                    }
                )
                : null
        );
    }
}
