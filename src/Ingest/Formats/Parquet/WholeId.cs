using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace AtRisk.Ingest;

/// <summary>The key of an id that is stored as an integer, without writing its digits out one by one.</summary>
internal static class WholeId
{
    /// <summary>The first number with more digits than a key holds.</summary>
    public const ulong Limit = 1_000_000_000_000_000;

    private const ulong EightDigits = 100_000_000;
    private const ulong Zeros = 0x3030303030303030;

    /// <summary>The same as <see cref="IdKey.Of(string)"/> of the digits, for a number above 0 and below <see cref="Limit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IdKey Key(ulong number)
    {
        if (number < EightDigits)
        {
            var digits = Digits(number);
            var padding = BitOperations.LeadingZeroCount(digits) & 56;
            var text = (digits | Zeros) << padding;
            return new(((ulong)(8 - (padding >> 3)) << 56) | (text >> 8), text << 56);
        }

        var (high, low) = (Digits(number / EightDigits), Digits(number % EightDigits));
        var leading = BitOperations.LeadingZeroCount(high) >> 3;
        var all = (new UInt128(high | Zeros, low | Zeros) << (8 * leading)) >> 8;
        return new(((ulong)(16 - leading) << 56) | (ulong)(all >> 64), (ulong)all);
    }

    // Eight digits, one to a byte, the first highest. The number is halved three times, every part at once, dividing by multiplying.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Digits(ulong number)
    {
        var upper = (uint)number / 10_000;
        var fours = upper | ((number - (upper * 10_000UL)) << 32);
        var hundreds = ((fours * 10_486) >> 20) & 0x0000007F0000007F;
        var twos = hundreds | ((fours - (hundreds * 100)) << 16);
        var tens = ((twos * 103) >> 10) & 0x000F000F000F000F;
        return BinaryPrimitives.ReverseEndianness(tens | ((twos - (tens * 10)) << 8));
    }
}
