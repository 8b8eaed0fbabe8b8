using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;

namespace AtRisk.Ingest;

/// <summary>The rows of a query, read as a file's are.</summary>
internal sealed class QueryFile(Query query) : TableFile(query.Name)
{
    private readonly QueryRows rows = QueryRunner.RowsOf(query);

    public long Bytes => rows.Record.Bytes;

    public override IReadOnlyList<string> Columns => [.. rows.Columns.Select(column => column.Name)];

    public override bool StoresNumbers(int column) => rows.Columns[column].IsNumber;

    public override FileScan Scan(int index, IReadOnlyList<int> columns) => new SpoolScan(rows, index, columns);

    private sealed class SpoolScan(QueryRows rows, int index, IReadOnlyList<int> columns) : FileScan
    {
        private long position;
        private long taken;
        private long bytes;

        public override long BytesRead => bytes;

        public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders) => new Reader(this, rows, index, columns, decoders);

        public override InputFile Finish(List<string> readings, List<string> warnings)
        {
            readings.Add($"{rows.Record.Path}: {Wording.Count(taken, "row")} from {rows.Record.Query!.Value.Database}");
            return rows.Record;
        }

        public override void Dispose() { }

        private sealed class Reader(SpoolScan scan, QueryRows rows, int index, IReadOnlyList<int> columns, IReadOnlyList<ColumnDecoder> decoders)
            : BlockReader
        {
            private readonly RowBlock block = new();
            private readonly (int At, int Length)[] values = new (int, int)[rows.Columns.Count];
            private (long Position, int Bytes, long First, int Rows) stretch;

            public override bool TryTake()
            {
                Span<int> head = [0, 0];
                RandomAccess.Read(rows.Spool.SafeFileHandle, MemoryMarshal.AsBytes(head), scan.position);
                stretch = (scan.position + 8, head[0], scan.taken + 1, head[1]);
                (scan.position, scan.taken, scan.bytes) = (scan.position + 8 + head[0], scan.taken + head[1], scan.bytes + head[0]);
                return head[1] > 0;
            }

            public override void Decode(Batch batch)
            {
                var bytes = block.Room(stretch.Bytes);
                if (RandomAccess.Read(rows.Spool.SafeFileHandle, bytes, stretch.Position) < bytes.Length)
                {
                    throw new EndOfStreamException();
                }

                batch.Start(stretch.Rows, new(index, stretch.First));
                for (var (row, at) = (0, 0); row < stretch.Rows; row++)
                {
                    for (var k = 0; k < values.Length; k++)
                    {
                        values[k] = (at + 4, Math.Max(0, BinaryPrimitives.ReadInt32LittleEndian(bytes[at..])));
                        at += 4 + values[k].Length;
                    }

                    for (var k = 0; k < columns.Count; k++)
                    {
                        Decode(decoders[k], row, bytes.Slice(values[columns[k]].At, values[columns[k]].Length), rows.Columns[columns[k]].IsNumber);
                    }
                }
            }

            public override void Dispose() { }

            // Whole numbers too long for a long stay text, so that an id keeps every digit.
            private static void Decode(ColumnDecoder decoder, int row, ReadOnlySpan<byte> text, bool isNumber)
            {
                if (isNumber && long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var whole))
                {
                    decoder.Integer(row, whole);
                }
                else if (
                    isNumber
                    && text.ContainsAny(".eE"u8)
                    && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                )
                {
                    decoder.Real(row, number);
                }
                else
                {
                    decoder.Text(row, text);
                }
            }
        }
    }
}
