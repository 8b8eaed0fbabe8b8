using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace AtRisk.Ingest;

/// <summary>A place from which RLE data can be read: the offset of a run, and the number of its first value.</summary>
internal readonly record struct RunMark(int Offset, int First);

/// <summary>Parquet's encodings of integers in fewer bits.</summary>
internal static class PackedIntegers
{
    public const int MarkSpacing = 4096;

    /// <summary>RLE: runs of one value, and runs of bit-packed values. Null flags and dictionary indexes are stored so.</summary>
    /// <param name="source">The runs.</param>
    /// <param name="width">The bits of a value.</param>
    /// <param name="values">Filled with values.</param>
    /// <param name="skip">How many values to pass over first.</param>
    public static void Hybrid(ReadOnlySpan<byte> source, int width, Span<int> values, long skip = 0)
    {
        var cursor = new ByteCursor(source);
        while (!values.IsEmpty)
        {
            var length = NextRun(ref cursor, width, out var packed, out var repeated);
            var run = values[..(int)Math.Clamp(length - skip, 0, values.Length)];
            if (repeated is { } value)
            {
                run.Fill(value);
            }
            else if (!run.IsEmpty)
            {
                Unpack(packed, width, run, skip);
            }

            skip = Math.Max(0, skip - length);
            values = values[run.Length..];
        }
    }

    /// <summary>For every multiple of <see cref="MarkSpacing"/> values of RLE data, the run that holds it.</summary>
    public static RunMark[] Marks(ReadOnlySpan<byte> source, int width, int count)
    {
        var marks = new RunMark[((count - 1) / MarkSpacing) + 1];
        var cursor = new ByteCursor(source);
        var (mark, end) = (default(RunMark), 0L);
        for (var k = 0; k < marks.Length; k++)
        {
            while (end <= (long)k * MarkSpacing)
            {
                mark = new(cursor.Position, (int)end);
                end += NextRun(ref cursor, width, out _, out _);
            }

            marks[k] = mark;
        }

        return marks;
    }

    /// <summary>Whether RLE data begin with at least so many of one value, as the null flags of a page without nulls do.</summary>
    public static bool StartsWithRun(ReadOnlySpan<byte> source, int width, int value, int count)
    {
        var cursor = new ByteCursor(source);
        return NextRun(ref cursor, width, out _, out var repeated) >= count && repeated == value;
    }

    /// <summary>DELTA_BINARY_PACKED: a first value, then blocks of bit-packed differences. Sums wrap around, as the writers' did.</summary>
    public static void Delta<T>(ref ByteCursor cursor, Span<T> values)
        where T : struct, IBinaryInteger<T>
    {
        var (blockSize, miniblocks, total) = (cursor.Count(), cursor.Count(), cursor.Count());
        var last = T.CreateTruncating(cursor.Signed());
        if (miniblocks == 0 || blockSize == 0 || blockSize % (8L * miniblocks) != 0 || total != values.Length)
        {
            throw new InvalidDataException("a block of differences has the wrong size");
        }

        if (total > 0)
        {
            values[0] = last;
        }

        var size = blockSize / miniblocks;
        for (var done = 1; done < total;)
        {
            var least = T.CreateTruncating(cursor.Signed());
            var widths = cursor.Take(miniblocks);
            for (var k = 0; k < miniblocks && done < total; k++)
            {
                var run = values.Slice(done, Math.Min(size, total - done));
                Unpack(cursor.Rest, widths[k], run);

                // Some writers leave out the padding of the last miniblock.
                cursor.Take(Math.Min((long)size / 8 * widths[k], cursor.Rest.Length));
                foreach (ref var value in run)
                {
                    value = last += least + value;
                }

                done += run.Length;
            }
        }
    }

    /// <summary>Values of so many bits each, lowest bit first, after the first <paramref name="skip"/> of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack<T>(ReadOnlySpan<byte> source, int width, Span<T> values, long skip = 0)
        where T : struct, IBinaryInteger<T>
    {
        if (width > 64 || (skip + values.Length) * width > source.Length * 8L)
        {
            throw new InvalidDataException("packed values overrun their page");
        }

        var mask = width == 64 ? ulong.MaxValue : (1UL << width) - 1;
        var (k, bit) = (0, skip * width);
        if (typeof(T) == typeof(int) && Avx2.IsSupported && width <= 25 && bit % 8 == 0)
        {
            k = UnpackByEights(source[(int)(bit / 8)..], width, MemoryMarshal.Cast<T, int>(values));
            bit += (long)k * width;
        }

        // One load holds any value of up to 57 bits, while eight bytes are left.
        for (var safe = width <= 57 ? (source.Length - 8) * 8L : -1; k < values.Length && bit <= safe; k++, bit += width)
        {
            values[k] = T.CreateTruncating((BinaryPrimitives.ReadUInt64LittleEndian(source.Slice((int)(bit >> 3), 8)) >> (int)(bit & 7)) & mask);
        }

        for (; k < values.Length; k++, bit += width)
        {
            var value = 0UL;
            for (var got = 0; got < width; got += 8 - (int)((bit + got) & 7))
            {
                value |= (ulong)(source[(int)((bit + got) >> 3)] >> (int)((bit + got) & 7)) << got;
            }

            values[k] = T.CreateTruncating(value & mask);
        }
    }

    // Eight values fill a whole number of bytes, so every eight lie alike: a shuffle brings each one's four bytes to its lane. Returns how many were done.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int UnpackByEights(ReadOnlySpan<byte> source, int width, Span<int> values)
    {
        // Each half of the vector is loaded from the byte in which its first value starts.
        var half = 4 * width / 8;
        var bits = (Vector256<uint>.Indices * (uint)width) - Vector256.Create(Vector128<uint>.Zero, Vector128.Create(8u * (uint)half));
        var bytes = (((bits >> 3) * 0x01010101) + Vector256.Create(0x03020100u)).AsByte();
        var (shifts, mask) = (bits & Vector256.Create(7u), Vector256.Create((1u << width) - 1));
        var k = 0;
        for (var at = 0; k + 8 <= values.Length && at + half + 16 <= source.Length; k += 8, at += width)
        {
            var loaded = Vector256.Create(Vector128.Create(source.Slice(at, 16)), Vector128.Create(source.Slice(at + half, 16)));
            (Avx2.ShiftRightLogicalVariable(Avx2.Shuffle(loaded, bytes).AsUInt32(), shifts) & mask).AsInt32().CopyTo(values.Slice(k, 8));
        }

        return k;
    }

    // Returns the run's length. A packed run's bytes are given with all that follows them, which lets its last values be loaded whole.
    private static long NextRun(scoped ref ByteCursor cursor, int width, out ReadOnlySpan<byte> packed, out int? repeated)
    {
        var header = width <= 32 ? cursor.Count() : throw new InvalidDataException("a bit width is too large");
        packed = cursor.Rest;
        if ((header & 1) == 1)
        {
            // Some writers leave out the padding of the last run.
            cursor.Take(Math.Min((long)(header >> 1) * width, packed.Length));
            repeated = null;
            return (header >> 1) * 8L;
        }

        var bytes = cursor.Take((width + 7) / 8);
        repeated = 0;
        for (var k = 0; k < bytes.Length; k++)
        {
            repeated |= bytes[k] << (8 * k);
        }

        return header >> 1;
    }
}
