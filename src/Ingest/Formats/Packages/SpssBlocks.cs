using System.IO.Compression;

namespace AtRisk.Ingest;

/// <summary>Unpacks the zlib blocks of a .zsav file, which a trailer lists.</summary>
internal sealed class SpssBlocks : ReadOnlyStream
{
    private const int Entry = 24;

    private readonly Stream file;
    private readonly ByteOrder order;
    private readonly long trailerEnd;
    private long next;
    private long left;
    private ZLibStream? block;

    public SpssBlocks(Stream file, ByteOrder order)
    {
        (this.file, this.order) = (file, order);
        var head = ReadEntry();
        var trailer = order.Number(head.AsSpan(8, 8));
        (next, trailerEnd) = (trailer + Entry, checked(trailer + order.Number(head.AsSpan(16, 8))));
        FileCursor.Require(trailer > 0 && next <= trailerEnd && trailerEnd <= file.Length, "it ends too soon");
    }

    public override int Read(Span<byte> buffer)
    {
        while (true)
        {
            // Reading a block past its last byte verifies its checksum.
            if (block?.Read(buffer) is > 0 and var read)
            {
                FileCursor.Require((left -= read) >= 0, "a block unpacks to the wrong length");
                return read;
            }

            block?.Dispose();
            block = null;
            FileCursor.Require(left == 0, "a block unpacks to the wrong length");
            if (next >= trailerEnd)
            {
                return 0;
            }

            file.Position = next;
            next += Entry;
            var entry = ReadEntry();
            (file.Position, left) = (Math.Min(order.Number(entry.AsSpan(8, 8)), file.Length), order.Size(entry, 16, 4));
            block = new(file, CompressionMode.Decompress, leaveOpen: true);
        }
    }

    protected override void Dispose(bool disposing)
    {
        block?.Dispose();
        base.Dispose(disposing);
    }

    private byte[] ReadEntry()
    {
        var entry = new byte[Entry];
        file.ReadExactly(entry);
        return entry;
    }
}
