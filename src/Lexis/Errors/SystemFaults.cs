using System.Runtime.InteropServices;

namespace AtRisk.Lexis;

/// <summary>Tells a refusal by the system from a fault of ours.</summary>
internal static class SystemFaults
{
    /// <summary>Why a write failed, in the system's words; null if the system is not the cause.</summary>
    public static string? Reason(Exception fault) =>
        fault switch
        {
            IOException => fault.Message.Split(" : ")[0].TrimEnd('.'),
            UnauthorizedAccessException => "Permission denied",

            // So .NET reports a file past the size limit of the process.
            ArgumentOutOfRangeException { ParamName: "value" } when fault.Message.Contains("file", StringComparison.OrdinalIgnoreCase) =>
                "File too large",
            _ => null,
        };

    /// <summary>
    /// Whether the process began without standard input (0), output (1) or error (2). The number then belongs to some file
    /// that the process opened itself, which shows in a flag that no inherited descriptor can have.
    /// </summary>
    public static bool WasClosed(int descriptor)
    {
        const int GetFlags = 1;
        return !OperatingSystem.IsWindows() && fcntl(descriptor, GetFlags) != 0;
    }

    [DllImport("libc")]
    private static extern int fcntl(int descriptor, int command);
}
