using System.IO.Compression;
using System.Text;
using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

/// <summary>Text in archives, and text in fixed widths.</summary>
public sealed class PackedTextTests
{
    private static readonly string Table = "id,dose\n" + string.Concat(Enumerable.Range(1, 30_000).Select(k => $"{k},{k % 7}\n"));

    [Theory]
    [InlineData("zip")]
    [InlineData("zstd")]
    public void An_archive_gives_its_rows_whole_or_not_at_all(string kind)
    {
        using var zstd = new ZstdSharp.Compressor();
        var bytes = kind == "zip" ? Zip(("__MACOSX/._a.csv", "x"), ("a.csv", Table)) : zstd.Wrap(Encoding.UTF8.GetBytes(Table)).ToArray();

        Assert.Equal(Reading.OfText(Table, "id:id dose:number").Rows, Reading.OfBytes(bytes, "id:id dose:number", threads: 2).Clean());
        Assert.Contains("truncated or damaged", Assert.Throws<BadDataException>(() => Reading.OfBytes(bytes[..^30], "id:id")).Message);
    }

    [Fact]
    public void A_changed_digit_in_a_zip_archive_is_found()
    {
        var bytes = Zip(("a.csv", Table));
        bytes[bytes.AsSpan().IndexOf("29999,"u8)] = (byte)'3';

        Assert.Contains("damaged", Assert.Throws<BadDataException>(() => Reading.OfBytes(bytes, "id:id")).Message);
    }

    [Fact]
    public void One_of_several_files_must_be_named()
    {
        var bytes = Zip(("a.csv", "id\n1\n"), ("b.csv", "id\n2\n"));

        Assert.Contains("cohort.sheet", Assert.Throws<BadDataException>(() => Reading.OfBytes(bytes, "id:id")).Message);
        Assert.Equal(["2"], Reading.OfBytes(bytes, "id:id", new() { Sheet = "b.csv" }).Clean());
    }

    [Theory]
    [InlineData("01Lund  19450312\n02Malmö 19500101\n")]
    [InlineData("01Lund  19450312\n02Malmö19500101\n")]
    [InlineData("\uFEFFidtown  born    \r\n01Lund  19450312\r\n\r\n02Malmö 19500101")]
    public void Positions_count_characters_unless_the_lines_show_that_they_count_bytes(string text) =>
        Assert.Equal(["01|Lund|1945-03-12", "02|Malmö|1950-01-01"], Fixed(text).Clean());

    [Fact]
    public void Fixed_widths_keep_their_line_numbers_across_blocks()
    {
        var reading = Fixed(string.Concat(Enumerable.Repeat("01Lund  19450312\r\n", 40_000)) + "02Lund  19451312\r\n03\r\n");

        Assert.Equal((40_001, "born"), (Assert.Single(reading.Problems).Place.Line, reading.Problems[0].Column));
        Assert.Equal((40_001, "03||"), (reading.Rows.Count, reading.Rows[^1]));
    }

    [Fact]
    public void A_last_line_that_is_cut_short_is_an_error() =>
        Assert.Contains("line 2: the file ends", Assert.Throws<BadDataException>(() => Fixed("01Lund  19450312\n02Lu")).Message);

    private static Reading Fixed(string text)
    {
        using var scratch = new Scratch();
        FixedColumn[] widths = [new("id", 1, 2), new("town", 3, 8), new("born", 9, 16)];
        return Reading.Of(new("cohort", [scratch.Write("a.txt", text)], new()) { Widths = widths }, "id:id town:level born:date", threads: 2);
    }

    private static byte[] Zip(params (string Name, string Text)[] files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in files)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }
}
