namespace AtRisk.Ingest;

/// <summary>A stretch of a file as it is stored, with the place of each row in it.</summary>
internal sealed class RowBlock
{
    public const int UsualBytes = 1 << 18;
    public const int UsualRows = 8192;

    private byte[] bytes = [];

    public List<(int At, int Length)> Rows { get; } = [];

    public ReadOnlySpan<byte> this[int row] => bytes.AsSpan(Rows[row].At, Rows[row].Length);

    /// <summary>Room for this many bytes, keeping those held.</summary>
    public Span<byte> Room(int size)
    {
        if (bytes.Length < size)
        {
            Array.Resize(ref bytes, Math.Max(size, 2 * bytes.Length));
        }

        return bytes.AsSpan(0, size);
    }
}

/// <summary>Adds a file's next rows to an empty block, and none at the end. Called by one thread at a time.</summary>
internal delegate void RowSupply(RowBlock block);
