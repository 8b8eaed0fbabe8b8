using System.IO.Hashing;
using System.Text;
using AtRisk.Ingest;

namespace AtRisk.Pipeline;

/// <summary>
/// A single file that takes its name only once it is complete. Disposed without <see cref="Commit"/>, it leaves nothing.
/// A link is written through, and a pipe or device is written to, so that neither is replaced.
/// </summary>
internal sealed class WholeFile : IDisposable
{
    private const string Prefix = ".atrisk-";
    private const string Ending = ".partial";

    private static readonly TimeSpan LongestPause = TimeSpan.FromDays(1);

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
        if (!isStream)
        {
            var folder = Path.GetDirectoryName(this.path)!;
            RemoveAbandoned(folder, StemOf(this.path));
            partial = Path.Combine(folder, $"{StemOf(this.path)}{Guid.NewGuid():N}{Ending}");
        }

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

    /// <summary>How the temporary names of one file start.</summary>
    public static string StemOf(string path) => $"{Prefix}{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(Path.GetFileName(path))):x8}-";

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        file.Dispose();
        if (partial is not null)
        {
            File.Delete(partial);
        }
    }

    // Not every file system shares its locks between machines, so what was meant for another name must also have been idle for long.
    private static void RemoveAbandoned(string folder, string stem)
    {
        var options = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (var left in Directory.Exists(folder) ? new DirectoryInfo(folder).GetFiles($"{Prefix}*{Ending}", options) : [])
        {
            try
            {
                if (left.Name.StartsWith(stem, StringComparison.Ordinal) || DateTime.UtcNow - left.LastWriteTimeUtc > LongestPause)
                {
                    File.OpenHandle(left.FullName, FileMode.Open, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose).Dispose();
                }
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                // It is still being written, or is another user's.
            }
        }
    }

    private void OnExit(object? sender, EventArgs e) => Dispose();
}
