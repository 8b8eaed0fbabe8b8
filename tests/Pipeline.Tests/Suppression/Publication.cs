using System.Globalization;
using System.Text.RegularExpressions;
using AtRisk.Cli;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests.Suppression;

/// <summary>Runs a study, and hands each file that it publishes to its reader. A file that has none fails the test.</summary>
internal static class Publication
{
    public static string Study(SmallWorld world, Dictionary<string, Question> questions) =>
        world.Files()["study.toml"]
        + "[analyses]\n"
        + string.Concat(questions.Select(question => $"{question.Key} = {{ method = '{question.Value.Method}', {question.Value.Drawn} }}\n"));

    /// <param name="world">The cohort.</param>
    /// <param name="questions">The analyses.</param>
    /// <param name="stored">The table is stored and merged first, so that only what travels with it is known.</param>
    /// <param name="settings">As for <c>--set</c>.</param>
    public static Knowledge Read(SmallWorld world, Dictionary<string, Question> questions, bool stored = false, params string[] settings)
    {
        using var folder = new Scratch();
        foreach (var (name, text) in world.Files())
        {
            folder.Write(name, text);
        }

        var study = StudyPlan.Load(folder.Write("study.toml", Study(world, questions)), settings);
        RunOptions Into(string name) =>
            new()
            {
                Folder = folder.PathOf(name),
                Work = new() { Threads = 1 },
            };
        if (stored)
        {
            Runner.Tabulate(study, Into("table"));
            Runner.Merge([folder.PathOf("table")], Into("merged"));
        }

        var run = stored ? Runner.Analyze(study, folder.PathOf("merged"), Into("out")) : Runner.Run(study, Into("out"));
        using var printed = new StringWriter();
        Summary.Print(printed, run.Content);
        Summary.Print(printed, run.Content, [.. questions.Keys]);
        return Read(world, questions, folder.PathOf("out"), printed.ToString());
    }

    private static Knowledge Read(SmallWorld world, Dictionary<string, Question> questions, string folder, string printed)
    {
        var knowledge = new Knowledge(world);
        var tables = new PublishedTables(world, knowledge, questions);
        var (plots, text) = (new PublishedPlots(world, knowledge, questions, tables), new PublishedText(world, knowledge, tables));
        tables.ReadResults(Path.Combine(folder, "results.csv"));
        text.ReadNotes();
        Array.ForEach(Regex.Split(printed, "(?m)^(?=(?:Records|Rows): )"), text.ReadSummary);
        var files = Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).ToList();
        foreach (var path in files)
        {
            switch (Path.GetRelativePath(folder, path).Split('-', '.', Path.DirectorySeparatorChar))
            {
                // The manual lists these as confidential.
                case ["strata", .., "parquet"] or ["run", "json"] or ["rejects", "csv"]:
                case ["results", "csv"]:
                    break;
                case ["strata", "csv"]:
                    tables.ReadStrata(path, 0);
                    break;
                case ["strata", "lag", var lag, "csv"]:
                    tables.ReadStrata(path, int.Parse(lag, CultureInfo.InvariantCulture));
                    break;
                case ["results", "parquet"]:
                    var filled = Duck.Query($"from '{path}'").Select(row => string.Concat(row.Select(field => field is null or DBNull ? '-' : 'x')));
                    Assert.Equal(tables.Results.Select(row => string.Concat(row.Values.Select(field => field == "" ? '-' : 'x'))), filled);
                    break;
                case ["results", "xlsx"]:
                    text.ReadWorkbook(path);
                    break;
                case ["report", "html"]:
                    text.ReadReport(File.ReadAllText(path), files.Where(file => Path.GetExtension(file) == ".svg").Select(File.ReadAllText));
                    break;
                case ["plots", .., "svg"]:
                    plots.Read(path);
                    break;
                case [var analysis, .., var kind, "csv"] when questions.ContainsKey(analysis):
                    tables.ReadFurther(path, analysis, kind);
                    break;
                default:
                    Assert.Fail($"Nothing reads {Path.GetFileName(path)}. Give it a reader, or list it as confidential here and in the manual.");
                    break;
            }
        }

        return knowledge;
    }
}
