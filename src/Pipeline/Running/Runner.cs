using AtRisk.Aggregate;
using AtRisk.Cohort;
using AtRisk.Ingest;
using AtRisk.StudyFile;

namespace AtRisk.Pipeline;

/// <summary>Joins the stages: comes by a table, analyses it, and writes all the files or none.</summary>
internal sealed class Runner : IDisposable
{
    private readonly RunOptions options;
    private readonly RunClock clock;
    private readonly OutputFolder? folder;

    private Runner(RunOptions options)
    {
        options.Work.Cancellation.ThrowIfCancellationRequested();
        this.options = options;
        clock = new(options.Log);
        folder = options.Folder is null ? null : new(options.Folder);
    }

    private CancellationToken Cancellation => options.Work.Cancellation;

    /// <summary>Every stage. A shard is only tabulated, as estimates from a part of the cohort would be taken for the whole's.</summary>
    public static RunOutcome Run(StudyPlan study, RunOptions options)
    {
        var analyses = study.HasAnalyses && options.Work.Shard is not { Count: > 1 };
        if (study.HasAnalyses && !analyses)
        {
            var left = study.OnRecords.Count == 0
                ? ""
                : $" That leaves out what needs individual records ({Wording.List(study.OnRecords)}): for those, use atrisk run without --shard.";
            options.Log?.Invoke(new("note", $"A shard is not analysed. Add the shards up with atrisk merge, then use atrisk analyze.{left}"));
        }

        return FromRecords(study, options, analyses);
    }

    public static RunOutcome Tabulate(StudyPlan study, RunOptions options) => FromRecords(study, options, analyses: false);

    /// <summary>Runs the study's analyses on a stored table, given its file or folder.</summary>
    public static RunOutcome Analyze(StudyPlan study, string table, RunOptions options)
    {
        if (!study.HasAnalyses)
        {
            throw new BadStudyException("The study has no analyses.\nAdd a section such as [analyses.rates] with method = \"rates\".");
        }

        using var runner = new Runner(options);
        runner.folder?.CheckFree(RunFiles.Certain(withAnalyses: true));
        runner.folder?.CheckSpares(ProtectedInputs.Of(study));
        var given = runner.Load(StoredTableReader.Locate(table)) with { IsGiven = true };

        // Suppression travels with a table, and a study can only make it stricter.
        var output = study.Output with { SuppressBelow = Math.Max(study.Output.SuppressBelow, given.Data.Provenance.SuppressBelow) };
        var run = runner.Analyze(runner.Accept(given, output), study, persons: null);
        return runner.Write(runner.WithDoubts(run, study), study.Output);
    }

    /// <summary>Adds stored tables, given their files or folders. Counts are suppressed as the strictest of their studies asked.</summary>
    public static RunOutcome Merge(IReadOnlyList<string> tables, RunOptions options)
    {
        using var runner = new Runner(options);
        string[] paths = [.. tables.Select(StoredTableReader.Locate)];
        runner.folder?.CheckFree(RunFiles.Certain(withAnalyses: false));
        runner.folder?.CheckSpares(paths);
        runner.clock.Begin("merge", $"Merging {Wording.Count(paths.Length, "table")}");
        var parts = Array.ConvertAll(paths, path => new NamedTable(path, StoredTableReader.Read(path, runner.Cancellation)));
        var output = new OutputPlan(parts.Max(part => part.Data.Provenance.SuppressBelow), Workbook: false, Plots: false);
        var merged = Merger.Merge(parts);
        if (parts[0].Shard is not null)
        {
            WholeCohort.Check(merged);
        }

        var table = runner.Accept(new(merged, [.. paths.Select(Fingerprint)]), output);
        return runner.Write(StudyResults.OfTable(table, study: null), output);
    }

    public void Dispose() => folder?.Dispose();

    private static RunOutcome FromRecords(StudyPlan study, RunOptions options, bool analyses)
    {
        using var runner = new Runner(options);
        runner.folder?.CheckFree(RunFiles.Certain(analyses));
        using var cohort = OpenCohort.Of(study, options.Work, analyses);
        var table = runner.Accept(runner.Make(study, cohort), study.Output);
        var run = analyses ? runner.Analyze(table, study, cohort) : StudyResults.OfTable(table, study);
        return runner.Write(runner.WithDoubts(run, study), study.Output);
    }

    private static InputFile Fingerprint(string path) => InputFile.Of(Path.GetFullPath(path));

    private MadeTable Make(StudyPlan study, OpenCohort? cohort)
    {
        var sources = new TableInputs(study, options.Work.Shard);
        folder?.CheckSpares(ProtectedInputs.Of(study));
        if (folder is not null && !options.Force && Reuse.Find(folder, sources, options.Work) is { } found)
        {
            options.Log?.Invoke(
                new("reuse", $"Reused the table in {folder.Location}: its data and definition are unchanged. Use --force to make it again.")
            );
            return found;
        }

        clock.Begin(RunEvent.Tabulate, "Tabulating");
        return sources.Record(Tabulator.Run(study, cohort, options.Work));
    }

    private MadeTable Load(string path)
    {
        // Analysing a folder's own table keeps its rejects and the record of its inputs.
        var isOwn = folder is not null && FileIdentity.Of(path) == FileIdentity.Of(folder.PathOf(RunFiles.Table));
        folder?.CheckSpares(isOwn ? [] : [path]);
        return (isOwn ? Reuse.Intact(folder!, Cancellation) : null) ?? new(StoredTableReader.Read(path, Cancellation), [Fingerprint(path)]);
    }

    /// <summary>Gives the table's warnings, and marks it with the least count that may be published.</summary>
    private MadeTable Accept(MadeTable table, OutputPlan output)
    {
        Warn(table.Data.Warnings);
        var provenance = table.Data.Provenance;
        if (provenance.SuppressBelow == output.SuppressBelow)
        {
            return table;
        }

        // The mark is in the table's own files, so those must be written again.
        return table with
        {
            Data = table.Data with { Provenance = provenance.WithSuppression(output.SuppressBelow) },
            Kept = [.. table.Kept.Where(file => file.Path == RunFiles.Rejects)],
        };
    }

    private RunOutcome Analyze(MadeTable table, StudyPlan study, PersonSource? persons)
    {
        clock.Begin("analyze", "Analysing");
        var run = StudyResults.Of(table, study, persons, options.Work);
        Warn(run.Warnings.Except(table.Data.Warnings));
        return run;
    }

    private RunOutcome WithDoubts(RunOutcome run, StudyPlan study)
    {
        var doubts = study.Warnings;
        Warn(doubts);
        return run with { Warnings = [.. run.Warnings, .. doubts], Content = run.Content with { Warnings = [.. run.Content.Warnings, .. doubts] } };
    }

    private RunOutcome Write(RunOutcome run, OutputPlan output)
    {
        if (folder is not { } target)
        {
            return run;
        }

        clock.Begin("write", $"Writing {target.Location}");
        foreach (var file in run.Table.Kept)
        {
            target.Keep(file);
        }

        var files = RunFiles.Of(run, output, Cancellation).ExceptBy(run.Table.Kept.Select(file => file.Path), file => file.Name).ToList();
        SideBySide.Run(files, options.Work, file => target.Write(file.Name, file.Write));

        var edited = target.Edited();
        var spared = edited.Except(target.Written.Select(file => file.Path)).ToList();
        var notices = edited
            .Select(name =>
                $"{target.PathOf(name)} was changed after the last run wrote it, "
                + (
                    spared.Contains(name)
                        ? "so it is left in place. It is no part of this run."
                        : "and is now replaced. Keep edited copies under other names."
                )
            )
            .ToList();
        run = run with { Warnings = [.. run.Warnings, .. notices] };
        var outputs = target.Written;
        target.Write(RunRecord.FileName, stream => RunRecord.Write(stream, run, clock, outputs));
        Cancellation.ThrowIfCancellationRequested();
        target.Commit(spared);
        Warn(notices);
        return run with { Files = [.. target.Written.Select(file => file.Path)] };
    }

    private void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            options.Log?.Invoke(new(RunEvent.Warning, warning));
        }
    }
}
