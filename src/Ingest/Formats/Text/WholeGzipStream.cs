using System.IO.Compression;

namespace AtRisk.Ingest;

/// <summary>
/// Unpacks gzip, and fails if it is cut short. <see cref="GZipStream"/> takes a truncated file for a whole one unless a
/// switch is set for the entire process. So one more member is put after the file's own: its text comes out last only if they all ended properly.
/// </summary>
internal sealed class WholeGzipStream(Stream packed, string name) : ReadOnlyStream
{
    private readonly GZipStream gzip = new(new Sealed(packed), CompressionMode.Decompress);
    private readonly byte[] held = new byte[1 << 16];
    private int start;
    private int end;

    private static ReadOnlySpan<byte> Seal => "\0the last member\0"u8;

    public override int Read(Span<byte> buffer)
    {
        while (end - start <= Seal.Length)
        {
            held.AsSpan(start..end).CopyTo(held);
            (start, end) = (0, end - start);
            var read = Unpack(held.AsSpan(end));
            if (read == 0)
            {
                return held.AsSpan(0, end).SequenceEqual(Seal) ? 0 : throw Damaged();
            }

            end += read;
        }

        var count = Math.Min(buffer.Length, end - start - Seal.Length);
        held.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        packed.Dispose();
        base.Dispose(disposing);
    }

    private int Unpack(Span<byte> buffer)
    {
        try
        {
            return gzip.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    private BadDataException Damaged() => new($"{name} is a gzip file that is truncated or damaged.\nCopy or export it again.");

    private sealed class Sealed(Stream file) : ReadOnlyStream
    {
        private MemoryStream? member;

        public override int Read(Span<byte> buffer)
        {
            if (member is null)
            {
                if (file.Read(buffer) is > 0 and var read)
                {
                    return read;
                }

                member = new();
                using (var writer = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
                {
                    writer.Write(Seal);
                }

                member.Position = 0;
            }

            return member.Read(buffer);
        }

        protected override void Dispose(bool disposing)
        {
            member?.Dispose();
            base.Dispose(disposing);
        }
    }
}
