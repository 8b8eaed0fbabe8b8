using System.Numerics;
using System.Runtime.CompilerServices;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>
/// Joins tables in any order and of any size. Rows are dealt to partitions by a hash of their id, through a temporary
/// file when they outgrow memory; each partition then holds whole persons, and is sorted and handed on as a block.
/// </summary>
internal sealed class PartitionedJoin
{
    private const long BytesPerPartition = 1 << 19;
    private const int MostPartitions = 2048;

    /// <summary>Each thread that deals rows fills a page for every partition, within this many bytes.</summary>
    private const int DealingBytes = 16 << 20;
    private const int MostDealers = 8;

    private readonly CohortScan scan;
    private readonly PageStore store;
    private readonly int partitions;
    private readonly List<PageStore.Page>[][] pages;
    private readonly BatchRows.Codec[] codecs;

    private PartitionedJoin(CohortScan scan, PageStore store)
    {
        this.scan = scan;
        this.store = store;
        partitions = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(scan.Bytes / BytesPerPartition, 1, MostPartitions));
        pages = [.. scan.Tables.Select(_ => Enumerable.Range(0, partitions).Select(_ => new List<PageStore.Page>()).ToArray())];
        codecs = [.. scan.Tables.Select(table => new BatchRows.Codec(table.Columns))];
    }

    public static void Run(CohortScan scan, WorkOptions options, BlockHandler handle)
    {
        using var store = new PageStore(options.SortingMemory);
        var join = new PartitionedJoin(scan, store);
        for (var table = 0; table < scan.Tables.Count; table++)
        {
            WorkerThreads.Run(Math.Min(options.Threads, MostDealers), (_, stop) => join.Deal(table, stop), options.Cancellation);
        }

        var taken = -1;
        WorkerThreads.Run(
            options.Threads,
            (worker, stop) =>
            {
                var block = scan.NewBlock();
                var bytes = new Buffer<byte>();
                var sorter = new RowSorter();
                while (Interlocked.Increment(ref taken) is var partition && partition < join.partitions)
                {
                    stop.ThrowIfCancellationRequested();
                    for (var table = 0; table < block.Length; table++)
                    {
                        join.Gather(table, partition, bytes, sorter, block[table]);
                    }

                    handle(worker, block);
                }
            },
            options.Cancellation
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deal(int table, CancellationToken stop)
    {
        var batch = scan.NewBatch(table);
        var codec = codecs[table];
        var pageLength = Math.Min(DealingBytes / partitions, 32 << 10);
        var open = new byte[partitions * pageLength];
        var filled = new int[partitions];
        using var reader = scan.NewReader(table);
        while (scan.TryRead(table, reader, batch))
        {
            stop.ThrowIfCancellationRequested();
            for (var row = 0; row < batch.Count; row++)
            {
                var partition = (int)batch.Ids[row].Hash & (partitions - 1);
                var length = codec.Length(batch, row);
                if (length > pageLength)
                {
                    var alone = new byte[length];
                    codec.Write(batch, row, alone);
                    Keep(table, partition, alone);
                    continue;
                }

                if (filled[partition] + length > pageLength)
                {
                    Flush(partition);
                }

                codec.Write(batch, row, open.AsSpan((partition * pageLength) + filled[partition], length));
                filled[partition] += length;
            }
        }

        for (var partition = 0; partition < partitions; partition++)
        {
            Flush(partition);
        }

        void Flush(int partition)
        {
            Keep(table, partition, open.AsSpan(partition * pageLength, filled[partition]));
            filled[partition] = 0;
        }
    }

    private void Keep(int table, int partition, ReadOnlySpan<byte> bytes)
    {
        var page = store.Add(bytes);
        lock (pages[table][partition])
        {
            pages[table][partition].Add(page);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int table, int partition, Buffer<byte> bytes, RowSorter sorter, Batch batch)
    {
        bytes.Count = sorter.Keys.Count = 0;
        foreach (var page in pages[table][partition])
        {
            var start = bytes.Count;
            store.Read(page, bytes.Resize(checked(start + page.Length))[start..]);
        }

        pages[table][partition] = [];
        var rows = bytes.Span;
        for (var start = 0; start < rows.Length; start += BatchRows.Codec.LengthOf(rows[start..]))
        {
            sorter.Keys.Add(new(BatchRows.Codec.IdOf(rows[start..]), BatchRows.Codec.PlaceOf(rows[start..]).Packed, start));
        }

        sorter.Sort();
        var keys = sorter.Keys.Span;
        batch.Clear();
        batch.Reserve(keys.Length);
        batch.Count = keys.Length;
        for (var row = 0; row < keys.Length; row++)
        {
            codecs[table].Read(rows[keys[row].Start..], batch, row);
        }
    }
}
