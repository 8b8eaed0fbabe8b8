using System.Buffers;
using System.Runtime.InteropServices;
using Parquet.Meta;
using Physical = Parquet.Meta.Type;

namespace AtRisk.Ingest;

/// <summary>The values of a page or dictionary, without its nulls, decoded so that any one can be picked out. Its buffers are pooled.</summary>
internal sealed class StoredValues
{
    private const int MostBytes = 1 << 30;

    // Readable bytes on both sides of every value, which ShortText needs.
    private const int Margin = 16;

    private readonly int width;
    private byte[] bytes;
    private int start;

    // For values of varying length, where each starts, and then where the last ends.
    private int[]? offsets;

    // Plain values of varying length stay where they are, each after four bytes of length.
    private int prefix;

    /// <summary>Decodes values, taking over the buffer from <see cref="RentBytes"/> that holds them.</summary>
    public StoredValues(ParquetColumn column, Encoding encoding, ArraySegment<byte> source, int count)
    {
        (width, bytes, start, Count) = (column.Width, source.Array!, source.Offset, count);
        var cursor = new ByteCursor(source);
        switch (encoding, column.Physical)
        {
            case var _ when count == 0:
                break;
            case (Encoding.PLAIN, Physical.BOOLEAN):
                PackedIntegers.Unpack(source, 1, MemoryMarshal.Cast<byte, int>(NewBuffer(4L * count)));
                break;
            case (Encoding.RLE, Physical.BOOLEAN):
                PackedIntegers.Hybrid(cursor.Prefixed(), 1, MemoryMarshal.Cast<byte, int>(NewBuffer(4L * count)));
                break;
            case (Encoding.PLAIN, Physical.BYTE_ARRAY):
                FindPrefixed(ref cursor);
                break;
            case (Encoding.PLAIN, _):
                cursor.Take((long)count * width);
                break;
            case (Encoding.DELTA_BINARY_PACKED, Physical.INT32):
                PackedIntegers.Delta(ref cursor, MemoryMarshal.Cast<byte, int>(NewBuffer(4L * count)));
                break;
            case (Encoding.DELTA_BINARY_PACKED, Physical.INT64):
                PackedIntegers.Delta(ref cursor, MemoryMarshal.Cast<byte, long>(NewBuffer(8L * count)));
                break;
            case (Encoding.DELTA_LENGTH_BYTE_ARRAY, Physical.BYTE_ARRAY):
                FindByLengths(ref cursor);
                break;
            case (Encoding.DELTA_BYTE_ARRAY, Physical.BYTE_ARRAY or Physical.FIXED_LEN_BYTE_ARRAY):
                JoinToPrefixes(ref cursor);
                break;
            case (Encoding.BYTE_STREAM_SPLIT, not (Physical.BYTE_ARRAY or Physical.BOOLEAN)):
                Interleave(cursor.Take((long)count * width));
                break;
            default:
                throw new NotSupportedException($"the encoding {encoding} for {column.Physical}");
        }

        if (bytes != source.Array)
        {
            ArrayPool<byte>.Shared.Return(source.Array!);
        }
    }

    public int Count { get; }

    public ReadOnlySpan<byte> this[int index] =>
        offsets is null
            ? bytes.AsSpan(start + (index * width), width)
            : bytes.AsSpan(start + offsets[index] + prefix, offsets[index + 1] - offsets[index] - prefix);

    /// <summary>A pooled buffer, within the limit on a page's size.</summary>
    public static T[] Rent<T>(long length)
        where T : unmanaged =>
        length * System.Runtime.CompilerServices.Unsafe.SizeOf<T>() <= MostBytes
            ? ArrayPool<T>.Shared.Rent((int)length)
            : throw new NotSupportedException("a page of more than 1 GiB");

    /// <summary>Pooled room for a page's bytes.</summary>
    public static ArraySegment<byte> RentBytes(long length) => new(Rent<byte>(length + (2 * Margin)), Margin, (int)length);

    /// <summary>All the values, for a column of that fixed width.</summary>
    public ReadOnlySpan<T> As<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(bytes.AsSpan(start, Count * width));

    public void ReturnBuffers()
    {
        ArrayPool<byte>.Shared.Return(bytes);
        ArrayPool<int>.Shared.Return(offsets ?? []);
        (bytes, offsets) = ([], null);
    }

    private Span<byte> NewBuffer(long length)
    {
        var room = RentBytes(length);
        (bytes, start) = (room.Array!, room.Offset);
        return room;
    }

    private void FindPrefixed(ref ByteCursor cursor)
    {
        (offsets, prefix) = (Rent<int>(Count + 1L), 4);
        offsets[0] = 0;
        for (var k = 1; k <= Count; k++)
        {
            cursor.Prefixed();
            offsets[k] = cursor.Position;
        }
    }

    private void FindByLengths(ref ByteCursor cursor)
    {
        offsets = Rent<int>(Count + 1L);
        PackedIntegers.Delta(ref cursor, offsets.AsSpan(1, Count));
        offsets[0] = cursor.Position;
        for (var k = 1; k <= Count; k++)
        {
            cursor.Take(offsets[k]);
            offsets[k] = cursor.Position;
        }
    }

    // Each value is so many bytes of the one before, then a suffix of its own.
    private void JoinToPrefixes(ref ByteCursor cursor)
    {
        var shared = Rent<int>(Count);
        offsets = Rent<int>(Count + 1L);
        PackedIntegers.Delta(ref cursor, shared.AsSpan(0, Count));
        PackedIntegers.Delta(ref cursor, offsets.AsSpan(1, Count));
        var (total, before) = (0L, 0L);
        for (var k = 0; k < Count; k++)
        {
            var length = (long)shared[k] + offsets[k + 1];
            if (shared[k] < 0 || shared[k] > before || offsets[k + 1] < 0 || (width > 0 && length != width))
            {
                throw new InvalidDataException("a text has the wrong length");
            }

            (total, before) = (total + length, length);
        }

        var target = NewBuffer(total);
        offsets[0] = 0;
        for (var k = 0; k < Count; k++)
        {
            var suffix = cursor.Take(offsets[k + 1]);
            target.Slice(offsets[Math.Max(k - 1, 0)], shared[k]).CopyTo(target[offsets[k]..]);
            suffix.CopyTo(target[(offsets[k] + shared[k])..]);
            offsets[k + 1] = offsets[k] + shared[k] + suffix.Length;
        }

        ArrayPool<int>.Shared.Return(shared);
    }

    // The first bytes of all the values are stored together, then the second bytes, and so on.
    private void Interleave(ReadOnlySpan<byte> streams)
    {
        var target = NewBuffer(streams.Length);
        for (var position = 0; position < width; position++)
        {
            var stream = streams.Slice(position * Count, Count);
            for (var k = 0; k < stream.Length; k++)
            {
                target[(k * width) + position] = stream[k];
            }
        }
    }
}
