using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

/// <summary>An id that may have lost digits could be another person's, in whatever form it comes.</summary>
public sealed class RoundedIdTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("1.23457e+06")]
    [InlineData("2.00e+07")]
    [InlineData("1.23E+08")]
    [InlineData("1.2345679E12")]
    [InlineData("9007199254740992.0")]
    public void Text_that_shows_rounding_is_refused(string id) => Assert.Equal("rounded id", Assert.Single(Reading.OfValues("id", id).Problems).Kind);

    [Fact]
    public void Text_that_shows_every_digit_is_read() =>
        Assert.Equal(
            ["1234567", "20000001", "9007199254740991", "9007199254740993"],
            Reading.OfValues("id", "1.234567e+06|2.0000001E+07|9007199254740991.0|9007199254740993.0").Clean()
        );

    [Fact]
    public void Text_that_may_be_exact_or_rounded_is_warned_of() =>
        Assert.Contains("may have lost the last digits", Assert.Single(Reading.OfValues("id", "1.2345679E8").Summary.Warnings));

    [Theory]
    [InlineData("float", "16777215", "16777217")]
    [InlineData("double", "9007199254740991", "9007199254740993")]
    public void A_float_is_an_id_only_while_it_has_every_whole_number(string type, string exact, string rounded)
    {
        var path = Duck.Write(scratch.PathOf("a.parquet"), $"select unnest([{exact}, {rounded}, -{rounded}])::{type} as id");
        var ids = Reading.Of(new("cohort", [path], new()), "id:id");

        Assert.Equal([exact], ids.Rows);
        Assert.Equal(["rounded id", "rounded id"], ids.Problems.Select(problem => problem.Kind));
        Assert.Contains("2 values may have lost", Assert.Single(Reading.Of(new("cohort", [path], new()), "id:level").Summary.Warnings));
        Assert.Empty(Reading.Of(new("cohort", [path], new()), "id:number").Summary.Warnings);
    }

    [Fact]
    public void A_decimal_keeps_every_digit()
    {
        var path = Duck.Write(scratch.PathOf("a.parquet"), "select unnest(['12345678901234567890', '1234567890123456.01'])::decimal(30, 2) as id");

        Assert.Equal(["12345678901234567890", "1234567890123456.01"], Reading.Of(new("cohort", [path], new()), "id:id").Clean());
        Assert.Equal(["1.2345678901234567E+19", "1234567890123456"], Reading.Of(new("cohort", [path], new()), "id:number").Clean());
    }

    [Fact]
    public void A_spreadsheet_has_zeroed_the_sixteenth_digit()
    {
        var path = scratch.Write("a.xlsx", Xlsx.Write([("S", [["id", "x"], [123456789012340.0, 1], [1234567890123450.0, 1]])]));
        var ids = Reading.Of(new("cohort", [path], new()), "id:id");

        Assert.Equal(["123456789012340"], ids.Rows);
        Assert.Equal("rounded id", Assert.Single(ids.Problems).Kind);
    }

    // The first variable, id, is made 3 bytes long. Bytes 41 70 00 are 7; 47 13 12 are about 20 million.
    [Fact]
    public void A_SAS_number_of_few_bytes_is_rounded_early()
    {
        var bytes = File.ReadAllBytes(Checkout.PathOf("tests/Ingest.Tests/Packages/Data/sas5.xpt")).ToList();
        var whole = bytes.ToArray().AsSpan();
        var (length, rows) = (whole.IndexOf("NAMESTR"u8) - 20 + 80 + 5, whole.IndexOf("OBS     HEADER"u8) - 20 + 80);
        var width = whole[rows..].IndexOf((ReadOnlySpan<byte>)[0x41, 0x80]);
        bytes[length] = 3;
        (bytes[rows], bytes[rows + 1], bytes[rows + 2]) = (0x47, 0x13, 0x12);
        foreach (var row in (int[])[2, 1, 0])
        {
            bytes.RemoveRange(rows + (row * width) + 3, 5);
            bytes.AddRange("     "u8);
        }

        var ids = Reading.OfBytes([.. bytes.Take(rows + 80)], "id:id");

        Assert.Equal(["8", "9"], ids.Rows);
        Assert.Equal("rounded id", Assert.Single(ids.Problems).Kind);
    }
}
