using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

/// <summary>SAS, Stata and SPSS files. Those in Data were written by R's haven, from the script beside them.</summary>
public sealed class PackageTests
{
    private const string Columns = "id:id born:date dose:number town:level";

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(PathOf("")).Select(Path.GetFileName).OfType<string>().Where(name => name != "make.R").Order()];

    [Theory]
    [MemberData(nameof(Files))]
    public void Dates_are_dates_and_every_kind_of_missing_is_missing(string name) =>
        Assert.Equal(["7|1945-03-12|0.7|Malmö", "8|||", "9|1960-01-01|-1234.5|Lund"], Read(name, Columns).Clean());

    [Theory]
    [InlineData("stata10.dta")]
    [InlineData("stata14.dta")]
    [InlineData("codes.sav")]
    public void Labels_are_read_on_request(string name)
    {
        Assert.Equal(["1", "2", "3"], Read(name, "sex:level").Clean());
        Assert.Equal(["man", "woman", "3"], Read(name, "sex:level", new() { ValueLabels = true }).Clean());
    }

    [Theory]
    [InlineData("stata13.dta")]
    [InlineData("stata15.dta")]
    [InlineData("blocks.zsav")]
    public void Long_text_comes_whole(string name)
    {
        using var table = Tables.Open(new("cohort", [PathOf(name)], new()), []);
        var batch = new Batch(Reading.Requests("note:any"));
        using var scan = table.Scan(batch.Columns);
        using var reader = scan.NewReader();

        Assert.True(reader.TryRead(batch));
        Assert.Equal([string.Join(' ', Enumerable.Repeat("long", 420)), null, "short"], batch.Values(0)[..3]);
    }

    [Fact]
    public void A_bad_value_names_its_row_and_variable() =>
        Assert.Equal(
            [(1, "town"), (3, "town")],
            Read("plain.sas7bdat", "town:number").Problems.Select(problem => (problem.Place.Line, problem.Column))
        );

    // Cut between records, a transport file may look whole, and so may an old Stata file that has lost only its labels.
    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_cut_short_is_refused(string name)
    {
        var bytes = File.ReadAllBytes(PathOf(name));
        Assert.All([bytes.Length - 11, bytes.Length - 43, (bytes.Length / 2) + 1, 101], length =>
            Assert.Contains("truncated or damaged", Assert.Throws<BadDataException>(() => Reading.OfBytes(bytes[..length], Columns)).Message)
        );
    }

    // The header has the count at byte 80.
    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Rows_that_differ_from_the_files_own_count_are_refused(byte count)
    {
        var bytes = File.ReadAllBytes(PathOf("codes.sav"));
        bytes[80] = count;

        Assert.Contains($"should have {count} rows, and has 3", Assert.Throws<BadDataException>(() => Reading.OfBytes(bytes, Columns)).Message);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_damaged_file_gives_rows_or_a_clear_error(string name) => Mutate(PathOf(name), 150);

    // These have what haven cannot write: compression, deleted rows, and the other order of bytes.
    [Theory]
    [InlineData("parso/mixed_data_one.sas7bdat")]
    [InlineData("parso/comp_deleted.sas7bdat")]
    [InlineData("parso/data_page_with_deleted.sas7bdat")]
    [InlineData("datareader/test14.sas7bdat")]
    [InlineData("pandas/stata12_be_119.dta")]
    [InlineData("pyreadstat/simple_alltypes.sav")]
    public void So_does_one_that_another_program_wrote(string name) => Mutate(Checkout.Shared("formats/stat/" + name), 150);

    // Three bytes as they are, four of x, two spaces and two zeros.
    [Fact]
    public void Run_lengths_unpack()
    {
        var row = new byte[11];
        Assert.Equal(11, SasCompression.RunLengths([0x82, .. "abc"u8, 0xC1, (byte)'x', 0xE0, 0xF0], row));
        Assert.Equal("abcxxxx  \0\0"u8, row);
    }

    // Three bytes as they are, a copy of four from three back, and a run of three.
    [Fact]
    public void Rosss_method_unpacks()
    {
        var row = new byte[10];
        Assert.Equal(10, SasCompression.Ross([0b0001_1000, 0, .. "abc"u8, 0x40, 0, 0x00, (byte)'z'], row));
        Assert.Equal("abcabcazzz"u8, row);
    }

    // 27 leap seconds had passed by the start of 2017, which is day 20,820.
    [Fact]
    public void Leap_seconds_do_not_move_a_date() =>
        Assert.Equal(20_820 * 86_400e3, StataTimes.Of("%tC")!.Evened!((20_820 * 86_400e3) + 27_000));

    private static void Mutate(string path, int times)
    {
        var (original, random) = (File.ReadAllBytes(path), new Random(1));
        var used = Enumerable.Range(0, original.Length - 8).Where(at => original.AsSpan(at, 8).ContainsAnyExcept((byte)0, (byte)' ')).ToList();
        using var scratch = new Scratch();
        var refused = 0;
        for (var round = 0; round < times; round++)
        {
            byte[] bytes = [.. original];
            for (var left = 1 + random.Next(3); left > 0; left--)
            {
                bytes.AsSpan(used[random.Next(used.Count)], 1 + (3 * random.Next(2))).Fill((byte)(random.Next(3) switch { 0 => 0xFF, 1 => 0x7F, _ => random.Next(256) }));
            }

            var before = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                using var table = Tables.Open(new("cohort", [scratch.Write("damaged", bytes)], new() { ValueLabels = round % 2 == 0 }), []);
                var batch = new Batch([.. table.Columns.Select(name => new ColumnRequest(name, ColumnKind.Any, "cohort"))]);
                using var scan = table.Scan(batch.Columns);
                using var reader = scan.NewReader();
                while (reader.TryRead(batch)) { }
            }
            catch (BadDataException fault)
            {
                refused++;
                // The message names the file, and has a remedy on its second line.
                Assert.Matches("(?s)damaged.*\n.", fault.Message);
            }

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 << 20);
        }

        Assert.InRange(refused, 1, times - 1);
    }

    private static string PathOf(string name) => Checkout.PathOf("tests/Ingest.Tests/Packages/Data/" + name);

    private static Reading Read(string name, string columns, ReadOptions? options = null) =>
        Reading.Of(new("cohort", [PathOf(name)], options ?? new()), columns, threads: 2);
}
