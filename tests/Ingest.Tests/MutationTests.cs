using System.Globalization;
using System.Text;
using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

public class MutationTests
{
    private const string Columns = "id:id sex:level born:date dose:number";

    [Theory]
    [InlineData(1, "{0},{1},{2:yyyy-MM-dd},{3}\n")]
    [InlineData(2, "\"{0}\",\"{1}\",\"{2:M/d/yyyy}\",\"{3}\"\r\n")]
    [InlineData(3, "{0};{1};{2:dd.MM.yyyy};{3}\r")]
    [InlineData(4, "{0}\t\"{1}\nx\"\t{2:yyyyMMdd}\t{3}\n")]
    [InlineData(5, " {0}  {1} {2:ddMMMyyyy}   {3}\n")]
    [InlineData(6, "{0}|{1}|{2:yyyy-MM-dd 00:00:00}|{3}|\n")]
    public void Damaged_text_gives_the_same_rows_by_either_way_or_an_error_that_names_the_file(int seed, string row)
    {
        var random = new Random(seed);
        var header = string.Format(CultureInfo.InvariantCulture, row.Replace("\nx", ""), "id", "sex", "born", "dose");
        var valid = Encoding.UTF8.GetBytes(
            header
                + string.Concat(
                    Enumerable
                        .Range(1, 16)
                        .Select(id =>
                            string.Format(
                                CultureInfo.InvariantCulture,
                                row,
                                id * 97,
                                "MF"[id % 2],
                                new DateTime(1940, 1, 25).AddDays(id * 411),
                                id * 1.25
                            )
                        )
                )
        );
        Assert.Equal(16, Reading.OfBytes(valid, Columns).Clean().Count);
        using var scratch = new Scratch();
        var read = 0;
        for (var trial = 0; trial < 150; trial++)
        {
            var path = scratch.Write($"data{trial}.csv", Mutation.Of(valid, random));
            var plain = Outcome(path, null);
            read += plain is null ? 0 : 1;
            Assert.Equal(plain, Outcome(path, 1 << 12));

            // Smaller chunks may settle the decimal mark on less evidence, but never read a row differently.
            if (Outcome(path, random.Next(1, 200)) is { } cut && plain is not null)
            {
                Assert.Equal(plain.Length, cut.Length);
                Assert.All(plain.Zip(cut), pair => Assert.True(pair.First == pair.Second || pair.First.EndsWith('!') || pair.Second.EndsWith('!')));
            }
        }

        Assert.InRange(read, 30, 149);
    }

    [Fact]
    public void A_damaged_date_is_a_problem_or_has_the_digits_that_were_written()
    {
        var random = new Random(7);
        List<string> texts =
        [
            .. Enumerable
                .Range(0, 5000)
                .Select(_ =>
                    Encoding.UTF8.GetBytes(DateOnly.FromDayNumber(random.Next(690_000, 740_000)).ToString("O", CultureInfo.InvariantCulture))
                )
                .Select(date => Encoding.Latin1.GetString(Mutation.Of(date, random)))
                .Where(text => !text.Any("\"\n\r\t|\0".Contains)),
        ];
        var reading = Reading.BothWays(Reading.Column(string.Join('|', texts)), "value:date", new() { DateFormat = "yyyy-MM-dd" });
        Assert.Equal(texts.Count, reading.Rows.Count + reading.Problems.Count);
        Assert.InRange(reading.Rows.Count, 100, texts.Count / 2);
        foreach (var (date, line) in reading.Rows.Zip(reading.Lines).Where(pair => pair.First.Length > 0))
        {
            Assert.StartsWith(Figures(date), Figures(texts[(int)line - 2]), StringComparison.Ordinal);
        }

        static string Figures(string text) => string.Concat(text.Where(letter => letter is >= '1' and <= '9'));
    }

    [Fact]
    public void A_damaged_workbook_or_gzip_file_never_crashes()
    {
        var random = new Random(8);
        byte[][] valid =
        [
            Xlsx.Write([
                (
                    "A",
                    [
                        ["id", "sex", "born", "dose"],
                        [1, "F", new DateOnly(1945, 3, 12), null],
                    ]
                ),
            ]),
            Packed.Gzip("id,sex,born,dose\n1,F,1945-03-12,\n"u8.ToArray()),
        ];
        using var scratch = new Scratch();
        for (var trial = 0; trial < 150; trial++)
        {
            if (Outcome(scratch.Write($"data{trial}", Mutation.Of(valid[trial % 2], random)), null) is { } rows && trial % 2 == 1)
            {
                Assert.Equal(["2:1|F|1945-03-12|"], rows);
            }
        }
    }

    /// <summary>Each row by its line, with ! for a bad one; null when the file is refused.</summary>
    private static string[]? Outcome(string path, int? chunkSize)
    {
        try
        {
            var reading = Reading.Of(new("cohort", [path], new() { ChunkSize = chunkSize }), Columns);
            var bad = reading.Problems.Select(problem => (Row: "!", problem.Place.Line)).Distinct();
            return
            [
                .. reading
                    .Rows.Zip(reading.Lines, (row, line) => (Row: row, Line: line))
                    .Concat(bad)
                    .OrderBy(row => row.Line)
                    .Select(row => $"{row.Line}:{row.Row}"),
            ];
        }
        catch (BadDataException error)
        {
            Assert.StartsWith(path, error.Message, StringComparison.Ordinal);
            Assert.Contains('\n', error.Message);
            return null;
        }
    }
}
