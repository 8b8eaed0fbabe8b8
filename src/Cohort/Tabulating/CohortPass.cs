using AtRisk.Ingest;

namespace AtRisk.Cohort;

/// <summary>Takes one thread's life lines, a block at a time.</summary>
internal interface ILineSink
{
    /// <param name="builder">Holds the lines, and what became of each record.</param>
    /// <param name="records">The cohort's rows, for their ids.</param>
    void Add(LifeLineBuilder builder, Batch records);
}

/// <summary>One thread's part in a pass.</summary>
internal sealed record PassWorker<TSink>(LifeLineBuilder Builder, TSink Sink);

/// <summary>A finished reading of a cohort: each thread's builder and sink, and what was learnt of the files.</summary>
internal sealed record CohortPass<TSink>(
    IReadOnlyList<PassWorker<TSink>> Workers,
    ProblemLog Problems,
    IReadOnlyList<long> Rows,
    IReadOnlyList<ScanSummary> Summaries
)
{
    public long Total(byte status) => Workers.Sum(worker => worker.Builder.Statuses.Totals[status]);

    /// <summary>Includes the records without an id, which never reach a builder.</summary>
    public long Rejected => Rows[0] - Workers.Sum(worker => worker.Builder.Statuses.Totals.Sum()) + Total(RecordStatuses.Rejected);
}

/// <summary>Reads every person of a cohort, with their rows in every linked file, on all threads.</summary>
internal static class CohortPass
{
    /// <summary>Below this many bytes a thread, starting it costs more than it saves.</summary>
    private const long BytesWorthAThread = 1 << 19;

    /// <summary>
    /// Files are first taken to be in order of id, which needs no memory and makes repeats adjacent. If they turn out
    /// not to be, the pass starts again with new sinks and sorts them.
    /// </summary>
    public static CohortPass<TSink> Run<TSink>(CohortInputs inputs, WorkOptions options, Func<LifeLineBuilder, TSink> newSink, string? person = null)
        where TSink : ILineSink
    {
        var bytes = inputs.Tables.Sum(table => table.Source.Memory is { } memory ? 50 * memory.Rows : table.Table.Bytes);
        options = options with { Threads = (int)Math.Clamp(bytes / BytesWorthAThread, 1, options.Threads) };
        while (true)
        {
            foreach (var table in inputs.Tables)
            {
                table.Restart();
            }

            var workers = Enumerable
                .Range(0, options.Threads)
                .Select(_ => new LifeLineBuilder(inputs))
                .Select(builder => new PassWorker<TSink>(builder, newSink(builder)))
                .ToList();
            var problems = new ProblemLog(inputs.Tables, inputs.Plan.MaxRejects);
            using var scan = new CohortScan(inputs.Tables, new(inputs.Shard, person), problems, options.Progress);
            if (inputs.Unordered)
            {
                PartitionedJoin.Run(scan, options, Handle);
            }
            else if (!OrderedJoin.TryRun(scan, options.Threads, Handle, options.Cancellation))
            {
                inputs.Unordered = true;
                continue;
            }

            return new(workers, problems, scan.Rows, scan.Finish());

            void Handle(int worker, Batch[] block)
            {
                var (builder, sink) = workers[worker];
                builder.Build(block);
                for (var table = 0; table < block.Length; table++)
                {
                    problems.Take(table, block[table]);
                }

                sink.Add(builder, block[0]);
            }
        }
    }

    /// <summary>A record's id or, when the cohort has none, its line.</summary>
    public static string Name(this Batch records, int row) =>
        records.IdText(row)
        ?? (records.Places[row].File > 0 ? $"{Wording.Number(records.Places[row].File + 1)}:" : "") + Wording.Number(records.Places[row].Line);
}
