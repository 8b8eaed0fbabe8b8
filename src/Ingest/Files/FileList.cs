using System.IO.Enumeration;

namespace AtRisk.Ingest;

/// <summary>Turns a source's paths, globs and folders into files.</summary>
internal static class FileList
{
    /// <summary>The files in the order listed; those of one glob or folder in ordinal order.</summary>
    public static List<string> Expand(TableSource source)
    {
        var files = new List<string>();
        var seen = new HashSet<string>();
        foreach (var file in source.Paths.SelectMany(path => Expand(path, source.Section)))
        {
            if (!seen.Add(Path.GetFullPath(file)))
            {
                throw new BadDataException($"{source.Section}.file names {file} twice, so its rows would count twice.\nName each file once.");
            }

            files.Add(file);
        }

        return files.Count > 0 ? files : throw new BadStudyException($"{source.Section}.file is an empty list.\nName at least one file.");
    }

    private static List<string> Expand(string path, string section)
    {
        if (path == StoredFile.StandardInput || File.Exists(path))
        {
            return [path];
        }

        List<string> files =
        [
            .. Matches(path).SelectMany(match => Directory.Exists(match) ? Parts(match) : [match]).Distinct().Order(StringComparer.Ordinal),
        ];
        if (files.Count > 0)
        {
            return files;
        }

        var folder = Path.GetDirectoryName(path) ?? "";
        var fault =
            Directory.Exists(path) ? "is a folder with no data files"
            : IsGlob(path) ? "matches no file"
            : "does not exist";
        var nearest =
            Directory.Exists(path) || IsGlob(path)
                ? null
                : Wording.Nearest(Path.GetFileName(path), Names(folder).Where(name => !IsBookkeeping(name)).Order(StringComparer.Ordinal));
        throw new BadDataException(
            $"{Wording.Printable(path)} {fault}.\nCheck {section}.file; a path in a study file is relative to that file."
                + (nearest is null ? "" : $" The nearest name in that folder is {Wording.Quote(nearest)}.")
        );
    }

    private static bool IsGlob(string path) => path.AsSpan().ContainsAny('*', '?');

    private static IEnumerable<string> Matches(string path)
    {
        if (!IsGlob(path) || Path.Exists(path))
        {
            return Path.Exists(path) ? [path] : [];
        }

        path = Path.TrimEndingDirectorySeparator(path);
        var parent = Path.GetDirectoryName(path) ?? "";
        var pattern = Path.GetFileName(path);
        var folders = parent.Length == 0 ? [""] : Matches(parent).Where(Directory.Exists);
        return pattern == "**"
            ? folders.SelectMany(Tree)
            : folders.SelectMany(folder =>
                Names(folder)
                    .Where(name => FileSystemName.MatchesSimpleExpression(pattern, name, OperatingSystem.IsWindows()))
                    .Where(name => !IsBookkeeping(name) || name[0] == pattern[0])
                    .Select(name => Path.Combine(folder, name))
            );
    }

    /// <summary>The part files in and below a folder: the Parquet files if there are any, otherwise all.</summary>
    private static List<string> Parts(string folder)
    {
        List<string> files = [.. Tree(folder).SelectMany(Children).Where(File.Exists)];
        var parquet = files.FindAll(file => file.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase));
        return parquet.Count > 0 ? parquet : files;
    }

    // Links to folders are not followed: they can form a loop.
    private static IEnumerable<string> Tree(string folder) =>
        Children(folder).Where(child => new DirectoryInfo(child) is { Exists: true, LinkTarget: null }).SelectMany(Tree).Prepend(folder);

    private static IEnumerable<string> Children(string folder) =>
        Names(folder).Where(name => !IsBookkeeping(name)).Select(name => Path.Combine(folder, name));

    // Hidden files, Spark's _SUCCESS and _temporary, and the lock file of an open workbook.
    private static bool IsBookkeeping(string name) => name[0] is '.' or '_' || name.StartsWith("~$", StringComparison.Ordinal);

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
