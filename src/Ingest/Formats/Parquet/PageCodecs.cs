using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;

namespace AtRisk.Ingest;

/// <summary>Parquet's compression codecs.</summary>
internal static class PageCodecs
{
    /// <summary>Decompresses a page, which must fill <paramref name="target"/> exactly.</summary>
    public static void Decompress(CompressionCodec codec, ArraySegment<byte> source, Span<byte> target)
    {
        var written = target.IsEmpty
            ? 0
            : codec switch
            {
                CompressionCodec.SNAPPY => Snappy(source, target),
                CompressionCodec.GZIP => Gzip(source, target),
                CompressionCodec.BROTLI => Brotli(source, target),
                CompressionCodec.ZSTD => Zstandard(source, target),
                CompressionCodec.LZ4_RAW => Lz4(source, target),
                CompressionCodec.LZ4 => HadoopLz4(source, target) ? target.Length : Lz4(source, target),
                _ => throw new NotSupportedException($"{codec} compression"),
            };
        if (written != target.Length)
        {
            throw new InvalidDataException("a page does not decompress to its stated size");
        }
    }

    // Each codec has a method of its own, so that only the assemblies that a file needs are loaded.
    // Snappier allocates what the block's first number claims, so that is checked first.
    private static int Snappy(ReadOnlySpan<byte> source, Span<byte> target) =>
        new ByteCursor(source).Count() == target.Length ? Snappier.Snappy.Decompress(source, target) : -1;

    private static int Gzip(ArraySegment<byte> source, Span<byte> target)
    {
        using var stream = new GZipStream(new MemoryStream(source.Array!, source.Offset, source.Count), CompressionMode.Decompress);
        var written = stream.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);

        // Reading to the end checks the checksum.
        return stream.ReadByte() < 0 ? written : -1;
    }

    private static int Brotli(ReadOnlySpan<byte> source, Span<byte> target) =>
        BrotliDecoder.TryDecompress(source, target, out var written) ? written : -1;

    private static int Zstandard(ReadOnlySpan<byte> source, Span<byte> target)
    {
        using var decompressor = new ZstdSharp.Decompressor();
        try
        {
            return decompressor.Unwrap(source, target);
        }
        catch (ZstdSharp.ZstdException)
        {
            return -1;
        }
    }

    private static int Lz4(ReadOnlySpan<byte> source, Span<byte> target) => LZ4Codec.Decode(source, target);

    // Hadoop puts both sizes before each block. Other writers gave the same codec number to a bare block.
    private static bool HadoopLz4(ReadOnlySpan<byte> source, Span<byte> target)
    {
        while (source.Length >= 8)
        {
            var (plain, packed) = (BinaryPrimitives.ReadUInt32BigEndian(source), BinaryPrimitives.ReadUInt32BigEndian(source[4..]));
            if (plain > target.Length || packed > source.Length - 8 || Lz4(source.Slice(8, (int)packed), target[..(int)plain]) != plain)
            {
                return false;
            }

            source = source[(8 + (int)packed)..];
            target = target[(int)plain..];
        }

        return source.IsEmpty && target.IsEmpty;
    }
}
