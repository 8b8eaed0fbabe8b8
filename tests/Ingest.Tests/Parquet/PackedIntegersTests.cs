namespace AtRisk.Ingest.Tests;

public sealed class PackedIntegersTests
{
    // The example of the Parquet format's page on encodings: 0 to 7 in three bits each.
    private static readonly byte[] ZeroToSeven = [0b10001000, 0b11000110, 0b11111010];

    [Fact]
    public void Dictionary_indexes_may_be_32_bits_wide()
    {
        var values = new int[3];
        PackedIntegers.Hybrid([2, 1, 1, 1, 0, 3, 7, 0, 0, 0, 0, 0, 1, 0], 32, values);

        Assert.Equal([0x010101, 7, 0x010000], values);
    }

    [Fact]
    public void Runs_can_be_entered_at_any_value()
    {
        // Five sixes, then one group of eight packed values.
        byte[] runs = [5 << 1, 6, (1 << 1) | 1, .. ZeroToSeven];
        int[] all = [6, 6, 6, 6, 6, 0, 1, 2, 3, 4, 5, 6, 7];
        for (var skip = 0; skip < all.Length; skip++)
        {
            var values = new int[all.Length - skip];
            PackedIntegers.Hybrid(runs, 3, values, skip);
            Assert.Equal(all[skip..], values);
        }
    }

    [Fact]
    public void Values_of_every_width_are_their_bits()
    {
        var bytes = new byte[1000];
        new Random(1).NextBytes(bytes);
        var bits = new System.Collections.BitArray(bytes);
        foreach (var (width, skip) in Enumerable.Range(0, 65).SelectMany(width => new[] { (width, 0), (width, 3), (width, 8) }))
        {
            var (narrow, wide) = (new int[100], new long[100]);
            var source = bytes.AsSpan(0, (((skip + 100) * width) + 7) / 8);
            PackedIntegers.Unpack<int>(source, width, narrow, skip);
            PackedIntegers.Unpack<long>(source, width, wide, skip);
            long[] expected =
            [
                .. Enumerable
                    .Range(skip, 100)
                    .Select(k => Enumerable.Range(0, width).Aggregate(0L, (value, bit) => value | (bits[(k * width) + bit] ? 1L << bit : 0))),
            ];
            Assert.Equal(expected, wide);
            Assert.Equal(expected.Select(value => (int)value), narrow);
        }
    }
}
