using System.IO.Hashing;
using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

public sealed class FileListTests : IDisposable
{
    private readonly Scratch scratch = new();

    public FileListTests()
    {
        scratch.Write("parts/b.csv", "dose;ID;extra\n0,5;2;x\n");
        scratch.Write("parts/a.csv", "id,dose\n1,1.5\n");
        scratch.Write("parts/more/c.csv.gz", Packed.Gzip("id\tdose\n3\t7\n"u8.ToArray()));
        scratch.Write("parts/_SUCCESS", "");
        scratch.Write("parts/.a.csv", "hidden");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("parts", "1|1.5 2|0.5 3|7")]
    [InlineData("parts/*.csv", "1|1.5 2|0.5")]
    [InlineData("p?rts/**/*.gz", "3|7")]
    [InlineData("parts/b.csv parts/a.csv", "2|0.5 1|1.5")]
    public void Each_file_is_read_by_its_own_header_and_format(string paths, string expected) =>
        Assert.Equal(expected.Split(' '), Reading.Of(Source(paths), "id:id dose:number", threads: 2).Clean());

    [Theory]
    [InlineData("parts/aa.csv", "does not exist.*nearest name in that folder is \"a.csv\"")]
    [InlineData("parts/*.tsv", "matches no file")]
    [InlineData("parts/a.csv parts/*.csv", "a.csv twice")]
    [InlineData("parts/b.csv parts/a.csv", "a.csv has no column \"extra\"")]
    public void A_wrong_list_is_refused(string paths, string expected) =>
        Assert.Matches("(?s)" + expected, Assert.Throws<BadDataException>(() => Reading.Of(Source(paths), "extra:level")).Message);

    [Fact]
    public void Every_file_passed_over_is_reported()
    {
        var summary = Reading.Of(Source("parts"), "id:id").Summary;

        Assert.Contains(summary.Readings, line => line.Contains("passed over \"_SUCCESS\""));
        Assert.Contains("passed over \".a.csv\"", Assert.Single(summary.Warnings));
    }

    [Fact]
    public void Parquet_parts_need_no_ending_and_text_beside_them_is_warned_of()
    {
        Duck.Write(scratch.PathOf("parts/000000_0"), "select 9 as id");
        var read = Reading.Of(Source("parts"), "id:id");

        Assert.Equal(["9"], read.Clean());
        Assert.Contains(read.Summary.Warnings, warning => warning.Contains("\"a.csv\", \"b.csv\"") && warning.Contains("not Parquet"));
    }

    [Fact]
    public void Folders_give_columns_to_text_and_links_are_followed_once()
    {
        scratch.Write("hive/site=A/id=1/p.csv", "dose,x\n1,0\n");
        scratch.Write("elsewhere/id=2/p.csv", "dose,x\nbad,0\n");
        Directory.CreateSymbolicLink(scratch.PathOf("hive/site=B%20b"), "../elsewhere");
        Directory.CreateSymbolicLink(scratch.PathOf("hive/latest"), "site=A");
        Directory.CreateSymbolicLink(scratch.PathOf("hive/site=A/loop"), "..");

        Assert.Equal(["1|A", "2|B b"], Reading.Of(Source("hive"), "id:id site:level").Clean());
        Assert.Equal("2", Assert.Single(Reading.Of(Source("hive"), "id:id dose:number").Problems).Id);
        Assert.Contains("twice", Assert.Throws<BadDataException>(() => Reading.Of(Source("hive/latest hive/site=A"), "id:id")).Message);
    }

    [Theory]
    [InlineData("parts")]
    [InlineData("parts/*.csv")]
    public void A_Delta_table_is_what_its_log_leaves(string path)
    {
        Commit(0, "{'add':{'path':'a.csv'}}");
        Commit(1, "{'remove':{'path':'a.csv'}}\n{'add':{'path':'b.csv'}}");

        Assert.Equal(["2"], Reading.Of(Source(path), "id:id").Clean());
    }

    [Theory]
    [InlineData(3, "{'add':{'path':'a.csv'}}", "first commit")]
    [InlineData(0, "{'add':{'path':'a.csv','deletionVector':{}}}", "deletion vectors")]
    [InlineData(0, "{'add':{'path':'gone.csv'}}", "lacks its file gone.csv")]
    [InlineData(0, "{'add':", "damaged")]
    public void A_Delta_table_that_cannot_be_known_is_refused(int version, string log, string reason)
    {
        Commit(version, log);

        Assert.Contains(reason, Assert.Throws<BadDataException>(() => Reading.Of(Source("parts"), "id:id")).Message);
    }

    [Fact]
    public void A_header_below_too_many_titles_names_the_limit() =>
        Assert.Contains("at most 200 title rows", Reading.Refusal(string.Concat(Enumerable.Repeat("A title\n", 201)) + "id,dose\n1,2\n", "id:id"));

    [Fact]
    public void The_fingerprint_is_of_the_bytes_as_stored() =>
        Assert.All(Reading.Of(Source("parts"), "id:id").Summary.Inputs, input =>
            Assert.Equal("xxh128:" + Convert.ToHexStringLower(XxHash128.Hash(File.ReadAllBytes(input.Path))), input.Fingerprint)
        );

    [Theory]
    [InlineData("id,dose\n1,2.5\n")]
    [InlineData("id,dose\n1,1.5\n4,1\n")]
    public void A_file_that_changes_while_it_is_read_is_an_error(string changed)
    {
        var path = scratch.PathOf("parts/a.csv");
        File.SetLastWriteTimeUtc(path, new(2020, 1, 1));
        var columns = Reading.Requests("id:id");
        using var table = Tables.Open(Source("parts/a.csv"), ["id"]);
        using var scan = table.Scan(columns);
        using var reader = scan.NewReader();
        Assert.True(reader.TryRead(new(columns)));
        File.WriteAllText(path, changed);
        Assert.False(reader.TryRead(new(columns)));
        Assert.Contains("changed while it was being read", Assert.Throws<BadDataException>(scan.Finish).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_whole_table_stops_at_its_first_bad_row() =>
        Assert.EndsWith(
            "rates.csv, line 3, column \"rate\": \"1..2\" is not a number.\nCorrect the row.",
            Assert
                .Throws<BadDataException>(() =>
                    WholeTable.Read(
                        new TableSource("reference", [scratch.Write("rates.csv", "age,rate\n1,2\n2,1..2\nx,1\n")], new()),
                        Reading.Requests("age:number rate:number")
                    )
                )
                .Message,
            StringComparison.Ordinal
        );

    private void Commit(int version, string actions) => scratch.Write($"parts/_delta_log/{version:D20}.json", actions.Replace('\'', '"'));

    private TableSource Source(string paths) => new("cohort", [.. paths.Split(' ').Select(scratch.PathOf)], new());
}
