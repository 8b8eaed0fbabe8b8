using System.IO.Hashing;
using AtRisk.Lexis;
using Microsoft.Win32.SafeHandles;

namespace AtRisk.Ingest;

/// <summary>The bytes of an input, which can be read any number of times and must stay the same meanwhile.</summary>
internal sealed class StoredFile
{
    public const string StandardInput = "-";

    // A pipe gives its bytes once, so its copy serves the whole process.
    private static readonly Dictionary<string, FileStream> Spools = [];

    private readonly FileStream? spool;
    private readonly DateTime written;
    private readonly Lazy<InputFile> fingerprint;

    public StoredFile(string path)
    {
        Path = path;
        fingerprint = new(ReadFingerprint);
        lock (Spools)
        {
            if (!Spools.TryGetValue(path, out spool))
            {
                using var stream = path != StandardInput ? OpenPath()
                    : !SystemFaults.WasClosed(0) ? Console.OpenStandardInput()
                    : throw new BadDataException("Standard input is closed.\nPipe the table in, or name its file.");
                if (stream is FileStream { CanSeek: true } file)
                {
                    Length = file.Length;
                    written = File.GetLastWriteTimeUtc(file.SafeFileHandle);
                    return;
                }

                Spools[path] = spool = Spool(stream);
            }

            Length = spool.Length;
        }
    }

    public string Path { get; }

    public string Name => Path == StandardInput ? "standard input" : Path;

    public long Length { get; }

    /// <summary>A new seekable, unbuffered stream at the first byte.</summary>
    public Stream Open()
    {
        if (spool is not null)
        {
            return new SpoolStream(spool.SafeFileHandle, Length);
        }

        var stream = File.Exists(Path) ? OpenPath() : throw Changed();
        if (stream.Length != Length || File.GetLastWriteTimeUtc(stream.SafeFileHandle) != written)
        {
            stream.Dispose();
            throw Changed();
        }

        return stream;
    }

    public byte[] Head(int most)
    {
        using var stream = Open();
        var head = new byte[most];
        return head[..stream.ReadAtLeast(head, most, throwOnEndOfStream: false)];
    }

    /// <summary>Reads the whole file, once, for formats that are not read from first byte to last.</summary>
    public InputFile Fingerprint() => fingerprint.Value;

    public void CheckUnchanged() => Open().Dispose();

    public BadDataException Changed() => new($"{Name} changed while it was being read.\nRun again once it has been written in full.");

    private static FileStream Spool(Stream pipe)
    {
        FileStream? copy = null;
        PrivateFile.Write("A pipe", () => pipe.CopyTo(copy = PrivateFile.Create(), 1 << 18));
        return copy!;
    }

    private InputFile ReadFingerprint()
    {
        using var stream = Open();
        var hash = new XxHash128();
        hash.Append(new BufferedStream(stream, 1 << 18));
        return InputFile.From(Path, Length, hash);
    }

    private FileStream OpenPath()
    {
        try
        {
            return new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (UnauthorizedAccessException)
        {
            throw new BadDataException($"{Name} cannot be read: permission is denied.\nAsk its owner for access, or name another file.");
        }
        catch (IOException error)
        {
            throw new BadDataException($"{Name} cannot be opened: {error.Message}\nCheck the path, and that no other program has the file locked.");
        }
    }

    /// <summary>A position of its own in a handle that others share.</summary>
    private sealed class SpoolStream(SafeFileHandle handle, long length) : ReadOnlyStream
    {
        public override bool CanSeek => true;

        public override long Length => length;

        public override long Position { get; set; }

        public override int Read(Span<byte> buffer)
        {
            var read = RandomAccess.Read(handle, buffer, Position);
            Position += read;
            return read;
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position =
                offset
                + origin switch
                {
                    SeekOrigin.Begin => 0,
                    SeekOrigin.Current => Position,
                    _ => length,
                };
    }
}
