using System.Runtime.CompilerServices;

namespace AtRisk.Ingest;

/// <summary>One column of a chunk of delimited text. <see cref="Chunk.Margin"/> bytes on either side of any field are readable.</summary>
/// <param name="text">The chunk.</param>
/// <param name="bounds">For the first row, the position before the field and the position after it.</param>
/// <param name="stride">How far apart the bounds of successive rows are.</param>
/// <param name="count">The number of rows.</param>
/// <param name="tail">The bytes to leave off each field: 1 for the carriage return that follows a row's last.</param>
internal readonly unsafe struct FieldColumn(byte* text, int* bounds, int stride, int count, int tail)
{
    public int Count => count;

    public FieldColumn From(int row) => new(text, bounds + (row * stride), stride, count - row, tail);

    /// <summary>The field as written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Start(int row, out int length)
    {
        var pair = bounds + (row * stride);
        var start = pair[0] + 1;
        length = pair[1] - start - tail;
        return text + start;
    }

    /// <summary>The field without the quotes that enclose it. Any other quote or padding is still there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Bare(int row, out int length)
    {
        var start = Start(row, out length);
        if (*start == '"' && length >= 2 && start[length - 1] == '"')
        {
            length -= 2;
            return start + 1;
        }

        return start;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Raw(int row) => new(Start(row, out var length), length);
}
