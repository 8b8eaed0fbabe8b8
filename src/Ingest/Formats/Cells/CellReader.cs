namespace AtRisk.Ingest;

/// <summary>Gives the next row's number and the values of the scan's columns. False at the end.</summary>
internal delegate bool NextRow(out long number, Span<object?> values);

/// <summary>Reads a source that gives one row of boxed values at a time, to one thread at a time.</summary>
internal sealed class CellReader(int file, IReadOnlyList<ColumnDecoder> decoders, NextRow next, bool isWorkbook = false) : BlockReader
{
    private const int Rows = 2048;

    // A spreadsheet keeps 15 digits, and writes 0 for the rest.
    private const int SpreadsheetBits = 49;

    private readonly object?[] values = new object?[Rows * decoders.Count];
    private readonly long[] numbers = new long[Rows];
    private int count;

    public override bool TryTake()
    {
        count = 0;
        while (count < Rows && next(out numbers[count], values.AsSpan(count * decoders.Count, decoders.Count)))
        {
            count++;
        }

        return count > 0;
    }

    public override void Decode(Batch batch)
    {
        batch.Start(count, default);
        for (var row = 0; row < count; row++)
        {
            batch.Places[row] = new(file, numbers[row]);
            for (var k = 0; k < decoders.Count; k++)
            {
                var value = values[(row * decoders.Count) + k];
                if (isWorkbook && value is double number && number >= 1e15 && number % 10 == 0)
                {
                    decoders[k].Real(row, number, SpreadsheetBits);
                }
                else
                {
                    decoders[k].Value(row, value);
                }
            }
        }
    }

    public override void Dispose() { }
}
