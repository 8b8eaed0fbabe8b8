using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>
/// The one way in which a file is written: with the permissions of the file that it is to replace, and on disk before anyone may
/// rename it. Where the system allows, it has no name until it is whole, so that not even a kill leaves part of it behind.
/// Whatever the system refuses becomes an error that names the file.
/// </summary>
internal sealed class StagedFile : Stream
{
    private const int BufferSize = 1 << 16;

    private readonly string staged;
    private readonly string target;
    private readonly bool isUnnamed;
    private FileStream file;
    private long written;

    /// <param name="staged">Where the bytes are once finished: a new file, or else a pipe or device that is its own target.</param>
    /// <param name="target">The name that the file will take.</param>
    public StagedFile(string staged, string target)
    {
        (this.staged, this.target) = (staged, target);
        try
        {
            var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(staged))!).FullName;
            var unnamed = staged == target ? null : Posix.TryCreateUnnamed(folder);
            isUnnamed = unnamed is not null;
            file = unnamed is null ? OpenNamed() : new(unnamed, FileAccess.ReadWrite, BufferSize);
        }
        catch (Exception fault) when (SystemFaults.Reason(fault) is not null)
        {
            throw Failure(target, fault);
        }

        KeepPermissions();
    }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => written;

    public override long Position
    {
        get => written;
        set => throw new NotSupportedException();
    }

    /// <summary>Puts the file on disk and closes it.</summary>
    public void Finish()
    {
        try
        {
            Posix.Sync(file);
            if (isUnnamed && !Posix.TryName(file.SafeFileHandle, staged))
            {
                CopyToNamed();
            }
        }
        catch (Exception fault) when (SystemFaults.Reason(fault) is not null)
        {
            throw Failure(target, fault);
        }

        file.Dispose();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            file.Write(buffer);
            written += buffer.Length;
        }
        catch (Exception fault) when (SystemFaults.Reason(fault) is not null)
        {
            throw Failure(target, fault);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Write(buffer.Span);
        return ValueTask.CompletedTask;
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Flush() { }

    public override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        try
        {
            file.Dispose();
        }
        catch (Exception fault) when (SystemFaults.Reason(fault) is not null)
        {
            // Only an unfinished file still has bytes to lose, and the fault that stopped it is the one to report.
        }

        base.Dispose(disposing);
    }

    private static IOException Failure(string target, Exception fault) =>
        new($"Could not write {target}: {SystemFaults.Reason(fault)}. The folder is as it was.", fault);

    // The lock tells a later writer that this file is not one that a killed process left.
    private FileStream OpenNamed() =>
        staged == target
            ? new(staged, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, BufferSize)
            : new(staged, FileMode.CreateNew, FileAccess.Write, FileShare.None, BufferSize);

    // The file system, or a rule of the site, allows no links.
    private void CopyToNamed()
    {
        using var unnamed = file;
        file = OpenNamed();
        KeepPermissions();
        unnamed.Position = 0;
        unnamed.CopyTo(file);
        Posix.Sync(file);
    }

    // A confidential file that the user closed to others stays closed. A file system without chmod gives all files one mode.
    private void KeepPermissions()
    {
        if (staged == target || !File.Exists(target))
        {
            return;
        }

        try
        {
            if (!OperatingSystem.IsWindows() && File.GetUnixFileMode(target) is var mode && mode != File.GetUnixFileMode(file.SafeFileHandle))
            {
                File.SetUnixFileMode(file.SafeFileHandle, mode);
            }
        }
        catch (Exception fault) when (SystemFaults.Reason(fault) is not null)
        {
            file.Dispose();
            throw new IOException($"Could not give the new {target} the permissions of the old one.\nRemove the old one, or write elsewhere.", fault);
        }
    }
}
