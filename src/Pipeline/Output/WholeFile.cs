using AtRisk.Ingest;

namespace AtRisk.Pipeline;

/// <summary>
/// A single file that takes its name only once it is complete. Disposed without <see cref="Commit"/>, it leaves nothing.
/// A link is written through, and a pipe or device is written to, so that neither is replaced.
/// </summary>
internal sealed class WholeFile : IDisposable
{
    private readonly StagedFile file;
    private readonly string path;
    private readonly string? partial;

    public WholeFile(string path)
    {
        if (path.Length == 0 || Path.EndsInDirectorySeparator(path) || Directory.Exists(path))
        {
            throw new BadStudyException($"{Wording.Quote(path)} is not a file.\nName the file to write.");
        }

        var isStream = FileIdentity.IsStream(path);
        this.path = isStream ? path : FileIdentity.RealPath(path);
        partial = isStream ? null : Path.Combine(Path.GetDirectoryName(this.path)!, $".atrisk-{Guid.NewGuid():N}.partial");
        file = new(partial ?? path, path);
        AppDomain.CurrentDomain.ProcessExit += OnExit;
    }

    public Stream Stream => file;

    /// <summary>Gives the files their names, in order, once all of them are on disk.</summary>
    public static void Commit(params IReadOnlyList<WholeFile> files)
    {
        foreach (var whole in files)
        {
            whole.file.Finish();
        }

        foreach (var whole in files.Where(whole => whole.partial is not null))
        {
            Posix.Rename(whole.partial!, whole.path);
            Posix.SyncFolder(Path.GetDirectoryName(whole.path)!);
        }
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        file.Dispose();
        if (partial is not null)
        {
            File.Delete(partial);
        }
    }

    private void OnExit(object? sender, EventArgs e) => Dispose();
}
