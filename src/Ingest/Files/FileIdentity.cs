using System.Runtime.InteropServices;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>
/// Equal for two paths that lead to one directory entry, whatever links, mounts or spellings lie on the way. A hard link
/// in another folder is another entry: replacing it leaves this one as it is.
/// </summary>
internal readonly record struct FileIdentity(string Key)
{
    private const int CurrentFolder = -100;
    private const uint TypeAndInode = 0x101;

    public static FileIdentity Of(string path)
    {
        var real = RealPath(path == StoredFile.StandardInput ? "/dev/stdin" : path);
        return Stat(real) is { } file && Stat(Path.GetDirectoryName(real) ?? real) is { } folder
            ? new($"{folder.Device} {folder.Inode} {file.Inode}")
            : new(OperatingSystem.IsLinux() ? real : real.ToUpperInvariant());
    }

    /// <summary>The full path with every link followed, as far as it exists.</summary>
    public static string RealPath(string path)
    {
        var full = Path.GetFullPath(path);
        var resolved = new byte[4096];
        if (!OperatingSystem.IsWindows() && realpath(Bytes(full), resolved) != 0)
        {
            return Encoding.UTF8.GetString(resolved, 0, Array.IndexOf(resolved, (byte)0));
        }

        var file = new FileInfo(full);
        return file.LinkTarget is null ? full : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    /// <summary>Whether the path leads to a pipe or a device, which can be written to but not replaced.</summary>
    public static bool IsStream(string path) => Stat(Path.GetFullPath(path)) is { Kind: not (4 or 8) };

    // Unlike stat, statx has one layout on every processor.
    private static (long Device, long Inode, int Kind)? Stat(string path)
    {
        var status = new byte[256];
        try
        {
            return OperatingSystem.IsLinux() && statx(CurrentFolder, Bytes(path), 0, TypeAndInode, status) == 0
                ? (BitConverter.ToInt64(status, 136), BitConverter.ToInt64(status, 32), BitConverter.ToUInt16(status, 28) >> 12)
                : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    private static byte[] Bytes(string path) => Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc")]
    private static extern nint realpath(byte[] path, [Out] byte[] resolved);

    [DllImport("libc")]
    private static extern int statx(int folder, byte[] path, int flags, uint mask, [Out] byte[] status);
}
