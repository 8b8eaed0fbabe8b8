namespace AtRisk.Pipeline;

/// <summary>A single file that takes its name only once it is complete. Disposed without <see cref="Commit"/>, it leaves nothing.</summary>
internal sealed class WholeFile : IDisposable
{
    private readonly string path;
    private readonly string partial;

    public WholeFile(string path)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
        this.path = path;
        partial = Path.Combine(folder, $".{Path.GetFileName(path)}.{Guid.NewGuid():N}.partial");
        Stream = new(partial, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
    }

    public FileStream Stream { get; }

    public void Commit()
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(partial, path, overwrite: true);
    }

    public void Dispose()
    {
        Stream.Dispose();
        File.Delete(partial);
    }
}
