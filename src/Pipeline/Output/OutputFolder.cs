using AtRisk.Aggregate;
using AtRisk.Ingest;

namespace AtRisk.Pipeline;

/// <summary>An output folder held by one run. Nothing written is seen until <see cref="Commit"/>; disposing without it leaves the folder as it was.</summary>
internal sealed class OutputFolder : IDisposable
{
    private const string LockName = ".atrisk-lock";

    private readonly Lock gate = new();
    private readonly FileStream held;
    private readonly AtomicFolderSwap swap;
    private readonly bool isNew;
    private readonly List<InputFile> written = [];
    private bool closed;

    /// <summary>Takes the folder, and finishes or undoes whatever a killed run left in it.</summary>
    public OutputFolder(string path)
    {
        if (path.Length == 0 || File.Exists(path))
        {
            throw new BadStudyException($"\"{path}\" is not a folder.\nName a folder for the outputs; it is made if need be.");
        }

        Location = path;
        isNew = !Directory.Exists(path);
        Directory.CreateDirectory(path);
        swap = new(Path.GetFullPath(path));
        held = TakeLock(path);
        try
        {
            swap.Settle();
            Earlier = RunRecord.TryRead(path);
        }
        catch
        {
            held.Dispose();
            throw;
        }

        AppDomain.CurrentDomain.ProcessExit += OnExit;
    }

    public string Location { get; }

    /// <summary>The record of the run whose files are there now.</summary>
    public RunRecord? Earlier { get; }

    /// <summary>The files of this run so far, by their names in the folder.</summary>
    public IReadOnlyList<InputFile> Written => [.. written.OrderBy(file => file.Path, StringComparer.Ordinal)];

    public string PathOf(string name) => Path.Combine(Location, name);

    /// <summary>Refuses if one of these names is taken by something that no run wrote.</summary>
    public void CheckFree(IEnumerable<string> names)
    {
        foreach (var name in names.Where(name => Path.Exists(PathOf(name)) && !(File.Exists(PathOf(name)) && IsOurs(name))))
        {
            throw new BadStudyException(
                $"{PathOf(name)} is in the way: this run writes a file of that name, and no earlier run is known to have written that one.\nMove it, or choose another folder with --out."
            );
        }
    }

    /// <summary>Refuses if the run would replace or remove one of its own inputs.</summary>
    public void CheckSpares(IEnumerable<string> inputs) =>
        ProtectedInputs.Check(
            inputs,
            EarlierNames().Select(PathOf),
            $"It is an output of the last run in {Location}. Choose another folder with --out."
        );

    /// <summary>Writes a file of this run. Any thread may call it.</summary>
    public void Write(string name, Action<Stream> write)
    {
        using var file = Open(name, out var staged);
        write(file);
        file.Finish();
        Note(InputFile.Of(staged) with { Path = name });
    }

    /// <summary>Keeps a file of the earlier run as a file of this one.</summary>
    public void Keep(InputFile file)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            if (Posix.TryHardLink(FileIdentity.RealPath(PathOf(file.Path)), swap.Stage(file.Path)))
            {
                written.Add(file);
                return;
            }
        }

        using var source = File.OpenRead(PathOf(file.Path));
        Write(file.Path, source.CopyTo);
    }

    /// <summary>Whether a file of the earlier run is still as that run wrote it.</summary>
    public bool IsIntact(InputFile file) => File.Exists(PathOf(file.Path)) && InputFile.Of(PathOf(file.Path)) with { Path = file.Path } == file;

    /// <summary>The earlier run's files that somebody has changed since.</summary>
    public IReadOnlyList<string> Edited() =>
        [.. (Earlier?.Outputs ?? []).Where(file => File.Exists(PathOf(file.Path)) && !IsIntact(file)).Select(file => file.Path)];

    /// <summary>Switches the folder to this run's files, removing all of the earlier run's but <paramref name="spared"/>.</summary>
    public void Commit(IEnumerable<string> spared)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            var names = written.ConvertAll(file => file.Path);
            CheckFree(names);
            swap.Switch([.. EarlierNames().Except(spared).Union(names).Where(name => File.Exists(PathOf(name)))]);
            swap.Settle();
        }
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        lock (gate)
        {
            if (closed)
            {
                return;
            }

            closed = true;
            try
            {
                using (held)
                {
                    swap.Settle();
                }

                if (isNew && !Directory.EnumerateFileSystemEntries(Location).Any())
                {
                    Directory.Delete(Location);
                }
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                // The next run tidies up, and the fault that stopped this one is the one to report.
            }
        }
    }

    // The system drops the lock when its process dies, so a lock file that is left behind blocks nobody.
    private static FileStream TakeLock(string folder)
    {
        try
        {
            return new(Path.Combine(folder, LockName), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException fault) when (IsHeldElsewhere(fault))
        {
            throw new IOException(
                $"{folder} is locked: another run is writing to it. Wait for that run to end, or choose another folder with --out.",
                fault
            );
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and the sharing violation of Windows.
    private static bool IsHeldElsewhere(IOException fault) => fault.HResult is 11 or 35 or unchecked((int)0x80070020);

    private bool IsOurs(string name) => EarlierNames().Contains(name);

    // With run.json lost or damaged, a table that carries our mark vouches for the usual names.
    private IEnumerable<string> EarlierNames() =>
        Earlier is not null ? Earlier.Outputs.Select(file => file.Path).Append(RunRecord.FileName)
        : HasOurTable() ? Directory.EnumerateFiles(Location).Select(path => Path.GetFileName(path)).Where(RunFiles.IsUsual)
        : [];

    private bool HasOurTable()
    {
        try
        {
            return File.Exists(PathOf(RunFiles.Table)) && WrittenParquet.Read(PathOf(RunFiles.Table), _ => true, CancellationToken.None);
        }
        catch (BadDataException)
        {
            return false;
        }
    }

    private StagedFile Open(string name, out string staged)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            staged = swap.Stage(name);
            return new(staged, PathOf(name));
        }
    }

    private void Note(InputFile file)
    {
        lock (gate)
        {
            written.Add(file);
        }
    }

    private void OnExit(object? sender, EventArgs e) => Dispose();
}
