using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>Temporary files for personal data.</summary>
internal static class PrivateFile
{
    /// <summary>A file that only its owner can read. On Unix it has no name from the start, so not even a kill leaves it behind.</summary>
    public static FileStream Create()
    {
        var path = Path.GetTempFileName();
        var windows = OperatingSystem.IsWindows();
        var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            0,
            windows ? FileOptions.DeleteOnClose : FileOptions.None
        );
        if (!windows)
        {
            File.Delete(path);
        }

        return file;
    }

    /// <summary>Writes to such a file, and says what to do if there is no room.</summary>
    public static void Write(string what, Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (SystemFaults.Reason(fault) is { } reason)
        {
            throw new IOException(
                $"{what} is copied to {Path.GetTempPath()}, which failed: {reason}.\nMake room there, or set TMPDIR to another folder.",
                fault
            );
        }
    }
}
