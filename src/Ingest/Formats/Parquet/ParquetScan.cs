namespace AtRisk.Ingest;

/// <summary>One pass over a Parquet file. Stretches are cut from its pages, so that threads share even a single huge row group.</summary>
internal sealed class ParquetScan : FileScan
{
    private const int StretchRows = 8192;

    // The fingerprint is the work of one empty stretch, so that it overlaps with decoding. It comes after a few others, since a look ahead stops early.
    private const int RowsBeforeFingerprint = 4 * StretchRows;

    private readonly ParquetFile file;
    private readonly int index;
    private readonly IReadOnlyList<int> columns;
    private readonly ParquetStore store;

    // The current row group's chunk of each column.
    private readonly ColumnChunk?[] chunks;

    // The name of each column in which a UTC time of day was dropped.
    private readonly string?[] utcColumns;
    private int nextGroup;
    private long groupEnd;
    private long taken;
    private bool fingerprintTaken;
    private bool ended;

    public ParquetScan(ParquetFile file, int index, IReadOnlyList<int> columns)
    {
        (this.file, this.index, this.columns) = (file, index, columns);
        if (columns.Select(Stored).FirstOrDefault(column => column.Meaning == Meaning.Other) is { } other)
        {
            throw new BadDataException(
                $"{file.Name}, column {Wording.Quote(other.Name)}: it holds lists, maps, intervals or times of day.\nExport it as text, numbers or dates."
            );
        }

        chunks = new ColumnChunk?[columns.Count];
        utcColumns = new string?[columns.Count];
        store = new(file.Stored, file.DataEnd);
    }

    public override long BytesRead => ended ? file.Stored.Length : (long)((double)taken / Math.Max(file.Rows, 1) * file.Stored.Length);

    public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders) => new Reader(this, decoders);

    public override InputFile Finish(List<string> readings, List<string> warnings)
    {
        readings.Add($"{file.Name}: Parquet, {Wording.Count(file.Rows, "row")} in {Wording.Count(file.RowGroups.Count, "row group")}");
        foreach (var column in utcColumns.OfType<string>())
        {
            warnings.Add(
                $"Column {Wording.Quote(column)} holds timestamps in UTC that are not at midnight, and their UTC dates were used. "
                    + "If they stand for local midnights east of Greenwich, each is a day early: export them as dates."
            );
        }

        return file.Stored.Fingerprint();
    }

    public override void Dispose() => store.Dispose();

    private ParquetColumn Stored(int column) => file.Schema[column];

    private BadDataException Unreadable(int k, long row, Exception fault) =>
        ParquetFile.Unreadable($"{file.Name}, column {Wording.Quote(file.Columns[columns[k]])}, from row {Wording.Number(row + 1)}", fault);

    // Returns the number of rows, 0 for the stretch that takes the fingerprint, and null at the end.
    private int? Take(List<PageSlice>[] slices)
    {
        if (!fingerprintTaken && taken >= Math.Min(RowsBeforeFingerprint, file.Rows))
        {
            fingerprintTaken = true;
            return 0;
        }

        if (taken == file.Rows)
        {
            if (!ended)
            {
                ended = true;
                Array.ForEach(chunks, chunk => chunk?.Dispose());
                store.Release();
            }

            return null;
        }

        var group = taken == groupEnd ? file.RowGroups[nextGroup++] : null;
        groupEnd += group?.Rows ?? 0;
        var rows = (int)Math.Min(StretchRows, groupEnd - taken);
        List<Thrift>? metadata = null;
        for (var k = 0; k < chunks.Length; k++)
        {
            try
            {
                if (group is not null)
                {
                    var column = Stored(columns[k]);
                    chunks[k]?.Dispose();
                    metadata ??= group.Chunks.Items();
                    chunks[k] = new(store, column, metadata[column.Index], group.Rows);
                }

                chunks[k]?.Take(rows, slices[k]);
            }
            catch (Exception error) when (ParquetFile.IsFault(error))
            {
                throw Unreadable(k, taken, error);
            }
        }

        taken += rows;
        store.Hold();
        return rows;
    }

    private sealed class Reader(ParquetScan scan, IReadOnlyList<ColumnDecoder> decoders) : BlockReader
    {
        private readonly List<PageSlice>[] slices = [.. decoders.Select(_ => new List<PageSlice>())];
        private readonly ColumnFiller[] fillers = [.. decoders.Select((decoder, k) => new ColumnFiller(scan.Stored(scan.columns[k]), decoder))];
        private readonly int[] indexes = new int[2 * StretchRows];
        private long first;
        private int rows;

        public override bool TryTake()
        {
            Array.ForEach(slices, list => list.Clear());
            first = scan.taken;
            var next = scan.Take(slices);
            rows = next ?? 0;
            return next is not null;
        }

        public override void Decode(Batch batch)
        {
            batch.Start(rows, new(scan.index, first + 1));
            if (rows == 0)
            {
                scan.file.Stored.Fingerprint();
                return;
            }

            // Threads that need the same pages each take those that no other has begun, before any of them waits.
            DecodePages(wait: false);
            DecodePages(wait: true);
            scan.store.Release();
            for (var k = 0; k < slices.Length; k++)
            {
                var filler = fillers[k];

                foreach (var slice in slices[k])
                {
                    filler.Fill(slice.Page, Indexes(k, slice), slice.Row);
                    slice.Page.Release();
                }

                if (filler.MetUtcTime)
                {
                    scan.utcColumns[k] = decoders[k].Request.Name;
                }
            }
        }

        // Pages still held after a fault are left to the garbage collector.
        public override void Dispose() => Array.ForEach(fillers, filler => filler.Flush());

        private void DecodePages(bool wait)
        {
            for (var k = 0; k < slices.Length; k++)
            {
                foreach (var slice in slices[k])
                {
                    try
                    {
                        slice.Page.Decode(wait);
                    }
                    catch (Exception error) when (ParquetFile.IsFault(error))
                    {
                        throw scan.Unreadable(k, first + slice.Row - slice.First, error);
                    }
                }
            }
        }

        private Span<int> Indexes(int k, PageSlice slice)
        {
            try
            {
                slice.Page.FindIndexes(slice.First, indexes.AsSpan(0, slice.Count), indexes.AsSpan(StretchRows));
                return indexes.AsSpan(0, slice.Count);
            }
            catch (Exception error) when (ParquetFile.IsFault(error))
            {
                throw scan.Unreadable(k, first + slice.Row, error);
            }
        }
    }
}
