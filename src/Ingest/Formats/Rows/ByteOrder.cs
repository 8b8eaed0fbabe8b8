using System.Buffers.Binary;

namespace AtRisk.Ingest;

/// <summary>Reads a file's numbers in its own order of bytes.</summary>
internal readonly record struct ByteOrder(bool IsBig)
{
    /// <summary>An unsigned number of up to eight bytes.</summary>
    public long Number(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length == 8)
        {
            return IsBig ? BinaryPrimitives.ReadInt64BigEndian(bytes) : BinaryPrimitives.ReadInt64LittleEndian(bytes);
        }

        var value = 0L;
        for (var k = 0; k < bytes.Length; k++)
        {
            value = (value << 8) | bytes[IsBig ? k : bytes.Length - 1 - k];
        }

        return value;
    }

    /// <summary>A size or an offset.</summary>
    public int Size(ReadOnlySpan<byte> bytes, int at, int width) => checked((int)(uint)Number(bytes.Slice(at, width)));

    /// <summary>A double, which may have lost its lowest bytes.</summary>
    public double Real(ReadOnlySpan<byte> bytes) => BitConverter.Int64BitsToDouble(Number(bytes) << (64 - (8 * bytes.Length)));
}
