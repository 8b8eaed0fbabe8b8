using System.Runtime.InteropServices;
using AtRisk.Ingest;
using AtRisk.Lexis;
using Microsoft.Win32.SafeHandles;

namespace AtRisk.Cohort;

/// <summary>Pages of bytes, in memory up to a budget and past it in one private temporary file.</summary>
internal sealed unsafe class PageStore(long memoryBudget) : IDisposable
{
    // Outside the collected heap: only the part that is used takes memory, and it all goes back to the system at the end.
    private byte* memory = (byte*)NativeMemory.Alloc((nuint)memoryBudget);
    private readonly Lock gate = new();
    private FileStream? file;
    private SafeFileHandle? handle;
    private long inMemory;
    private long onDisk;

    public Page Add(ReadOnlySpan<byte> bytes)
    {
        if (Interlocked.Add(ref inMemory, bytes.Length) is var end && end <= memoryBudget)
        {
            bytes.CopyTo(new Span<byte>(memory + end - bytes.Length, bytes.Length));
            return new(IsInMemory: true, end - bytes.Length, bytes.Length);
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

        return new(IsInMemory: false, offset, bytes.Length);
    }

    public void Read(Page page, Span<byte> target)
    {
        if (page.IsInMemory)
        {
            new ReadOnlySpan<byte>(memory + page.Offset, page.Length).CopyTo(target);
            return;
        }

        for (var done = 0; done < page.Length;)
        {
            var read = RandomAccess.Read(handle!, target[done..page.Length], page.Offset + done);
            done += read > 0 ? read : throw new IOException("A temporary file was cut short.");
        }
    }

    public void Dispose()
    {
        NativeMemory.Free(memory);
        memory = null;
        file?.Dispose();
    }

    public readonly record struct Page(bool IsInMemory, long Offset, int Length);
}
