using System.Text;
using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

public sealed class FixedWidthTests
{
    [Theory]
    [InlineData("windows-1252", "002Umeå 5678", "2|Umeå|5678|")]
    [InlineData("utf-16", "002Umeå 5678", "2|Umeå|5678|")]
    [InlineData("shift_jis", "002東京 5678X", "2|東京|5678|X")]
    [InlineData("shift_jis", "002東京   5678X", "2|東京|5678|X")]
    [InlineData("utf-8", "002Umeå5678X", "2|Umeå|5678|X")]
    [InlineData("utf-8", "002Umeå 5678X", "2|Umeå|5678|X")]
    public void Positions_are_those_of_the_file_as_it_is_stored(string encoding, string line, string row)
    {
        var reading = Read($"001Lund 1234X\n{line}\n003Borg 9012X\n", encoding);

        Assert.Equal(row, reading.Clean()[1]);
        Assert.Empty(reading.Summary.Warnings);
    }

    [Theory]
    [InlineData("001Lund 1234X\n002Umeå 5678\n003Luleå9012X\n", "counted in bytes and 1 in characters")]
    [InlineData("001Lund 1234X\n002Lund 1234X003Lund 1234X\n004Lund 1234X\n", "line 2: the line is as long as several")]
    [InlineData("001Lund 1234X002Lund 1234X\n", "has one line, long enough for several")]
    public void Lines_that_may_be_misread_are_warned_of(string text, string warning) =>
        Assert.Contains(warning, Assert.Single(Read(text, "utf-8").Summary.Warnings));

    [Fact]
    public void Records_without_line_ends_are_refused() =>
        Assert.Contains("fold -b", Assert.Throws<BadDataException>(() => Read("001Lund 1234X002Lund 1234X", "utf-8")).Message);

    [Fact]
    public void A_header_may_have_accents() => Assert.Equal(["1|Lund|1234|X"], Read("n  län  dosef\n001Lund 1234X\n", "utf-8").Clean());

    private static Reading Read(string text, string encoding)
    {
        using var scratch = new Scratch();
        var bytes = (CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding)).GetBytes(text);
        var source = new TableSource("cohort", [scratch.Write("rows.txt", bytes)], new() { Encoding = encoding })
        {
            Widths = [new("n", 1, 3), new("län", 4, 8), new("dose", 9, 12), new("f", 13, 13)],
        };
        return Reading.Of(source, "n:number län:level dose:number f:level");
    }
}
