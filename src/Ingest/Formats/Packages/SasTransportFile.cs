using System.Globalization;

namespace AtRisk.Ingest;

/// <summary>A SAS transport file of version 5 or 8, after SAS's technical paper TS-140. Everything in it is padded to records of 80 bytes.</summary>
internal sealed class SasTransportFile(StoredFile stored, TableSource source) : RowsFile(stored, source, "a SAS transport file")
{
    private const int Record = 80;

    private long start;
    private long count;

    private static ReadOnlySpan<byte> MemberHeader => "HEADER RECORD*******MEMB"u8;

    public override RowSupply Rows(Stream stream)
    {
        stream.Position = start;
        return Successive(stream, count);
    }

    // IBM's form: a sign, a power of 16 and a fraction. A mark with no fraction is a missing value.
    public override double Number(StoredVariable variable, ReadOnlySpan<byte> bytes)
    {
        var fraction = Order.Number(bytes[1..]);
        return fraction == 0
            ? (bytes[0] is 0 or 0x80 ? 0 : (char)bytes[0] is '.' or '_' or (>= 'A' and <= 'Z') ? double.NaN : 0)
            : Math.ScaleB(bytes[0] >= 0x80 ? -fraction : fraction, (4 * ((bytes[0] & 0x7F) - 64)) - (8 * (bytes.Length - 1)));
    }

    protected override void Describe(FileCursor file)
    {
        file.Order = Order = new(IsBig: true);
        FileCursor.Require(file.Length % Record == 0, "it ends in the middle of a record");
        var isVersion8 = file.Bytes(Record).AsSpan(20).StartsWith("LIBV8"u8);
        var (from, to) = ChooseMember(file, isVersion8 ? 32 : 8);
        file.Position = from;
        var head = file.Fields(5, Record);
        var variables = Figure(head[4], 48, 10);
        Header.CheckWidth(Name, checked((int)variables));
        var entryBytes = (int)Figure(head[0], 74, 4);
        FileCursor.Require(entryBytes is 136 or 140, "its variables are not described");
        foreach (var entry in file.Fields((int)variables, entryBytes))
        {
            var name = isVersion8 && Text(entry.AsSpan(88, 32)) is { Length: > 0 } whole ? whole : Text(entry.AsSpan(8, 8));
            var storage = Order.Size(entry, 0, 2) == 1 ? Storage.Number : Storage.Text;
            var width = Order.Size(entry, 4, 2);
            Variables.Add(new(name, storage, RowBytes, width)
            {
                Time = SasNames.TimeOf(Text(entry.AsSpan(56, 8))),
                Bits = Math.Min(NumberText.DoubleBits, 8 * (width - 1)),
            });
            RowBytes = checked(RowBytes + Variables[^1].Width);
        }

        // Long labels may stand before the rows.
        file.Skip((Record - (file.Position % Record)) % Record);
        byte[] last;
        do
        {
            last = file.Bytes(Record);
        } while (!last.AsSpan().StartsWith("HEADER RECORD*******OBS"u8));

        start = file.Position;
        CountRows(file, to, isVersion8 && long.TryParse(last.AsSpan(48, 15), CultureInfo.InvariantCulture, out var stated) ? stated : 0);
    }

    private static long Figure(byte[] record, int at, int width) => long.Parse(record.AsSpan(at, width), CultureInfo.InvariantCulture);

    // Version 5 does not say how many rows it has: the blanks that fill the last record are none.
    private void CountRows(FileCursor file, long end, long stated)
    {
        FileCursor.Require(RowBytes > 0 && end >= start, "it has no variables");
        file.Position = Math.Max(start, end - Record + 1);
        var tail = file.Bytes(end - file.Position).AsSpan();
        var filled = end - start - (tail.Length - tail.TrimEnd((byte)' ').Length);
        var found = (filled + RowBytes - 1) / RowBytes;
        count = stated > 0 ? stated : found;
        FileCursor.Require(count <= (end - start) / RowBytes, "it ends too soon");
        FileCursor.Require(count >= found, "it has more rows than it says");
    }

    private (long From, long To) ChooseMember(FileCursor file, int nameBytes)
    {
        List<long> starts = [];
        using var stream = Stored.Open();
        var buffer = new byte[Record << 11];
        for (long at = 0, read; (read = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)) > 0; at += read)
        {
            for (var record = 0; record < read; record += Record)
            {
                if (buffer[record] == 'H' && buffer.AsSpan(record).StartsWith(MemberHeader))
                {
                    starts.Add(at + record);
                }
            }
        }

        FileCursor.Require(starts.Count > 0, "it holds no data set");
        var names = starts.ConvertAll(at =>
        {
            file.Position = at + (2 * Record) + 8;
            return Text(file.Bytes(nameBytes));
        });
        var chosen = Members.Choose(Name, names, Source);
        return (starts[chosen], chosen + 1 < starts.Count ? starts[chosen + 1] : file.Length);
    }
}
