using System.IO.Enumeration;

namespace AtRisk.Ingest;

/// <summary>Turns a source's paths, globs and folders into files, and accounts for every file that it passes over.</summary>
internal sealed class FileList
{
    private static readonly string[] Bookkeeping =
    [
        "_SUCCESS", "_started_*", "_committed_*", "_metadata", "_common_metadata", "_temporary", "_delta_log", "_spark_metadata", "*.crc",
        ".DS_Store", "._*", "~$*", ".~lock.*", ".git*", ".atrisk-*",
    ];

    private readonly string section;
    private readonly List<string> files = [];
    private readonly List<(string Path, string Why)> passed = [];
    private readonly List<string> readings = [];

    public FileList(TableSource source)
    {
        section = source.Section;
        var seen = new Dictionary<FileIdentity, string>();
        foreach (var file in source.Paths.SelectMany(Expand))
        {
            if (!seen.TryAdd(FileIdentity.Of(file), file))
            {
                var alias = seen[FileIdentity.Of(file)] is var first && first != file ? $" (once as {first})" : "";
                throw new BadDataException($"{section}.file names {file} twice{alias}, so its rows would count twice.\nName each file once.");
            }

            files.Add(file);
        }

        if (files.Count == 0)
        {
            throw new BadStudyException($"{section}.file is an empty list.\nName at least one file.");
        }

        passed.RemoveAll(entry => files.Contains(entry.Path));
    }

    /// <summary>The files in the order listed; those of one glob or folder in ordinal order.</summary>
    public IReadOnlyList<string> Files => files;

    /// <summary>What was left out and is surely no part of the table.</summary>
    public IEnumerable<string> Readings => readings.Concat(Passed(bookkeeping: true));

    /// <summary>What was left out and might have been.</summary>
    public IEnumerable<string> Warnings =>
        Passed(bookkeeping: false).Select(text => text + $". If they hold rows of the table, name them in {section}.file.");

    /// <summary>The files of a source that can be found.</summary>
    public static IEnumerable<string> Present(TableSource source) =>
        source.Paths.SelectMany(path =>
        {
            try
            {
                return new FileList(source with { Paths = [path] }).Files;
            }
            catch (BadDataException)
            {
                return [];
            }
        });

    private static bool IsGlob(string path) => path.AsSpan().ContainsAny('*', '?');

    private static bool IsHidden(string name) =>
        name.StartsWith("~$", StringComparison.Ordinal) || name[0] == '.' || (name[0] == '_' && !name.Contains('='));

    private static bool IsParquet(string file)
    {
        if (file.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        // Hive and Athena give their parts no ending.
        return new FileInfo(file).Length > 0 && new StoredFile(file).Head(4).AsSpan().SequenceEqual("PAR1"u8);
    }

    private IEnumerable<string> Passed(bool bookkeeping) =>
        passed
            .Distinct()
            .Where(entry =>
                bookkeeping == Array.Exists(Bookkeeping, pattern => FileSystemName.MatchesSimpleExpression(pattern, Path.GetFileName(entry.Path)))
            )
            .GroupBy(entry => entry.Why, entry => Wording.Quote(Path.GetFileName(entry.Path)))
            .Select(names => $"{section}.file: passed over {Wording.List([.. names.Distinct().Order(StringComparer.Ordinal)], 10)}, {names.Key}");

    private List<string> Expand(string path)
    {
        if (path == StoredFile.StandardInput || File.Exists(path))
        {
            return [path];
        }

        List<string> found = [.. Matches(path).SelectMany(match => Directory.Exists(match) ? Parts(match) : [match]).Distinct()];
        found = [.. Once(TableLog.Current(found, readings)).Order(StringComparer.Ordinal)];
        if (found.Count > 0)
        {
            return found;
        }

        var folder = Path.GetDirectoryName(path) ?? "";
        var fault =
            Directory.Exists(path) ? "is a folder with no data files"
            : IsGlob(path) ? "matches no file"
            : "does not exist";
        var nearest =
            Directory.Exists(path) || IsGlob(path)
                ? null
                : Wording.Nearest(Path.GetFileName(path), Names(folder).Where(name => !IsHidden(name)).Order(StringComparer.Ordinal));
        throw new BadDataException(
            $"{Wording.Printable(path)} {fault}.\nCheck {section}.file; a path in a study file is relative to that file."
                + (nearest is null ? "" : $" The nearest name in that folder is {Wording.Quote(nearest)}.")
        );
    }

    /// <summary>Of the paths that lead to one file, the one through no link, or else the first.</summary>
    private IEnumerable<string> Once(List<string> paths)
    {
        foreach (var alike in paths.Order(StringComparer.Ordinal).GroupBy(FileIdentity.Of))
        {
            var kept = alike.MinBy(Links)!;
            passed.AddRange(alike.Where(path => path != kept).Select(path => (path, "as a link to a file that is read already")));
            yield return kept;
        }

        static int Links(string? path) =>
            string.IsNullOrEmpty(path) ? 0 : Links(Path.GetDirectoryName(path)) + (new FileInfo(path).LinkTarget is null ? 0 : 1);
    }

    private IEnumerable<string> Matches(string path)
    {
        if (!IsGlob(path) || Path.Exists(path))
        {
            return Path.Exists(path) ? [path] : [];
        }

        path = Path.TrimEndingDirectorySeparator(path);
        var parent = Path.GetDirectoryName(path) ?? "";
        var pattern = Path.GetFileName(path);
        var folders = parent.Length == 0 ? [""] : Matches(parent).Where(Directory.Exists);
        return pattern == "**" ? folders.SelectMany(folder => Tree(folder, [])) : folders.SelectMany(folder => Children(folder, pattern));
    }

    /// <summary>The part files in and below a folder: the Parquet files if there are any, otherwise all.</summary>
    private List<string> Parts(string folder)
    {
        List<string> all = [.. Tree(folder, []).SelectMany(below => Children(below, "*")).Where(File.Exists)];
        var parquet = all.FindAll(IsParquet);
        passed.AddRange(parquet.Count == 0 ? [] : all.Except(parquet).Select(file => (file, "as not Parquet in a folder of Parquet files")));
        return parquet.Count > 0 ? parquet : all;
    }

    // A link to a folder is followed, unless it leads back to one above it.
    private IEnumerable<string> Tree(string folder, FileIdentity[] above)
    {
        var identity = FileIdentity.Of(folder.Length == 0 ? "." : folder);
        return above.Contains(identity)
            ? []
            : Children(folder, "*", foldersOnly: true).SelectMany(child => Tree(child, [.. above, identity])).Prepend(folder);
    }

    private IEnumerable<string> Children(string folder, string pattern, bool foldersOnly = false)
    {
        foreach (var name in Names(folder).Where(name => FileSystemName.MatchesSimpleExpression(pattern, name, OperatingSystem.IsWindows())))
        {
            var path = Path.Combine(folder, name);
            if (foldersOnly && !Directory.Exists(path))
            {
                continue;
            }

            if (IsHidden(name) && name[0] != pattern[0])
            {
                passed.Add((path, "for a name that starts with . or _ or ~$"));
            }
            else
            {
                yield return path;
            }
        }
    }

    private static string[] Names(string folder)
    {
        var info = new DirectoryInfo(folder.Length == 0 ? "." : folder);
        try
        {
            return info.Exists ? [.. info.EnumerateFileSystemInfos().Select(entry => entry.Name)] : [];
        }
        catch (UnauthorizedAccessException)
        {
            throw new BadDataException($"The folder {folder} cannot be listed: permission is denied.\nAsk its owner for access.");
        }
    }
}
