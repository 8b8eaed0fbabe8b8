using System.Runtime.InteropServices;

namespace AtRisk.Lexis;

/// <summary>Large stretches of memory are far quicker to touch, at first and at random, in pages of 2 MiB. Linux gives them if asked.</summary>
internal static unsafe class HugePages
{
    private const long Size = 2 << 20;
    private const int Advice = 14;

    /// <summary>Only a hint: the memory is as good if it is refused.</summary>
    public static void Ask(void* start, long bytes)
    {
        var (first, end) = (((long)start + Size - 1) & -Size, ((long)start + bytes) & -Size);
        _ = OperatingSystem.IsLinux() && end > first ? madvise((nint)first, (nint)(end - first), Advice) : 0;
    }

    /// <summary>A longer copy of an array, filled out with zeros.</summary>
    public static T[] Grown<T>(T[] values, int length)
        where T : unmanaged
    {
        var grown = GC.AllocateUninitializedArray<T>(length);
        fixed (T* start = grown)
        {
            Ask(start, (long)length * sizeof(T));
        }

        values.CopyTo(grown, 0);
        grown.AsSpan(values.Length).Clear();
        return grown;
    }

    [DllImport("libc")]
    private static extern int madvise(nint start, nint length, int advice);
}
