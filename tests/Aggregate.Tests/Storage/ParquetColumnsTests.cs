using System.Globalization;
using AtRisk.Aggregate;

namespace AtRisk.Tests;

public sealed class ParquetColumnsTests
{
    // One, two and three bytes to a code, and more than one row group.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(13, 256)]
    [InlineData(1000, 257)]
    [InlineData(270_001, 70_000)]
    public async Task DuckDB_reads_every_type_with_its_gaps(int rows, int choices)
    {
        var all = Enumerable.Range(0, rows).ToArray();
        var codes = Array.ConvertAll(all, row => row * 7 % choices);
        T[] Gapped<T>(int count, Func<int, T> value, T none) => [.. Enumerable.Range(0, count).Select(k => k % 5 == 3 ? none : value(k))];
        var start = new DateTime(1969, 12, 25, 0, 0, 0, DateTimeKind.Unspecified);
        (FlatColumn Column, string Type, string Value, string Of)[] columns =
        [
            (
                new FlatColumn.Text("text", Gapped(choices, k => "é" + (k / 2).ToString(CultureInfo.InvariantCulture), null), codes),
                "VARCHAR",
                "'é' || (c // 2)",
                "c"
            ),
            (new FlatColumn.Text("empty", [null], new int[rows]), "VARCHAR", "null", "r"),
            (new FlatColumn.Numbers("coded", Gapped(choices, k => k / 4.0, double.NaN), codes), "DOUBLE", "c / 4", "c"),
            (new FlatColumn.Numbers("number", Gapped(rows, k => -k / 8.0, double.NaN)), "DOUBLE", "-r / 8", "r"),
            (new FlatColumn.Numbers("single", Gapped(rows, k => k / 2.0, double.NaN)) { AreSingle = true }, "FLOAT", "r / 2", "r"),
            (new FlatColumn.Counts("count", Gapped(rows, k => (long)k << 33, FlatColumn.Counts.None)), "BIGINT", "r << 33", "r"),
            (new FlatColumn.Times("day", Gapped<DateTime?>(rows, k => start.AddDays(k), null), false), "DATE", "date '1969-12-25' + r::int", "r"),
            (
                new FlatColumn.Times("time", Gapped<DateTime?>(rows, k => start.AddSeconds(k), null), true),
                "TIMESTAMP",
                "timestamp '1969-12-25' + to_seconds(r)",
                "r"
            ),
        ];
        using var scratch = new Scratch();
        var path = scratch.PathOf("rows.parquet");
        using (var stream = File.Create(path))
        {
            ParquetColumns.Write(stream, [.. columns.Select(one => one.Column)], [], CancellationToken.None);
        }

        var alike = columns.Select(one => $"\"{one.Column.Name}\" is not distinct from (case when {one.Of} % 5 <> 3 then {one.Value} end)");
        var numbered = $"select *, file_row_number as r, file_row_number * 7 % {choices} as c from read_parquet('{path}', file_row_number = true)";
        Assert.Equal(columns.Select(one => one.Type), Duck.Query($"describe from '{path}'").Select(row => row[1]));
        Assert.Equal([(long)rows, (long)rows], Duck.Query($"select count(*), count(*) filter ({string.Join(" and ", alike)}) from ({numbered})")[0]);

        // parquet.thrift and LogicalTypes.md ask for these, though DuckDB does without.
        await using var reader = await Parquet.ParquetReader.CreateAsync(path, cancellationToken: TestContext.Current.CancellationToken);
        Assert.Equal([0L], reader.Metadata!.RowGroups.SelectMany(group => group.Columns).Select(chunk => chunk.FileOffset).Distinct());
        Assert.Equal(["TIMESTAMP_MICROS"], Duck.Query($"select converted_type from parquet_schema('{path}') where name = 'time'")[0]);
    }
}
