using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace AtRisk.Pipeline;

/// <summary>The file operations that .NET lacks.</summary>
internal static class Posix
{
    private const string OwnFiles = "/proc/self/fd";
    private const int Interrupted = 4;
    private const int OtherDevice = 18;
    private const int Invalid = 22;
    private const int NotImplemented = 38;
    private const int NotSupported = 95;

    public static bool TryHardLink(string existing, string path) => !OperatingSystem.IsWindows() && link(Bytes(existing), Bytes(path)) == 0;

    /// <summary>A file in a folder that has no name there, and so goes with its process. Null where the system has no such thing.</summary>
    public static SafeFileHandle? TryCreateUnnamed(string folder)
    {
        // O_TMPFILE, which includes O_DIRECTORY, with O_CLOEXEC and O_RDWR; and the mode of any new file, before the umask.
        const int Flags = 0x400000 | 0x80000 | 2;
        const int ReadAndWrite = 0b110_110_110;
        int? directory = RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => 0x10000,
            Architecture.Arm64 => 0x4000,
            _ => null,
        };
        if (!OperatingSystem.IsLinux() || directory is null || !Directory.Exists(OwnFiles))
        {
            return null;
        }

        var descriptor = open(Bytes(folder), Flags | directory.Value, ReadAndWrite);
        var file = descriptor < 0 ? null : new SafeFileHandle(descriptor, ownsHandle: true);

        // Older kernels pass over the umask for such a file, where the file system has no access control lists.
        if (file is not null && File.GetUnixFileMode(file).HasFlag(UnixFileMode.OtherWrite))
        {
            file.Dispose();
            return null;
        }

        return file;
    }

    /// <summary>Gives such a file its first name.</summary>
    public static bool TryName(SafeFileHandle file, string path)
    {
        const int WorkingFolder = -100;
        const int FollowLink = 0x400;
        return linkat(WorkingFolder, Bytes($"{OwnFiles}/{file.DangerousGetHandle()}"), WorkingFolder, Bytes(path), FollowLink) == 0;
    }

    public static bool TrySymbolicLink(string target, string path) => !OperatingSystem.IsWindows() && symlink(Bytes(target), Bytes(path)) == 0;

    /// <summary>Replaces <paramref name="to"/> in one step. Unlike <see cref="File.Move(string, string, bool)"/> it moves links to folders, and a copy from another file system is whole before it takes the name.</summary>
    public static void Rename(string from, string to)
    {
        if (OperatingSystem.IsWindows())
        {
            File.Move(from, to, overwrite: true);
        }
        else if (rename(Bytes(from), Bytes(to)) != 0)
        {
            if (Marshal.GetLastPInvokeError() != OtherDevice)
            {
                throw new IOException($"Could not write {to}: {Marshal.GetLastPInvokeErrorMessage()}.");
            }

            using (var source = File.OpenRead(from))
            using (var copy = new WholeFile(to))
            {
                source.CopyTo(copy.Stream);
                WholeFile.Commit(copy);
            }

            File.Delete(from);
        }
    }

    /// <summary>Puts a file on disk. .NET's own flush hides a failure, which is how a network disk says that it is full.</summary>
    public static void Sync(FileStream file)
    {
        file.Flush(flushToDisk: !OperatingSystem.IsLinux());
        while (OperatingSystem.IsLinux() && fsync((int)file.SafeFileHandle.DangerousGetHandle()) != 0)
        {
            switch (Marshal.GetLastPInvokeError())
            {
                case Interrupted:
                    continue;
                case Invalid or NotImplemented or NotSupported:
                    // The file system cannot sync, which is not to have lost anything.
                    return;
                default:
                    throw new IOException(Marshal.GetLastPInvokeErrorMessage());
            }
        }
    }

    /// <summary>Puts a folder's names on disk. Some file systems refuse, which costs only safety in a power cut.</summary>
    public static void SyncFolder(string path)
    {
        if (!OperatingSystem.IsWindows() && open(Bytes(path), 0, 0) is >= 0 and var descriptor)
        {
            _ = fsync(descriptor);
            _ = close(descriptor);
        }
    }

    private static byte[] Bytes(string path) => Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc")]
    private static extern int link(byte[] existing, byte[] path);

    [DllImport("libc")]
    private static extern int symlink(byte[] target, byte[] path);

    [DllImport("libc", SetLastError = true)]
    private static extern int rename(byte[] from, byte[] to);

    [DllImport("libc")]
    private static extern int linkat(int existingFolder, byte[] existing, int folder, byte[] path, int flags);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags, int mode);

    [DllImport("libc", SetLastError = true)]
    private static extern int fsync(int descriptor);

    [DllImport("libc")]
    private static extern int close(int descriptor);
}
