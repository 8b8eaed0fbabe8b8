using System.Text;

namespace AtRisk.Ingest;

/// <summary>
/// A value in Thrift's compact protocol, in which Parquet writes its footer and page headers, read where it lies. Nothing is
/// allocated by a size that the bytes claim, so a damaged file can only make it throw.
/// </summary>
internal sealed class Thrift
{
    private const int Deepest = 32;

    private readonly ReadOnlyMemory<byte> bytes;
    private readonly Wire wire;

    private Thrift(ReadOnlyMemory<byte> bytes, Wire wire) => (this.bytes, this.wire) = (bytes, wire);

    private enum Wire
    {
        Stop,
        True,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
        Uuid,
    }

    public static Thrift Absent { get; } = new(default, Wire.Stop);

    public bool IsPresent => wire != Wire.Stop;

    public bool IsTrue => wire == Wire.True;

    /// <summary>The bytes that the value takes.</summary>
    public int Length
    {
        get
        {
            var cursor = new ByteCursor(bytes.Span);
            Skip(ref cursor, wire, 0);
            return cursor.Position;
        }
    }

    public long Integer => wire is Wire.Int16 or Wire.Int32 or Wire.Int64 ? new ByteCursor(bytes.Span).Signed() : throw Lacks("a number");

    /// <summary>An integer that counts bytes or values.</summary>
    public int Count => Integer is >= 0 and <= int.MaxValue and var count ? (int)count : throw Lacks("a size");

    public string Text
    {
        get
        {
            var cursor = new ByteCursor(bytes.Span);
            return wire == Wire.Binary ? Encoding.UTF8.GetString(cursor.Take(cursor.Count())) : throw Lacks("a name");
        }
    }

    /// <summary>A field of a struct; not <see cref="IsPresent"/> when it, or the struct, is absent.</summary>
    public Thrift this[int id]
    {
        get
        {
            var cursor = new ByteCursor(bytes.Span);
            for (var current = 0L; wire == Wire.Struct && NextField(ref cursor, ref current) is not Wire.Stop and var field;)
            {
                if (current == id)
                {
                    return new(bytes[cursor.Position..], field);
                }

                Skip(ref cursor, field, 0);
            }

            return Absent;
        }
    }

    public static Thrift Struct(ReadOnlyMemory<byte> bytes) => new(bytes, Wire.Struct);

    public long IntegerOr(long fallback) => IsPresent ? Integer : fallback;

    public List<Thrift> Items()
    {
        var cursor = new ByteCursor(bytes.Span);
        var (count, element) = wire == Wire.List ? ListHeader(ref cursor) : throw Lacks("a list");
        var items = new List<Thrift>();
        while (items.Count < count)
        {
            items.Add(new(bytes[cursor.Position..], element));
            Skip(ref cursor, element, 0);
        }

        return items;
    }

    private static InvalidDataException Lacks(string what) => new($"its metadata lack {what}");

    private static Wire NextField(ref ByteCursor cursor, ref long id)
    {
        var header = cursor.Byte();
        if ((header & 15) != 0)
        {
            id = header >> 4 == 0 ? cursor.Signed() : id + (header >> 4);
        }

        return (Wire)(header & 15);
    }

    private static (int Count, Wire Element) ListHeader(ref ByteCursor cursor)
    {
        var header = cursor.Byte();
        return (header >> 4 == 15 ? cursor.Count() : header >> 4, Element(header & 15));
    }

    // A Boolean is part of a field's header, but takes a byte in a list or map.
    private static Wire Element(int wire) => (Wire)wire is Wire.True or Wire.False ? Wire.Byte : (Wire)wire;

    private static void Skip(ref ByteCursor cursor, Wire wire, int depth)
    {
        switch (depth < Deepest ? wire : Wire.Stop)
        {
            case Wire.True or Wire.False:
                break;
            case Wire.Int16 or Wire.Int32 or Wire.Int64:
                cursor.Unsigned();
                break;
            case Wire.Byte or Wire.Double or Wire.Uuid or Wire.Binary:
                cursor.Take(
                    wire switch
                    {
                        Wire.Byte => 1,
                        Wire.Double => 8,
                        Wire.Uuid => 16,
                        _ => cursor.Count(),
                    }
                );
                break;
            case Wire.List or Wire.Set:
                for (var (left, element) = ListHeader(ref cursor); left > 0; left--)
                {
                    Skip(ref cursor, element, depth + 1);
                }

                break;
            case Wire.Map:
                var pairs = cursor.Count();
                for (var types = pairs > 0 ? cursor.Byte() : 0; pairs > 0; pairs--)
                {
                    Skip(ref cursor, Element(types >> 4), depth + 1);
                    Skip(ref cursor, Element(types & 15), depth + 1);
                }

                break;
            case Wire.Struct:
                for (var id = 0L; NextField(ref cursor, ref id) is not Wire.Stop and var field;)
                {
                    Skip(ref cursor, field, depth + 1);
                }

                break;
            default:
                throw new InvalidDataException("its metadata cannot be decoded");
        }
    }
}
