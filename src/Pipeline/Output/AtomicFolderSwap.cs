namespace AtRisk.Pipeline;

/// <summary>
/// Replaces one run's files with another's in a single step, though they are many plain files in a folder that also
/// holds the user's own. For the moment of the change each name is a link through <c>current</c>, which one rename turns
/// from the old files to the new; then the links give way to plain files again. Without links, all the old files leave
/// before the first new one comes, and <c>run.json</c> leaves first and comes last.
/// </summary>
internal sealed class AtomicFolderSwap(string folder)
{
    public const string StagingName = ".atrisk-staging";

    private readonly string staging = Path.Combine(folder, StagingName);

    private string Old => Path.Combine(staging, "old");

    private string New => Path.Combine(staging, "new");

    private string Current => Path.Combine(staging, "current");

    private string Spare => Path.Combine(staging, "spare");

    // Stands for the turned link where there are no links.
    private string Done => Path.Combine(staging, "done");

    /// <summary>Where to write a file of the new run.</summary>
    public string Stage(string name) => Place(New, name);

    /// <summary>Makes the staged files the folder's, in place of <paramref name="earlier"/>. Call <see cref="Settle"/> next, whatever happens.</summary>
    public void Switch(IReadOnlyCollection<string> earlier)
    {
        Directory.CreateDirectory(Old);
        if (
            !Names().Concat(earlier).Any(IsBehindLink)
            && Posix.TrySymbolicLink("old", Current)
            && earlier.All(name => Posix.TryHardLink(Path.Combine(folder, name), Place(Old, name)))
        )
        {
            foreach (var name in Names())
            {
                PutLink(LinkTo(name), Place(folder, name));
            }

            PutLink("new", Current);
            return;
        }

        foreach (var name in earlier.OrderBy(name => name != RunRecord.FileName))
        {
            File.Delete(Place(Old, name));
            Posix.Rename(Path.Combine(folder, name), Place(Old, name));
        }

        Directory.CreateDirectory(Done);
    }

    /// <summary>Leaves plain files of the new run if the switch was made, and of the old if not. Safe to repeat after a kill at any point.</summary>
    public void Settle()
    {
        if (!Directory.Exists(staging))
        {
            return;
        }

        var chosen = Directory.Exists(Done) || new FileInfo(Current).LinkTarget == "new" ? New : Old;
        var names = Names();
        foreach (var name in names)
        {
            Restore(name, Path.Combine(chosen, name));
        }

        if (names.Count > 0)
        {
            Posix.SyncFolder(folder);
        }

        // The old files go first: without the mark of the switch they would be put back.
        if (Directory.Exists(Old))
        {
            Directory.Delete(Old, recursive: true);
        }

        Directory.Delete(staging, recursive: true);
    }

    private static string Place(string root, string name)
    {
        var path = Path.Combine(root, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    private static string LinkTo(string name) => string.Concat(Enumerable.Repeat("../", name.Count(c => c == '/'))) + $"{StagingName}/current/{name}";

    private static IEnumerable<string> NamesIn(string root) =>
        Directory.Exists(root)
            ? Directory
                .EnumerateFiles(root, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/'))
            : [];

    private List<string> Names() => [.. NamesIn(Old).Union(NamesIn(New)).OrderBy(name => name == RunRecord.FileName)];

    // The user's link to a folder elsewhere stays, and our own links would lead nowhere from there.
    private bool IsBehindLink(string name) =>
        name.Contains('/') && new DirectoryInfo(Path.GetDirectoryName(Path.Combine(folder, name))!).LinkTarget is not null;

    private void Restore(string name, string source)
    {
        var path = Path.Combine(folder, name);
        if (new FileInfo(path).LinkTarget != LinkTo(name) && Path.Exists(path))
        {
            return;
        }

        if (File.Exists(source))
        {
            // A second name, rather than a move, leaves the file there for a reader who is halfway along the link.
            File.Delete(Spare);
            Posix.Rename(Posix.TryHardLink(source, Spare) ? Spare : source, Place(folder, name));
        }
        else if (Path.GetDirectoryName(path) is { } parent && Directory.Exists(parent))
        {
            File.Delete(path);
            if (name.Contains('/') && !IsBehindLink(name) && !Directory.EnumerateFileSystemEntries(parent).Any())
            {
                Directory.Delete(parent);
            }
        }
    }

    private void PutLink(string target, string path)
    {
        File.CreateSymbolicLink(Spare, target);
        Posix.Rename(Spare, path);
    }
}
