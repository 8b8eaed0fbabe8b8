using AtRisk.Ingest;
using AtRisk.Lexis;
using Microsoft.Win32.SafeHandles;

namespace AtRisk.Cohort;

/// <summary>Pages of bytes, in memory up to a budget and past it in one private temporary file.</summary>
internal sealed class PageStore(long memoryBudget) : IDisposable
{
    private readonly Lock gate = new();
    private FileStream? file;
    private SafeFileHandle? handle;
    private long inMemory;
    private long onDisk;

    public Page Add(ReadOnlySpan<byte> bytes)
    {
        if (Interlocked.Add(ref inMemory, bytes.Length) <= memoryBudget)
        {
            // Pinned, so that the collector does not copy them as they age.
            var held = GC.AllocateUninitializedArray<byte>(bytes.Length, pinned: true);
            bytes.CopyTo(held);
            return new(held, 0, bytes.Length);
        }

        var offset = Interlocked.Add(ref onDisk, bytes.Length) - bytes.Length;
        try
        {
            lock (gate)
            {
                file ??= PrivateFile.Create();
                handle ??= file.SafeFileHandle;
            }

            RandomAccess.Write(handle, bytes, offset);
        }
        catch (Exception problem) when (SystemFaults.Reason(problem) is { } reason)
        {
            throw new IOException(
                $"Rows that are not in order of id are sorted through {Path.GetTempPath()}, which failed: {reason}.\n"
                    + "Make room there, or set TMPDIR to another folder.",
                problem
            );
        }

        return new(null, offset, bytes.Length);
    }

    public void Read(Page page, Span<byte> target)
    {
        page.Bytes?.CopyTo(target);
        for (var done = page.Bytes is null ? 0 : page.Length; done < page.Length;)
        {
            var read = RandomAccess.Read(handle!, target[done..page.Length], page.Offset + done);
            done += read > 0 ? read : throw new IOException("A temporary file was cut short.");
        }
    }

    public void Dispose() => file?.Dispose();

    public readonly record struct Page(byte[]? Bytes, long Offset, int Length);
}
