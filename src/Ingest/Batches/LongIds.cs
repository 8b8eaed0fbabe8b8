using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AtRisk.Ingest;

/// <summary>The UTF-8 text of a batch's long ids, in slots of one width, so that a row costs no allocation. Other rows' slots mean nothing.</summary>
internal sealed class LongIds
{
    private byte[] slots = [];
    private int width = sizeof(int);
    private int rows;

    public ReadOnlySpan<byte> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => slots.AsSpan((row * width) + sizeof(int), MemoryMarshal.Read<int>(slots.AsSpan(row * width)));
    }

    public bool IsEmpty => rows == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, ReadOnlySpan<byte> text)
    {
        if (row >= rows || sizeof(int) + text.Length > width)
        {
            Grow(row < rows ? rows : Math.Max(row + 1, rows * 2), Math.Max(width, sizeof(int) + text.Length));
        }

        var slot = slots.AsSpan(row * width, width);
        MemoryMarshal.Write(slot, text.Length);
        text.CopyTo(slot[sizeof(int)..]);
    }

    private void Grow(int newRows, int newWidth)
    {
        var grown = new byte[checked(newRows * newWidth)];
        for (var row = 0; row < rows; row++)
        {
            slots.AsSpan(row * width, width).CopyTo(grown.AsSpan(row * newWidth));
        }

        (slots, rows, width) = (grown, newRows, newWidth);
    }
}
