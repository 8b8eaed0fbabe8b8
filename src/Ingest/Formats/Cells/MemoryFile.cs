namespace AtRisk.Ingest;

/// <summary>A table that a program handed over.</summary>
internal sealed class MemoryFile(MemoryTable table) : TableFile(table.Name)
{
    public override IReadOnlyList<string> Columns => table.Columns;

    public override bool StoresNumbers(int column)
    {
        for (long row = 0; row < table.Rows; row++)
        {
            if (table.Value(row, column) is { } value)
            {
                return Type.GetTypeCode(value.GetType()) is >= TypeCode.SByte and <= TypeCode.Decimal;
            }
        }

        return false;
    }

    public override FileScan Scan(int index, IReadOnlyList<int> columns) => new MemoryScan(table, index, columns);

    private sealed class MemoryScan(MemoryTable table, int index, IReadOnlyList<int> columns) : FileScan
    {
        private long taken;

        public override long BytesRead => 0;

        public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders) => new CellReader(index, decoders, Next);

        public override InputFile Finish(List<string> readings, List<string> warnings)
        {
            readings.Add($"{table.Name}: a table in memory");
            return new(table.Name, 0, "memory");
        }

        public override void Dispose() { }

        private bool Next(out long number, Span<object?> values)
        {
            number = taken + 1;
            if (taken == table.Rows)
            {
                return false;
            }

            for (var k = 0; k < values.Length; k++)
            {
                values[k] = table.Value(taken, columns[k]);
            }

            taken++;
            return true;
        }
    }
}
