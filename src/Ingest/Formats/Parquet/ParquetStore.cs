namespace AtRisk.Ingest;

/// <summary>An open Parquet file that any thread may read at any offset. The last to release it closes it, since a table may have more files than a process may hold open.</summary>
internal sealed class ParquetStore(StoredFile stored, long dataEnd) : IDisposable
{
    private readonly Lock gate = new();
    private readonly Stream stream = stored.Open();
    private int holders = 1;

    /// <summary>Where the pages end and the footer starts.</summary>
    public long DataEnd => dataEnd;

    public void Read(long offset, Span<byte> target)
    {
        lock (gate)
        {
            stream.Position = offset;
            stream.ReadExactly(target);
        }
    }

    public void Hold() => Interlocked.Increment(ref holders);

    public void Release()
    {
        if (Interlocked.Decrement(ref holders) == 0)
        {
            Dispose();
        }
    }

    public void Dispose() => stream.Dispose();
}
