using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.IO.Compression;

namespace AtRisk.Ingest;

/// <summary>Unpacks the zlib blocks of a .zsav file, which a trailer lists. The next few are unpacked on other threads meanwhile.</summary>
internal sealed class SpssBlocks : ReadOnlyStream
{
    private const int Entry = 24;

    // SPSS writes blocks of just under 4 MiB.
    private const int LargestBlock = 16 << 20;

    private readonly Stream file;
    private readonly ByteOrder order;
    private readonly long trailerEnd;
    private readonly Queue<Task<Block>> ahead = new();
    private long next;
    private Block? current;
    private int taken;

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
        int read;
        while ((read = current?.Read(buffer) ?? 0) == 0 && (ahead.Count > 0 || next < trailerEnd))
        {
            current = ahead.Count > 0 ? ahead.Dequeue().GetAwaiter().GetResult() : Load();
        }

        // Many passes look only at the first rows, and should not start on later blocks.
        taken += taken < 8 ? 1 : 0;
        while (taken == 8 && ahead.Count < 2 && next < trailerEnd)
        {
            ahead.Enqueue(Task.Run(Load().UnpackAll));
        }

        return read;
    }

    private Block Load()
    {
        file.Position = next;
        next += Entry;
        var entry = ReadEntry();
        var (size, packedSize) = (order.Size(entry, 16, 4), order.Size(entry, 20, 4));
        FileCursor.Require(Math.Max(size, packedSize) <= LargestBlock, "a block is too large");
        file.Position = Math.Min(order.Number(entry.AsSpan(8, 8)), file.Length);
        var packed = ArrayPool<byte>.Shared.Rent(packedSize);
        file.ReadExactly(packed, 0, packedSize);
        return new(packed, packedSize, size);
    }

    private byte[] ReadEntry()
    {
        var entry = new byte[Entry];
        file.ReadExactly(entry);
        return entry;
    }

    [SuppressMessage("Design", "CA1001", Justification = "The stream is closed once it is read, and holds only memory until then.")]
    private sealed class Block(byte[] packed, int packedSize, int size)
    {
        private readonly byte[] bytes = ArrayPool<byte>.Shared.Rent(size + 1);
        private readonly ZLibStream zlib = new(new MemoryStream(packed, 0, packedSize), CompressionMode.Decompress);
        private int unpacked;
        private int given;
        private bool isWhole;
        private bool isSpent;

        public Block UnpackAll()
        {
            Unpack(size + 1);
            return this;
        }

        public int Read(Span<byte> buffer)
        {
            Unpack(Math.Min(given + buffer.Length, size + 1));
            var count = Math.Min(buffer.Length, unpacked - given);
            bytes.AsSpan(given, count).CopyTo(buffer);
            given += count;
            if (count == 0 && !isSpent)
            {
                isSpent = true;
                ArrayPool<byte>.Shared.Return(bytes);
            }

            return count;
        }

        // Asking for a byte past the last verifies the checksum.
        private void Unpack(int upTo)
        {
            if (isWhole)
            {
                return;
            }

            unpacked += zlib.ReadAtLeast(bytes.AsSpan(unpacked..upTo), upTo - unpacked, throwOnEndOfStream: false);
            isWhole = unpacked < upTo || unpacked > size;
            if (isWhole)
            {
                zlib.Dispose();
                ArrayPool<byte>.Shared.Return(packed);
                FileCursor.Require(unpacked == size, "a block unpacks to the wrong length");
            }
        }
    }
}
