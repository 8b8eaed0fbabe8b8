using System.Buffers;

namespace AtRisk.Ingest;

/// <summary>Whole rows of text, each ending in a line feed, with a margin on either side so that wide loads need no bounds check.</summary>
internal sealed class Chunk : IDisposable
{
    public const int Margin = 2 * Separators.Block;

    /// <summary>Small enough to stay in a core's cache with its positions and its batch.</summary>
    public const int UsualSize = (1 << 18) - (2 * Margin);

    public byte[] Buffer { get; private set; } = [];

    public int Length { get; set; }

    public long FirstLine { get; set; }

    public int Lines { get; set; }

    public bool HasQuotes { get; set; }

    public bool HasReturns { get; set; }

    /// <summary>Whether <see cref="Separators"/> finds the same fields as <see cref="RowScanner"/> would.</summary>
    public bool IsRegular { get; set; }

    /// <summary>Whether the file's last line is here and had no line end of its own.</summary>
    public bool EndsAbruptly { get; set; }

    public ReadOnlySpan<byte> Text => Buffer.AsSpan(Margin, Length);

    /// <summary>Room for this much text, which starts with what was there.</summary>
    public Span<byte> Room(int size)
    {
        if (Buffer.Length < size + (2 * Margin))
        {
            var larger = ArrayPool<byte>.Shared.Rent(size + (2 * Margin));
            Buffer.CopyTo(larger, 0);
            Dispose();
            Buffer = larger;
        }

        return Buffer.AsSpan(Margin, size);
    }

    public void Dispose()
    {
        if (Buffer.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(Buffer);
            Buffer = [];
        }
    }
}
