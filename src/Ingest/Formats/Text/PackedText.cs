using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>The text of a file as UTF-8 or Windows-1252, out of whatever archive and encoding it is in.</summary>
internal sealed class PackedText
{
    private readonly StoredFile stored;
    private readonly string? packing;
    private readonly string? member;

    // Null for UTF-8 and Windows-1252, which are split as they are and told apart value by value.
    private readonly Encoding? encoding;

    public PackedText(StoredFile stored, TableSource source)
    {
        this.stored = stored;
        packing = stored.Head(4) switch
        {
            [0x1F, 0x8B, ..] => "gzip",
            [0x28, 0xB5, 0x2F, 0xFD] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18] => "zstd",
            [(byte)'P', (byte)'K', 3, 4] => "zip",
            _ => null,
        };
        if (IsZip)
        {
            using var zip = Guard(() => new ZipArchive(stored.Open()));
            var names = Guard(() => zip.Entries.Where(HoldsData).Select(entry => entry.FullName).ToList());
            member = names[Members.Choose(stored.Name, names, source)];
        }

        var head = Head(64);
        ForeignFormats.Refuse(stored.Name, head);
        var stated = source.Options.Encoding is not { } name
            ? null
            : TextEncodings.Named(name) ?? throw new BadStudyException($"{source.Section}.encoding is {Wording.Quote(name)}.\n{TextEncodings.Help}");
        encoding = (TextEncodings.Detect(head) ?? stated) is { } known and not UTF8Encoding ? known : null;
    }

    /// <summary>What the text is recoded from; null when it is read as it is stored.</summary>
    public Encoding? Recoded => encoding;

    public bool IsPacked => packing is not null;

    /// <summary>A zip archive is not read from first byte to last, so <see cref="Open"/> leaves the bytes that it is given unread.</summary>
    public bool IsZip => packing == "zip";

    /// <summary>"gzipped utf-16 text".</summary>
    public string Description =>
        packing switch { "gzip" => "gzipped ", "zstd" => "zstd-compressed ", "zip" => $"{Wording.Quote(member!)}, zipped ", _ => "" }
        + $"{(encoding is null ? "" : encoding.WebName + " ")}text";

    /// <summary>Whether a zip file is a workbook or the like, or too damaged to tell.</summary>
    public static bool IsDocument(StoredFile stored)
    {
        try
        {
            using var zip = new ZipArchive(stored.Open());
            return zip.Entries.Any(entry =>
                entry.FullName is "content.xml" or "[Content_Types].xml" || entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)
            );
        }
        catch (InvalidDataException)
        {
            return !stored.Name.EndsWith(".zip", StringComparison.OrdinalIgnoreCase);
        }
    }

    /// <summary>The text, given the file's stored bytes.</summary>
    public Stream Open(Stream bytes)
    {
        bytes = packing switch
        {
            "gzip" => new WholeGzipStream(bytes, stored.Name),
            "zstd" => new Checked(this, new ZstdSharp.DecompressionStream(bytes, leaveOpen: false), null),
            "zip" => Guard(() => Unzip(bytes)),
            _ => bytes,
        };
        return encoding is null ? bytes : Encoding.CreateTranscodingStream(bytes, encoding, Encoding.UTF8);
    }

    public byte[] Head(int most)
    {
        using var text = Open(stored.Open());
        var bytes = new byte[most];
        return bytes[..text.ReadAtLeast(bytes, most, throwOnEndOfStream: false)];
    }

    private static bool HoldsData(ZipArchiveEntry entry) =>
        entry.Name is [not '.', ..] && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);

    private Checked Unzip(Stream unread)
    {
        unread.Dispose();
        var entry = new ZipArchive(stored.Open()).GetEntry(member!) ?? throw stored.Changed();
        return entry.IsEncrypted
            ? throw new BadDataException($"{stored.Name} is an encrypted zip archive.\nUnpack it, or pipe its text in with file = \"-\".")
            : new(this, entry.Open(), entry);
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw Damaged();
        }
    }

    private static bool IsDamage(Exception fault) =>
        fault is InvalidDataException or EndOfStreamException or ZstdSharp.ZstdException or ArgumentException or NotSupportedException;

    private BadDataException Damaged() =>
        new($"{stored.Name} is a {packing} file that is truncated or damaged, or packed in a way that AtRisk does not read.\nCopy or pack it again.");

    /// <summary>.NET does not check a zip entry against its checksum.</summary>
    private sealed class Checked(PackedText owner, Stream text, ZipArchiveEntry? entry) : ReadOnlyStream
    {
        private readonly Crc32 checksum = new();

        public override int Read(Span<byte> buffer)
        {
            try
            {
                var read = text.Read(buffer);
                checksum.Append(entry is null ? [] : buffer[..read]);
                return read > 0 || buffer.IsEmpty || entry is null || checksum.GetCurrentHashAsUInt32() == entry.Crc32 ? read : throw owner.Damaged();
            }
            catch (Exception fault) when (IsDamage(fault))
            {
                throw owner.Damaged();
            }
        }

        protected override void Dispose(bool disposing)
        {
            text.Dispose();
            entry?.Archive.Dispose();
            base.Dispose(disposing);
        }
    }
}
