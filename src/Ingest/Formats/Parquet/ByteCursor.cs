using System.Buffers.Binary;

namespace AtRisk.Ingest;

/// <summary>Reads Parquet's small integers and runs of bytes in turn. Throws <see cref="EndOfStreamException"/> past the end.</summary>
internal ref struct ByteCursor(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> bytes = bytes;

    public int Position { get; private set; }

    public readonly ReadOnlySpan<byte> Rest => bytes[Position..];

    public byte Byte() => Take(1)[0];

    public ReadOnlySpan<byte> Take(long length)
    {
        if ((ulong)length > (ulong)(bytes.Length - Position))
        {
            ThrowPastEnd();
        }

        var taken = bytes.Slice(Position, (int)length);
        Position += (int)length;
        return taken;
    }

    /// <summary>Bytes that follow their length in four bytes.</summary>
    public ReadOnlySpan<byte> Prefixed() => Take(BinaryPrimitives.ReadUInt32LittleEndian(Take(4)));

    /// <summary>A variable-length integer, seven bits to a byte.</summary>
    public ulong Unsigned()
    {
        var value = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = Byte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw new InvalidDataException("a number is too long");
    }

    /// <summary>A variable-length integer with its sign in the lowest bit.</summary>
    public long Signed()
    {
        var zigzag = Unsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    public int Count() => Unsigned() is <= int.MaxValue and var count ? (int)count : throw new InvalidDataException("a size is too large");

    private static void ThrowPastEnd() => throw new EndOfStreamException("data end too soon");
}
