using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AtRisk.Ingest;

/// <summary>
/// Finds the delimiters and line ends that stand outside quotes, 64 bytes at a time as the bits of a word
/// (Langdale and Lemire 2019). A block past the end of the text must be readable.
/// </summary>
internal static unsafe class Separators
{
    public const int Block = 64;

    /// <summary>
    /// The end of the last whole row, by counting quotes; 0 when there is none. Returns -1 if a quote stands anywhere but
    /// at the edge of a field or doubled inside one, since counting then proves nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int LastRowEnd(byte* text, int length, byte delimiter)
    {
        var end = 0;
        ulong inside = 0,
            afterEdge = 1,
            afterClose = 0;
        for (var at = 0; at < length; at += Block)
        {
            var live = Live(length - at);
            var quotes = Find(text + at, (byte)'"') & live;
            var lines = Find(text + at, (byte)'\n') & live;
            var edges = Find(text + at, delimiter) | lines | quotes;
            inside = Quoted(quotes, inside);
            var closes = quotes & ~inside;
            var badOpens = quotes & inside & ~((edges << 1) | afterEdge);
            var badCloses = ((closes << 1) | afterClose) & live & ~(edges | Find(text + at, (byte)'\r'));
            if ((badOpens | badCloses) != 0)
            {
                return -1;
            }

            (afterEdge, afterClose) = (edges >> 63, closes >> 63);
            lines &= ~inside;
            end = lines == 0 ? end : at + Block - BitOperations.LeadingZeroCount(lines);
        }

        return end;
    }

    /// <summary>Writes the position of each separator, and returns their number. The output needs room for a block more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int FindAll(byte* text, int length, byte delimiter, bool quoted, int* positions)
    {
        var next = positions;
        ulong inside = 0;
        for (var at = 0; at < length; at += Block)
        {
            var bits = (Find(text + at, delimiter) | Find(text + at, (byte)'\n')) & Live(length - at);
            if (quoted)
            {
                inside = Quoted(Find(text + at, (byte)'"'), inside);
                bits &= ~inside;
            }

            // Twelve are written whether or not there are so many: that is cheaper than a loop whose length cannot be guessed.
            var count = BitOperations.PopCount(bits);
            bits = WriteFour(next + 8, at, WriteFour(next + 4, at, WriteFour(next, at, bits)));
            for (var k = 12; k < count; k += 4)
            {
                bits = WriteFour(next + k, at, bits);
            }

            next += count;
        }

        return (int)(next - positions);
    }

    /// <summary>Turns each carriage return that no line feed follows into one. The last byte is only looked at.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MendLoneReturns(byte* text, int length)
    {
        for (var at = 0; at < length - 1; at += Block)
        {
            for (var lone = Find(text + at, (byte)'\r') & ~Find(text + at + 1, (byte)'\n') & Live(length - 1 - at); lone != 0; lone &= lone - 1)
            {
                text[at + BitOperations.TrailingZeroCount(lone)] = (byte)'\n';
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WriteFour(int* to, int at, ulong bits)
    {
        to[0] = at + BitOperations.TrailingZeroCount(bits);
        to[1] = at + BitOperations.TrailingZeroCount(bits &= bits - 1);
        to[2] = at + BitOperations.TrailingZeroCount(bits &= bits - 1);
        to[3] = at + BitOperations.TrailingZeroCount(bits &= bits - 1);
        return bits & (bits - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Live(int left) => left >= Block ? ulong.MaxValue : (1UL << left) - 1;

    /// <summary>The bytes from each opening quote up to its closing one, given the same for the block before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Quoted(ulong quotes, ulong before)
    {
        quotes ^= quotes << 1;
        quotes ^= quotes << 2;
        quotes ^= quotes << 4;
        quotes ^= quotes << 8;
        quotes ^= quotes << 16;
        quotes ^= quotes << 32;
        return quotes ^ (ulong)((long)before >> 63);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Find(byte* block, byte value)
    {
        if (Vector256.IsHardwareAccelerated)
        {
            var wanted = Vector256.Create(value);
            return Vector256.Equals(Vector256.Load(block), wanted).ExtractMostSignificantBits()
                | ((ulong)Vector256.Equals(Vector256.Load(block + 32), wanted).ExtractMostSignificantBits() << 32);
        }

        ulong bits = 0;
        for (var k = 0; k < Block; k += 16)
        {
            bits |=
                (
                    Vector128.IsHardwareAccelerated
                        ? Vector128.Equals(Vector128.Load(block + k), Vector128.Create(value)).ExtractMostSignificantBits()
                        : FindInWord(block + k, value) | (FindInWord(block + k + 8, value) << 8)
                ) << k;
        }

        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong FindInWord(byte* word, byte value)
    {
        const ulong Low = 0x7F7F7F7F7F7F7F7F;
        var differences = BinaryPrimitives.ReadUInt64LittleEndian(new(word, 8)) ^ (value * 0x0101010101010101UL);
        var equal = ~(((differences & Low) + Low) | differences | Low);

        // The product gathers the top bit of each byte into the top byte.
        return (equal * 0x0002040810204081) >> 56;
    }
}
