using System.Buffers;
using System.Runtime.CompilerServices;

namespace AtRisk.Ingest;

/// <summary>Decodes chunks a column at a time. A chunk whose lines are all plain rows takes the quick way; any other goes to <see cref="UnevenRows"/>.</summary>
internal sealed unsafe class ChunkReader(TextScan scan, TextFile file, int index, IReadOnlyList<int> columns, IReadOnlyList<ColumnDecoder> decoders)
    : BlockReader
{
    private readonly Chunk chunk = new();
    private readonly TextLayout layout = file.Layout;
    private readonly bool mayBeEven = file is { IsLarge: true, Layout: { IsWonder: false, HeaderSign.Length: > 0 } };
    private int[] positions = [];
    private UnevenRows? uneven;

    public override bool TryTake() => scan.TryCut(chunk);

    public override void Decode(Batch batch)
    {
        fixed (byte* text = &chunk.Buffer[Chunk.Margin])
        {
            if (!mayBeEven || !TryDecodeEven(text, batch))
            {
                uneven ??= new(scan, file, index, columns);
                uneven.Decode(chunk, text, batch, decoders);
            }
        }
    }

    public override void Dispose()
    {
        chunk.Dispose();
        ReturnPositions();
    }

    private bool TryDecodeEven(byte* text, Batch batch)
    {
        if (!chunk.IsRegular || chunk.Text.IndexOf(layout.HeaderSign) >= 0)
        {
            return false;
        }

        if (positions.Length < chunk.Length + Chunk.Margin)
        {
            ReturnPositions();
            positions = ArrayPool<int>.Shared.Rent(chunk.Length + Chunk.Margin);
        }

        var (width, rows) = (layout.MostFields, chunk.Lines);
        fixed (int* bounds = positions)
        {
            bounds[0] = -1;
            if (
                Separators.FindAll(text, chunk.Length, layout.Delimiter, chunk.HasQuotes, bounds + 1) != (long)rows * width
                || !RowsAreEven(text, bounds, width, rows)
            )
            {
                return false;
            }

            batch.Start(rows, new(index, chunk.FirstLine));
            for (var k = 0; k < decoders.Count; k++)
            {
                decoders[k].Fields(new(text, bounds + columns[k], width, rows, chunk.HasReturns && columns[k] == width - 1 ? 1 : 0));
            }
        }

        return true;
    }

    /// <summary>Whether each row's last separator ends its line, all in the same way, and no row is empty or fills its spare field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RowsAreEven(byte* text, int* bounds, int width, int rows)
    {
        var returns = chunk.HasReturns;
        var spare = width > layout.Columns.Length;
        for (var row = 0; row < rows; row++, bounds += width)
        {
            var (start, end) = (bounds[0] + 1, bounds[width]);
            if (
                text[end] != '\n'
                || (returns && (end == start || text[end - 1] != '\r'))
                || (spare && end - bounds[width - 1] != (returns ? 2 : 1))
                || (text[start] is < (byte)'0' or (byte)';' or (byte)'|' && UnevenRows.IsEmpty(new(text + start, end - start), layout.Delimiter))
            )
            {
                return false;
            }
        }

        return true;
    }

    private void ReturnPositions()
    {
        if (positions.Length > 0)
        {
            ArrayPool<int>.Shared.Return(positions);
            positions = [];
        }
    }
}
