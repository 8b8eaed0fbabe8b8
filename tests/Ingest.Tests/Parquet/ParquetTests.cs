using System.Globalization;
using AtRisk.Tests;
using CsCheck;

namespace AtRisk.Ingest.Tests;

public sealed class ParquetTests : IDisposable
{
    private const string Refused = "(refused)";
    private const string Columns = "id:id sex:level code:level born:date left:date dose:number dead:level";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("COMPRESSION uncompressed", "i")]
    [InlineData("COMPRESSION snappy, ROW_GROUP_SIZE 10000", "i * 1000003 - 7")]
    [InlineData("COMPRESSION gzip", "'P' || i")]
    [InlineData("COMPRESSION zstd, PARQUET_VERSION v2", "i::INTEGER")]
    [InlineData("COMPRESSION snappy, DICTIONARY_SIZE_LIMIT 0", "lpad(i::VARCHAR, 6, '0')")]
    [InlineData("COMPRESSION lz4_raw, PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0", "md5(i::VARCHAR)")]
    public void Parquet_gives_the_rows_of_the_same_table_as_CSV(string options, string id)
    {
        var csv = Read(Duck.Write(scratch.PathOf("a.csv"), Cohort(35_000, id), "HEADER"), Columns);
        var parquet = Read(Duck.Write(scratch.PathOf("a.parquet"), Cohort(35_000, id), options), Columns, threads: 3);
        Assert.Equal(csv.Clean(), parquet.Clean());
        Assert.Equal(Enumerable.Range(1, 35_000).Select(row => (long)row), parquet.Lines);
        Assert.Equal(InputFile.Of(scratch.PathOf("a.parquet")), Assert.Single(parquet.Summary.Inputs));
    }

    [Theory]
    [InlineData("TIMESTAMP '1969-12-31 23:59:59'", "date", "1969-12-31")]
    [InlineData("TIMESTAMP_MS '1931-03-04 00:00:00'", "date", "1931-03-04")]
    [InlineData("TIMESTAMP_NS '1931-03-04 12:00:00'", "date", "1931-03-04")]
    [InlineData("'13/01/1950'", "date", "1950-01-13")]
    [InlineData("19450312", "date", "1945-03-12")]
    [InlineData("-1.25::DECIMAL(4,2)", "number", "-1.25")]
    [InlineData("0.1::DECIMAL(18,9)", "number", "0.1")]
    [InlineData("-0.3::DECIMAL(38,30)", "number", "-0.3")]
    [InlineData("162.90::DECIMAL(6,2)", "level", "162.9")]
    [InlineData("0.1::FLOAT", "number", "0.1")]
    [InlineData("'NaN'::DOUBLE", "number", "")]
    [InlineData("7.0::DOUBLE", "id", "7")]
    [InlineData("4000000000::UINTEGER", "number", "4000000000")]
    [InlineData("18446744073709551615::UBIGINT", "id", "18446744073709551615")]
    [InlineData("123456789012345678901234567890::DECIMAL(38,0)", "id", "123456789012345678901234567890")]
    [InlineData("'00112233-4455-6677-8899-aabbccddeeff'::UUID", "id", "00112233-4455-6677-8899-aabbccddeeff")]
    [InlineData("' 007 '", "id", "007")]
    [InlineData("'NA'", "id", "")]
    [InlineData("true", "level", "true")]
    [InlineData("true", "number", "1")]
    public void A_typed_value_means_what_its_text_would(string value, string kind, string expected) =>
        Assert.Equal([expected, ""], Read(Write($"SELECT {value} AS x UNION ALL SELECT NULL"), $"x:{kind}").Clean());

    [Theory]
    [InlineData("'infinity'::DATE", "date")]
    [InlineData("'inf'::DOUBLE", "number")]
    [InlineData("'soon'", "date")]
    [InlineData("DATE '2000-01-01'", "number")]
    public void A_bad_value_is_a_problem_of_its_row(string value, string kind)
    {
        var problem = Assert.Single(
            Read(Write($"SELECT i AS id, CASE WHEN i = 9000 THEN {value} END AS x FROM range(1, 10000) t(i)"), $"x:{kind} id:id").Problems
        );
        Assert.Equal((9000, "9000", "x"), (problem.Place.Line, problem.Id, problem.Column));
    }

    [Fact]
    public void An_integer_id_has_the_key_of_its_digits() =>
        Gen.Select(Gen.ULong[1, WholeId.Limit - 1], Gen.Int[0, 49], (number, shift) => Math.Max(1, number >> shift))
            .Sample(
                number => WholeId.Key(number) == IdKey.Of(number.ToString(CultureInfo.InvariantCulture)),
                seed: "0000parquet1",
                iter: 20_000,
                threads: 1
            );

    [Fact]
    public void A_level_takes_its_most_frequent_spelling_and_unused_entries_are_no_levels()
    {
        var reading = Read(Write("SELECT (CASE WHEN i < 2 THEN 'M' ELSE 'm' END)::ENUM('M', 'm', 'X') AS sex FROM range(100) t(i)"), "sex:level");
        Assert.Equal(["m"], reading.Clean().Distinct());
        Assert.Contains(reading.Summary.Readings, line => line.EndsWith(": 1 level", StringComparison.Ordinal));
    }

    [Fact]
    public void Instants_that_may_be_local_midnights_are_warned_of() =>
        Assert.Contains(Read(Write("SELECT TIMESTAMPTZ '1950-03-03 23:00:00+00' AS born"), "born:date").Summary.Warnings, warning =>
            warning.Contains("a day early", StringComparison.Ordinal)
        );

    [Fact]
    public void Nested_columns_matter_only_when_asked_for()
    {
        var path = Write("SELECT [1, 2] AS visits, {'town': 'Ely', 'code': NULL::INTEGER} AS home, 5 AS id");
        Assert.Equal(["5|Ely|"], Read(path, "id:id home.town:level home.code:number").Clean());
        Assert.Contains("holds lists", Assert.Throws<BadDataException>(() => Read(path, "visits.list.element:number")).Message);
    }

    [Fact]
    public void A_partitioned_folder_gives_the_columns_in_its_names()
    {
        var folder = Duck.Write(
            scratch.PathOf("parts"),
            "FROM (VALUES (1, 'a b', 1950), (2, NULL, 1950), (3, 'c', 1960)) t(id, site, year)",
            "FORMAT parquet, PARTITION_BY (site, year)"
        );
        scratch.Write("parts/_SUCCESS", "");
        Assert.Equal(["1|a b|1950", "2||1950", "3|c|1960"], Read(folder, "id:id site:level year:number", threads: 2).Clean().Order());
    }

    [Fact]
    public void A_file_without_rows_is_an_empty_table() => Assert.Empty(Read(Write("SELECT 1 AS id WHERE false"), "id:id").Clean());

    [Fact]
    public void A_truncated_file_is_an_error()
    {
        var bytes = File.ReadAllBytes(Write(Cohort(100, "i")));
        foreach (var length in new[] { 5, 11, 12, bytes.Length / 2, bytes.Length - 1 })
        {
            Assert.Contains(
                "cut.parquet is a truncated",
                Assert.Throws<BadDataException>(() => Read(scratch.Write("cut.parquet", bytes[..length]), Columns)).Message
            );
        }
    }

    [Theory]
    [InlineData("COMPRESSION uncompressed")]
    [InlineData("COMPRESSION uncompressed, PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0")]
    [InlineData("COMPRESSION snappy")]
    [InlineData("COMPRESSION zstd")]
    [InlineData("COMPRESSION gzip")]
    [InlineData("COMPRESSION brotli")]
    [InlineData("COMPRESSION lz4_raw")]
    public void A_damaged_file_gives_rows_or_an_error_that_names_it(string options)
    {
        var whole = File.ReadAllBytes(Duck.Write(scratch.PathOf("a.parquet"), Cohort(60, "'P' || i"), options));
        var random = new Random(1);
        Assert.Equal(
            Read(Duck.Write(scratch.PathOf("a.csv"), Cohort(60, "'P' || i"), "HEADER"), Columns).Rows,
            Read(scratch.PathOf("a.parquet"), Columns).Rows
        );
        var refused = 0;
        for (var trial = 0; trial < 150; trial++)
        {
            var bytes = whole.ToArray();
            for (var changes = random.Next(1, 4); changes > 0; changes--)
            {
                bytes[random.Next(5, bytes.Length)] = (byte)(random.Next(3) == 0 ? 0xFF : random.Next(256));
            }

            try
            {
                var reading = Read(scratch.Write("bad.parquet", bytes), Columns);
                Assert.Equal(60, reading.Rows.Count + reading.Problems.DistinctBy(problem => problem.Place).Count());
            }
            catch (BadDataException error)
            {
                Assert.Contains("bad.parquet", error.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 15, 149);
    }

    [Fact]
    public void Delta_encoded_dates_equal_their_CSV()
    {
        var path = Checkout.Shared("formats/parquet/delta_dates.parquet");
        var columns = string.Join(' ', Duck.Run($"DESCRIBE FROM '{path}'").Select(column => $"{column[0]}:{KindOf(column[1])}"));
        Assert.Equal(Read(Checkout.Shared("formats/parquet/delta_dates_expect.csv"), columns).Clean(), Read(path, columns).Clean());
    }

    [Fact]
    public void Files_of_other_writers_have_the_values_that_DuckDB_finds()
    {
        var files = Directory.GetFiles(Checkout.Shared("formats/parquet"), "*.parquet", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        Assert.All(files, path =>
        {
            // DuckDB does not read the old LZ4 codec. Apache publishes the same table in the new one.
            var twin = path.Contains("hadoop_lz4", StringComparison.Ordinal)
                ? Path.Combine(Path.GetDirectoryName(path)!, "lz4_raw_compressed.parquet")
                : path;
            var columns = Duck.Run($"DESCRIBE FROM '{twin}'").FindAll(column => !column[1].EndsWith(']') && column[1].Split(' ')[0] != "TIME");

            // Nor does it read split streams of every type, each of which has a plain twin.
            var selected = columns.Select(column =>
                AsText($"\"{column[0].Replace("_byte_stream_split", "_plain", StringComparison.Ordinal)}\"", column[1])
            );
            var expected = Duck.Run($"SELECT {string.Join(", ", selected)} FROM '{twin}'");
            using var table = Tables.Open(new("cohort", [path], new() { Missing = [] }), []);
            Assert.All(columns, (column, k) =>
            {
                var kind = Enum.Parse<ColumnKind>(KindOf(column[1]), ignoreCase: true);
                Assert.Equal(expected.Select(row => kind == ColumnKind.Number ? Number(row[k]) : row[k]), Values(table, new(column[0], kind, "")));
            });
        });
    }

    private static List<string> Values(Table table, ColumnRequest request)
    {
        using var scan = table.Scan([request]);
        using var reader = scan.NewReader();
        var values = new List<string>();
        for (var batch = new Batch([request]); reader.TryRead(batch);)
        {
            values.AddRange(Enumerable.Range(0, batch.Count).Select(row => batch.Bad[row] ? Refused : Reading.Show(batch, row)));
        }

        return values;
    }

    // Infinite numbers and dates outside the years 1 to 9999 are bad records.
    private static string AsText(string column, string type) =>
        KindOf(type) switch
        {
            "date" => $"CASE WHEN year({column}) NOT BETWEEN 1 AND 9999 THEN '{Refused}' ELSE {column}::DATE::VARCHAR END",
            "number" => $"CASE WHEN isinf({column}) THEN '{Refused}' ELSE {column}::VARCHAR END",
            _ => type == "BLOB" ? $"trim(decode({column}))" : $"trim({column}::VARCHAR)",
        };

    private static string Number(string text) =>
        !double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? text
        : double.IsNaN(number) ? ""
        : Wording.Number(number);

    // Whole numbers are read as ids, which keep every digit.
    private static string KindOf(string type) =>
        type.Split('(', ' ', '_')[0] switch
        {
            "DATE" or "TIMESTAMP" => "date",
            "FLOAT" or "DOUBLE" or "DECIMAL" => "number",
            _ => "id",
        };

    private static string Cohort(int rows, string id) =>
        $"""
            SELECT {id} AS id, ['M', 'F', NULL][1 + i * i % 7 % 3] AS sex, (i * 31 % 900)::SMALLINT AS code,
                DATE '1900-01-01' + (i * 7919 % 30011)::INTEGER AS born,
                CASE WHEN i % 11 > 2 THEN (DATE '1960-01-01' + (i % 20011)::INTEGER)::TIMESTAMP END AS "left",
                CASE WHEN i % 5 > 0 THEN i / 7 END AS dose, i % 3 = 0 AS dead
            FROM range({rows}) t(i)
            """;

    private static Reading Read(string path, string columns, int threads = 1) => Reading.Of(new("cohort", [path], new()), columns, threads);

    private string Write(string query) => Duck.Write(scratch.PathOf("a.parquet"), query);
}
