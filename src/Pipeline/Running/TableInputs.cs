using System.Reflection;
using System.Text.Json.Nodes;
using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Cohort;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.Report;
using AtRisk.StudyFile;

namespace AtRisk.Pipeline;

/// <summary>The files and settings that a study's table is made from, as they stand before any file is read.</summary>
internal sealed class TableInputs
{
    private readonly List<(string Section, string Path, long Bytes)> files = [];
    private readonly List<string> notes = [];
    private readonly JsonObject settings;
    private readonly bool inMemory;

    public TableInputs(StudyPlan study, Shard? shard)
    {
        settings = new(study.Resolved.Where(pair => ShapesTable(pair.Key)).Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone())));
        inMemory = study.Sources.Any(source => source.Memory is not null);
        var repeatable = !inMemory;
        foreach (var source in study.Sources)
        {
            repeatable &= source is { Memory: null, Query: null } && TryList(source);
        }

        // Such a shard reads its periods beside those of the other shards' files, of which it keeps no fingerprints.
        var readsOthers =
            shard is not null && study.Cohort is { ShardByFile: true } cohort && cohort.LinkedFiles.Any(file => file.Times[0] is TimeSpec.OfPeriod);
        if (repeatable && !readsOthers)
        {
            string[] parts =
            [
                Build(),
                settings.ToJsonString(),
                shard?.ToString() ?? "",
                .. files.Select(file => $"{file.Section} {Wording.Number(file.Bytes)} {file.Path}"),
                .. notes,
            ];
            Key = Provenance.Digest(parts);
        }
    }

    /// <summary>
    /// A digest of the program, the settings, the shard, and the name and size of each file. An earlier table with another
    /// key is out of date, and nothing need be read to know it. Null when an input is a stream, a query or a table in memory.
    /// </summary>
    public string? Key { get; }

    /// <summary>Every assembly of the library, since any might shape a table.</summary>
    public static IReadOnlyList<Module> Makers { get; } =
    [
        typeof(Band).Module,
        typeof(Expressions.Expression).Module,
        typeof(Table).Module,
        typeof(Ledger).Module,
        typeof(AnalysisInput).Module,
        typeof(ReportContent).Module,
        typeof(StudyPlan).Module,
        typeof(Tabulator).Module,
        typeof(TableInputs).Module,
    ];

    /// <summary>Whether a top-level key of the study has a say in the table.</summary>
    public static bool ShapesTable(string key) => key is not ("title" or "analyses" or "output" or WordSettings.Key);

    public static InputFile WithFullPath(InputFile input) => File.Exists(input.Path) ? input with { Path = Path.GetFullPath(input.Path) } : input;

    public static SourceFile WithoutFolder(InputFile input) => new(Path.GetFileName(input.Path), input.Bytes, input.Fingerprint);

    /// <summary>Adds the record of its making to a new table.</summary>
    public MadeTable Record(MadeTable tabulated)
    {
        var inputs = tabulated.Inputs.Select(WithFullPath).DistinctBy(input => input.Path).ToDictionary(input => input.Path);
        var byFile = tabulated.Data.Shard?.ByFile == true;
        var listed = files
            .DistinctBy(file => file.Path)
            .Where(file => byFile || inputs.ContainsKey(file.Path))
            .Select(file => inputs.TryGetValue(file.Path, out var input) ? WithoutFolder(input) : new(Path.GetFileName(file.Path), file.Bytes, null));
        var unlisted = inputs.Keys.Except(files.Select(file => file.Path)).Select(path => WithoutFolder(inputs[path]));

        // A file that came or went between the listing and the reading makes the key untrue.
        var asListed = files.TrueForAll(file => inputs.TryGetValue(file.Path, out var input) ? input.Bytes == file.Bytes : byFile);
        var data = tabulated.Data with { Warnings = [.. tabulated.Data.Warnings.Select(warning => WithoutFolders(warning, tabulated.Inputs))] };
        var provenance = new Provenance(settings, [.. listed, .. unlisted]);
        if (inMemory)
        {
            // Tables in memory have no fingerprints, so a merge must tell sites apart by their figures.
            provenance = provenance with { Extracts = [StoredTableWriter.Checksum(data.Table)] };
        }

        return tabulated with { Data = data with { Provenance = provenance }, Inputs = [.. inputs.Values], Key = asListed ? Key : null };
    }

    // Warnings are stored in the table, whose bytes must not depend on the working directory.
    private static string WithoutFolders(string warning, IReadOnlyList<InputFile> inputs) =>
        inputs
            .OrderByDescending(input => input.Path.Length)
            .Aggregate(warning, (text, input) => text.Replace(input.Path, Path.GetFileName(input.Path), StringComparison.Ordinal));

    // Two builds can share a version number.
    private static string Build() => string.Join(' ', [Provenance.Version, .. Makers.Select(module => module.ModuleVersionId)]);

    private bool TryList(TableSource source)
    {
        if (source.Paths.Contains(StoredFile.StandardInput))
        {
            return false;
        }

        var list = new FileList(source);
        notes.AddRange(list.Warnings);
        foreach (var path in list.Files)
        {
            var file = new FileInfo(path);

            // A pipe has no size, and can be read only once.
            if (
                (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true))
                is not FileInfo { Exists: true, Length: > 0 } stored
            )
            {
                return false;
            }

            files.Add((source.Section, file.FullName, stored.Length));
        }

        return true;
    }
}
