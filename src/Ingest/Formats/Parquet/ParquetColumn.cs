using Parquet.Meta;
using Physical = Parquet.Meta.Type;

namespace AtRisk.Ingest;

/// <summary>What the stored values of a Parquet column stand for.</summary>
internal enum Meaning
{
    Text,
    Boolean,
    Integer,
    Unsigned,
    Decimal,
    Float,
    Date,
    Timestamp,
    Uuid,

    /// <summary>Lists, maps, times of day and intervals, which no study can use.</summary>
    Other,
}

/// <summary>A leaf of a Parquet schema.</summary>
/// <param name="Name">Its name; <c>outer.inner</c> for a field of a struct.</param>
/// <param name="Index">Its place among the chunks of a row group.</param>
/// <param name="Physical">How its values are stored.</param>
/// <param name="Width">The bytes of a decoded value; 0 when they vary.</param>
/// <param name="PresentLevel">The definition level of a value that is not null; 0 when there can be no nulls.</param>
internal sealed record ParquetColumn(string Name, int Index, Physical Physical, int Width, int PresentLevel)
{
    public const long SecondsPerDay = 86_400;

    public Meaning Meaning { get; private init; }

    /// <summary>The digits of a decimal after its point.</summary>
    public int Scale { get; private init; }

    /// <summary>The units of a timestamp in a second.</summary>
    public long UnitsPerSecond { get; private init; }

    /// <summary>Whether timestamps are instants, written in UTC, rather than readings of a local clock.</summary>
    public bool IsUtc { get; private init; }

    public bool HoldsNumbers => Meaning is Meaning.Integer or Meaning.Unsigned or Meaning.Decimal or Meaning.Float;

    /// <summary>The leaves of a footer's list of schema elements, which is a tree in depth-first order.</summary>
    public static List<ParquetColumn> Of(List<Thrift> schema)
    {
        var columns = new List<ParquetColumn>();
        var groups = new Stack<Group>();
        groups.Push(new(schema.Count > 0 ? schema[0][Field.Element.Children].IntegerOr(0) : 0, "", 0, false));
        foreach (var element in schema.Skip(1))
        {
            while (groups.Count > 0 && groups.Peek().Left <= 0)
            {
                groups.Pop();
            }

            var parent = groups.Count is > 0 and < 100 ? groups.Pop() : throw new InvalidDataException("its schema is not a tree");
            groups.Push(parent with { Left = parent.Left - 1 });
            var repetition = (FieldRepetitionType)element[Field.Element.Repetition].IntegerOr(0);
            var name = parent.Prefix + element[Field.Element.Name].Text.Trim();
            var level = parent.Level + (repetition == FieldRepetitionType.REQUIRED ? 0 : 1);
            var repeated = parent.Repeated || repetition == FieldRepetitionType.REPEATED;
            if (element[Field.Element.Children].IntegerOr(0) is > 0 and var children)
            {
                groups.Push(new(children, name + ".", level, repeated));
            }
            else if (element[Field.Element.Type].IsPresent)
            {
                var physical = (Physical)element[Field.Element.Type].Count;
                var column = new ParquetColumn(name, columns.Count, physical, WidthOf(physical, element), level);
                columns.Add(repeated ? column with { Meaning = Meaning.Other } : column.Annotated(element));
            }
        }

        return columns;
    }

    private static int WidthOf(Physical physical, Thrift element) =>
        physical switch
        {
            Physical.BOOLEAN or Physical.INT32 or Physical.FLOAT => 4,
            Physical.INT64 or Physical.DOUBLE => 8,
            Physical.INT96 => 12,
            Physical.BYTE_ARRAY => 0,
            Physical.FIXED_LEN_BYTE_ARRAY when element[Field.Element.Width].Count > 0 => element[Field.Element.Width].Count,
            _ => throw new InvalidDataException("a column has an unknown type"),
        };

    // Writers give a logical type (field 10), the converted type that it replaced (field 6), or both.
    private ParquetColumn Annotated(Thrift element)
    {
        var (logical, converted) = (element[Field.Element.LogicalType], (ConvertedType)element[Field.Element.ConvertedType].IntegerOr(-1));
        var (whole, bytes) = (Physical is Physical.INT32 or Physical.INT64, Physical is Physical.BYTE_ARRAY or Physical.FIXED_LEN_BYTE_ARRAY);
        var (decimalType, timestamp, integer) = (logical[Field.Logical.Decimal], logical[Field.Logical.Timestamp], logical[Field.Logical.Integer]);
        if ((whole || bytes) && (decimalType.IsPresent || converted == ConvertedType.DECIMAL))
        {
            var scale = decimalType[Field.Decimal.Scale].IntegerOr(element[Field.Element.Scale].IntegerOr(0));
            return scale is >= 0 and <= 100 ? this with { Meaning = Meaning.Decimal, Scale = (int)scale } : this with { Meaning = Meaning.Other };
        }

        if (Physical == Physical.INT64 && (timestamp.IsPresent || converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS))
        {
            var units =
                timestamp[Field.Timestamp.Unit][Field.Unit.Nanos].IsPresent ? 1_000_000_000
                : timestamp[Field.Timestamp.Unit][Field.Unit.Micros].IsPresent || converted == ConvertedType.TIMESTAMP_MICROS ? 1_000_000
                : 1_000;
            return this with
            {
                Meaning = Meaning.Timestamp,
                UnitsPerSecond = units,
                IsUtc = !timestamp.IsPresent || timestamp[Field.Timestamp.IsUtc].IsTrue,
            };
        }

        var meaning = Physical switch
        {
            _ when logical[Field.Logical.Time].IsPresent
                    || converted is ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS or ConvertedType.INTERVAL => Meaning.Other,
            Physical.BOOLEAN => Meaning.Boolean,
            Physical.INT96 => Meaning.Timestamp,
            Physical.FLOAT or Physical.DOUBLE => Meaning.Float,
            Physical.INT32 when logical[Field.Logical.Date].IsPresent || converted == ConvertedType.DATE => Meaning.Date,
            _ when whole
                    && (
                        (integer.IsPresent && !integer[Field.Integer.IsSigned].IsTrue) || converted is ConvertedType.UINT_32 or ConvertedType.UINT_64
                    ) => Meaning.Unsigned,
            _ when whole => Meaning.Integer,
            _ when Width == 16 && logical[Field.Logical.Uuid].IsPresent => Meaning.Uuid,
            _ when Width == 2 && logical[Field.Logical.Float16].IsPresent => Meaning.Float,
            _ => Meaning.Text,
        };
        return Physical == Physical.INT96
            ? this with
            {
                Meaning = meaning,
                UnitsPerSecond = 1_000_000_000,
                IsUtc = true,
            }
            : this with
            {
                Meaning = meaning,
            };
    }

    /// <summary>A node of the schema with so many children yet to come.</summary>
    private sealed record Group(long Left, string Prefix, int Level, bool Repeated);
}
