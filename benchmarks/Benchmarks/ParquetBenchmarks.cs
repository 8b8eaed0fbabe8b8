using AtRisk.Ingest;
using AtRisk.Ingest.Tests;
using BenchmarkDotNet.Attributes;
using Parquet;
using Parquet.Schema;

namespace AtRisk.Benchmarks;

/// <summary>
/// Reading persons shaped as workload A's on one thread, as DuckDB writes them. Our readers give finished batches and a
/// fingerprint; Parquet.Net is asked only for its raw values, into buffers that are used again. Times are for each person.
/// </summary>
[ShortRunJob]
[MemoryDiagnoser]
public class ParquetBenchmarks
{
    private const int Persons = 2_000_000;

    private string folder = "";

    /// <summary>DuckDB's usual size, and the whole file as one group.</summary>
    [Params(122_880, Persons)]
    public int RowGroup { get; set; }

    private string ParquetPath => Path.Combine(folder, "a.parquet");

    private string CsvPath => Path.Combine(folder, "a.csv");

    [GlobalSetup]
    public void Write()
    {
        folder = Directory.CreateTempSubdirectory("atrisk-benchmark-").FullName;
        var query = FormattableString.Invariant(
            $"""
            SELECT i AS id, ['M', 'F'][1 + (hash(i, 1) % 2)::INTEGER] AS sex, DATE '1920-01-01' + (hash(i, 2) % 20000)::INTEGER AS birth,
                birth + 6600 + (hash(i, 3) % 8000)::INTEGER AS entry, entry + 1 + (hash(i, 4) % 14000)::INTEGER AS exit, (hash(i, 5) % 2)::BIGINT AS dead
            FROM range(1, {Persons + 1}) t(i)
            """
        );
        Duck.Write(CsvPath, query, "HEADER");
        Duck.Write(ParquetPath, query, FormattableString.Invariant($"FORMAT parquet, ROW_GROUP_SIZE {RowGroup}"));
    }

    [GlobalCleanup]
    public void Delete() => Directory.Delete(folder, recursive: true);

    [Benchmark(Baseline = true, OperationsPerInvoke = Persons)]
    public long Csv() => Scan(CsvPath);

    [Benchmark(OperationsPerInvoke = Persons)]
    public long Pages() => Scan(ParquetPath);

    [Benchmark(OperationsPerInvoke = Persons)]
    public async Task<long> ParquetNet()
    {
        await using var reader = await ParquetReader.CreateAsync(ParquetPath);
        var most = (int)reader.RowGroups.Max(group => group.RowCount);
        var (levels, integers, texts, dates) = (new int[most], new long[most], new ReadOnlyMemory<char>[most], new DateTime[most]);
        var rows = 0L;
        for (var k = 0; k < reader.RowGroupCount; k++)
        {
            using var group = reader.OpenRowGroupReader(k);
            foreach (var field in reader.Schema.DataFields)
            {
                await (
                    field.Name switch
                    {
                        "id" or "dead" => Read(group, field, integers),
                        "sex" => Read(group, field, texts),
                        _ => Read(group, field, dates),
                    }
                );
            }

            rows += group.RowCount;
        }

        return rows;

        async Task Read<T>(ParquetRowGroupReader group, DataField field, T[] values)
            where T : struct => await group.ReadRawAsync<T>(field, values, levels, null);
    }

    private static long Scan(string path)
    {
        ColumnRequest[] columns =
        [
            new("id", ColumnKind.Id, ""),
            new("sex", ColumnKind.Level, ""),
            new("birth", ColumnKind.Date, ""),
            new("entry", ColumnKind.Date, ""),
            new("exit", ColumnKind.Date, ""),
            new("dead", ColumnKind.Level, ""),
        ];
        using var table = Tables.Open(new("cohort", [path], new()), []);
        using var scan = table.Scan(columns);
        using var reader = scan.NewReader();
        var rows = 0L;
        for (var batch = new Batch(columns); reader.TryRead(batch);)
        {
            rows += batch.Count;
        }

        scan.Finish();
        return rows;
    }
}
