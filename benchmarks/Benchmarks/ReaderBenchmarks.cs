using System.Globalization;
using AtRisk.Ingest;
using AtRisk.Lexis;
using BenchmarkDotNet.Attributes;
using nietras.SeparatedValues;

namespace AtRisk.Benchmarks;

/// <summary>
/// Our byte-level reader against Sep, on one thread and a synthetic cohort file. Times are for one row. Ours also
/// fingerprints the file and checks its shape; Sep is given the easier task of a known layout.
/// </summary>
[ShortRunJob]
[MemoryDiagnoser]
public class ReaderBenchmarks
{
    private const int Rows = 1_000_000;

    private string path = "";

    [Params(false, true)]
    public bool Quoted { get; set; }

    [GlobalSetup]
    public void WriteFile()
    {
        path = Path.GetTempFileName();
        var random = new Random(1);
        var quote = Quoted ? "\"" : "";
        using (var writer = new StreamWriter(path))
        {
            writer.Write("id,sex,birth,entry,exit,dead\n");
            for (var id = 1; id <= Rows; id++)
            {
                var birth = Days.Of(1920, 1, 1) + random.Next(20_000);
                var entry = birth + random.Next(7_000, 15_000);
                string[] fields =
                [
                    Wording.Number(id),
                    random.Next(2) == 0 ? "F" : "M",
                    Days.Format(birth),
                    Days.Format(entry),
                    Days.Format(entry + random.Next(15_000)),
                    Wording.Number(random.Next(2)),
                ];
                writer.Write(quote + string.Join($"{quote},{quote}", fields) + quote + "\n");
            }
        }

        if (Ours() != SepWithFrameworkDates() || Ours() != SepWithHandReadDates())
        {
            throw new InvalidOperationException("The readers disagree.");
        }
    }

    [GlobalCleanup]
    public void DeleteFile() => File.Delete(path);

    [Benchmark(Baseline = true, OperationsPerInvoke = Rows)]
    public long SepWithFrameworkDates() => ReadWithSep(text => Days.Of(DateOnly.ParseExact(text, "O", CultureInfo.InvariantCulture)));

    [Benchmark(OperationsPerInvoke = Rows)]
    public long SepWithHandReadDates() => ReadWithSep(text => Days.Of((Pair(text, 0) * 100) + Pair(text, 2), Pair(text, 5), Pair(text, 8)));

    [Benchmark(OperationsPerInvoke = Rows)]
    public long Ours()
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
        using var table = Tables.Open(new("cohort", [path], new()), [.. columns.Select(column => column.Name)]);
        using var scan = table.Scan(columns);
        using var reader = scan.NewReader();
        long sum = 0;
        for (var batch = new Batch(columns); reader.TryRead(batch);)
        {
            var (sex, birth, entry, exit, dead) = (batch.Ints(1), batch.Ints(2), batch.Ints(3), batch.Ints(4), batch.Ints(5));
            for (var row = 0; row < batch.Count; row++)
            {
                sum += (long)(batch.Ids[row].High >> 56) + sex[row] + birth[row] + entry[row] + exit[row] + dead[row];
            }
        }

        scan.Finish();
        return sum;
    }

    private static int Pair(ReadOnlySpan<char> text, int at) => ((text[at] - '0') * 10) + text[at + 1] - '0';

    /// <summary>Levels are numbered from 1 as they are met, as ours are on one thread.</summary>
    private static int Code(Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes, ReadOnlySpan<char> text) =>
        codes.TryGetValue(text, out var code) ? code : codes[text] = codes.Dictionary.Count + 1;

    private long ReadWithSep(Func<ReadOnlySpan<char>, int> day)
    {
        var sexes = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
        var states = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
        using var reader = Sep.New(',').Reader(options => options with { Unescape = Quoted }).FromFile(path);
        long sum = 0;
        foreach (var row in reader)
        {
            sum += row[0].Span.Length + Code(sexes, row[1].Span) + day(row[2].Span) + day(row[3].Span) + day(row[4].Span) + Code(states, row[5].Span);
        }

        return sum;
    }
}
