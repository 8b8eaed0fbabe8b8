using System.IO.Compression;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;

namespace AtRisk.Aggregate;

/// <summary>Writes columns as a Parquet file. The same columns give the same bytes.</summary>
internal sealed class ParquetColumns
{
    private const int RowsInGroup = 1 << 18;

    private readonly DataField[] fields;
    private readonly ParquetWriter writer;

    /// <summary>Starts a file with the names and types of these columns. It is whole only after <see cref="Close"/>.</summary>
    public ParquetColumns(Stream stream, IReadOnlyList<FlatColumn> columns, Dictionary<string, string> metadata)
    {
        fields = [.. columns.Select(FieldOf)];

        // The default, Snappy, gives other bytes on a processor with other instructions.
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Zstd, CompressionLevel = CompressionLevel.Fastest };
        writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), stream, options).GetAwaiter().GetResult();
        writer.CustomMetadata = metadata;
    }

    public static void Write(Stream stream, IReadOnlyList<FlatColumn> columns, Dictionary<string, string> metadata, CancellationToken cancellation)
    {
        var file = new ParquetColumns(stream, columns, metadata);
        file.Append(columns, cancellation);
        file.Close();
    }

    public void Append(IReadOnlyList<FlatColumn> columns, CancellationToken cancellation)
    {
        for (var first = 0; first < columns[0].Rows; first += RowsInGroup)
        {
            var rows = first..Math.Min(first + RowsInGroup, columns[0].Rows);
            using var group = writer.CreateRowGroup();
            for (var k = 0; k < fields.Length; k++)
            {
                cancellation.ThrowIfCancellationRequested();
                WriteColumn(group, fields[k], columns[k], rows).GetAwaiter().GetResult();
                if (columns[k] is FlatColumn.Text text && text.Values.Any(value => value?.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') == true))
                {
                    // The library orders text by UTF-16, where the format asks for UTF-8, and readers skip rows by these bounds.
                    Metadata(group).Columns[k].MetaData!.Statistics = null;
                }
            }
        }
    }

    public void Close() => writer.DisposeAsync().AsTask().GetAwaiter().GetResult();

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_owGroup")]
    private static extern ref Parquet.Meta.RowGroup Metadata(ParquetRowGroupWriter group);

    private static DataField FieldOf(FlatColumn column) =>
        column is FlatColumn.Times times ? TimeField(times) : PlainField(column);

    private static DateTimeDataField TimeField(FlatColumn.Times times) =>
        times.HaveTimeOfDay
            ? new(times.Name, DateTimeFormat.Timestamp, isAdjustedToUTC: false, DateTimeTimeUnit.Micros, isNullable: true)
            : new(times.Name, DateTimeFormat.Date, isNullable: true);

    private static DataField PlainField(FlatColumn column) =>
        new(
            column.Name,
            column switch
            {
                FlatColumn.Text => typeof(string),
                FlatColumn.Counts => typeof(long),
                FlatColumn.Numbers { AreSingle: true } => typeof(float),
                _ => typeof(double),
            },
            isNullable: true
        );

    private static Task WriteColumn(ParquetRowGroupWriter group, DataField field, FlatColumn column, Range rows) =>
        column switch
        {
            FlatColumn.Text text => WritePresent(group, field, Array.ConvertAll(text.Codes[rows], code => text.Values[code].AsMemory()), value =>
                value.Equals(default)
            ),
            FlatColumn.Counts counts => WritePresent(group, field, counts.Values[rows], value => value == FlatColumn.Counts.None),
            FlatColumn.Times times => WritePresent(
                group,
                field,
                Array.ConvertAll(times.Values[rows], time => time ?? DateTime.MaxValue),
                DateTime.MaxValue.Equals
            ),
            FlatColumn.Numbers { AreSingle: true } singles => WritePresent(
                group,
                field,
                Array.ConvertAll(singles.Values[rows], value => (float)value),
                float.IsNaN
            ),
            _ => WritePresent(group, field, ((FlatColumn.Numbers)column).Values[rows], double.IsNaN),
        };

    // Parquet stores only the values that are there, and a level for each row to say which those are.
    private static Task WritePresent<T>(ParquetRowGroupWriter group, DataField field, T[] values, Func<T, bool> isAbsent)
        where T : struct
    {
        var levels = new int[values.Length];
        var present = 0;
        for (var row = 0; row < values.Length; row++)
        {
            if (!isAbsent(values[row]))
            {
                levels[row] = 1;
                values[present++] = values[row];
            }
        }

        return group.WriteAllPartsAsync<T>(field, values.AsMemory(0, present), levels, null, CancellationToken.None);
    }
}
