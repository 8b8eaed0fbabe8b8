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
                        Decode(decoders[k], row, bytes.Slice(values[columns[k]].At, values[columns[k]].Length), rows.Columns[columns[k]].Type);
                    }
                }
            }

            public override void Dispose() { }

            // A whole number keeps every digit even in a column of doubles: SQLite and Oracle give that type to exact numbers too.
            private static void Decode(ColumnDecoder decoder, int row, ReadOnlySpan<byte> text, QueryType type)
            {
                var invariant = CultureInfo.InvariantCulture;
                if (type is QueryType.Exact or QueryType.Double && long.TryParse(text, NumberStyles.Integer, invariant, out var whole))
                {
                    decoder.Integer(row, whole);
                }
                else if (type == QueryType.Text || !double.TryParse(text, NumberStyles.Float, invariant, out var number) || !double.IsFinite(number))
                {
                    decoder.Text(row, text);
                }
                else if (type == QueryType.Single)
                {
                    decoder.Real(row, (float)number);
                }
                else if (text.ContainsAny(type == QueryType.Double ? ".eE"u8 : "eE"u8))
                {
                    decoder.Real(row, number, NumberText.DoubleBits);
                }
                else
                {
                    decoder.Digits(row, text);
                }
            }
        }
    }
}
