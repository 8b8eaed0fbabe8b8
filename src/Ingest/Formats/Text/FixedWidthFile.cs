using System.Text;
using System.Text.Unicode;

namespace AtRisk.Ingest;

/// <summary>Text whose columns stand at the positions that the study gives.</summary>
internal sealed class FixedWidthFile : TableFile
{
    private readonly StoredFile stored;
    private readonly PackedText text;
    private readonly IReadOnlyList<FixedColumn> widths;

    // The length of the first plain lines, if they all have one. It shows whether positions count bytes or characters.
    private readonly int? usualLength;

    public FixedWidthFile(StoredFile stored, TableSource source)
        : base(stored.Name)
    {
        (this.stored, text, widths) = (stored, new(stored, source), source.Widths);
        Columns = [.. widths.Select(column => column.Name)];
        var lines = Encoding.Latin1.GetString(text.Head(1 << 16)).Split('\n').SkipLast(1).Select(line => line.TrimEnd('\r'));
        usualLength = lines.Where(line => line.Length > 0 && Ascii.IsValid(line)).Select(line => line.Length).Distinct().ToList() is [var only]
            ? only
            : null;
    }

    public override IReadOnlyList<string> Columns { get; }

    public override string RowWord => "line";

    public override bool StoresNumbers(int column) => false;

    public override FileScan Scan(int index, IReadOnlyList<int> columns) => new LineScan(this, index, [.. columns.Select(k => widths[k])]);

    /// <summary>The part of a line that a column covers.</summary>
    private static ReadOnlySpan<byte> Field(ReadOnlySpan<byte> line, FixedColumn column, bool inCharacters)
    {
        var from = Advance(line, column.First - 1, inCharacters);
        return line.Slice(from, Advance(line[from..], column.Last - column.First + 1, inCharacters));
    }

    private static int Advance(ReadOnlySpan<byte> line, int count, bool inCharacters)
    {
        var at = inCharacters ? 0 : Math.Min(count, line.Length);
        for (; inCharacters && count > 0 && at < line.Length; count--)
        {
            Rune.DecodeFromUtf8(line[at..], out _, out var length);
            at += length;
        }

        return at;
    }

    private bool IsRow(ReadOnlySpan<byte> line, long number)
    {
        var isHeader = number == 1;
        for (var k = 0; isHeader && k < widths.Count; k++)
        {
            isHeader = Header.Same(Encoding.UTF8.GetString(Field(line, widths[k], inCharacters: false)).Trim(), widths[k].Name);
        }

        return !isHeader && line.ContainsAnyExcept((byte)' ', (byte)0x1A);
    }

    private sealed class LineScan(FixedWidthFile file, int index, FixedColumn[] columns) : FileScan
    {
        private readonly Stream stream = file.text.Open(file.stored.Open());
        private byte[] carried = [];
        private long lines;
        private long uneven;
        private bool ended;

        public override long BytesRead => ended ? file.stored.Length : 0;

        public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders) => new Reader(this, file, index, columns, decoders);

        public override InputFile Finish(List<string> readings, List<string> warnings)
        {
            readings.Add($"{file.Name}: {file.text.Description} in fixed widths");
            if (uneven > 0)
            {
                warnings.Add(
                    $"{file.Name}: {Wording.Count(uneven, "line")} with letters beyond ASCII had positions counted in characters. If the layout counts bytes, their later columns are misread."
                );
            }

            return file.stored.Fingerprint();
        }

        public override void Dispose() => stream.Dispose();

        private bool Fill(RowBlock block, List<long> numbers)
        {
            block.Rows.Clear();
            numbers.Clear();
            if (ended)
            {
                return false;
            }

            var room = block.Room(carried.Length + RowBlock.UsualBytes);
            carried.CopyTo(room);
            var length = carried.Length + stream.ReadAtLeast(room[carried.Length..], RowBlock.UsualBytes, throwOnEndOfStream: false);
            ended = length < room.Length;
            var at = lines == 0 && room[..length].StartsWith("\uFEFF"u8) ? 3 : 0;
            while (at < length && room[at..length].IndexOfAny((byte)'\n', (byte)'\r') is var size && (ended || (size >= 0 && at + size + 1 < length)))
            {
                var line = size < 0 ? room[at..length] : room.Slice(at, size);
                if (file.IsRow(line, ++lines))
                {
                    block.Rows.Add(
                        (at, size >= 0 || !(line.Length < file.usualLength) ? line.Length : throw Fault("the file ends in the middle of a row"))
                    );
                    numbers.Add(lines);
                }

                at += line.Length + (room[(at + line.Length)..length].StartsWith("\r\n"u8) ? 2 : 1);
            }

            carried = ended ? [] : room[at..length].ToArray();
            if (ended)
            {
                Dispose();
            }

            return carried.Length <= Limits.RowBytes ? true : throw Fault("the next line has no end");
        }

        private BadDataException Fault(string reason) =>
            new($"{file.Describe(lines)}: {reason}.\nCopy or export the file again, with one row on each line.");

        private sealed class Reader(LineScan scan, FixedWidthFile file, int index, FixedColumn[] columns, IReadOnlyList<ColumnDecoder> decoders)
            : BlockReader
        {
            private readonly RowBlock block = new();
            private readonly List<long> numbers = [];

            public override bool TryTake() => scan.Fill(block, numbers);

            public override void Decode(Batch batch)
            {
                batch.Start(numbers.Count, default);
                for (var row = 0; row < numbers.Count; row++)
                {
                    batch.Places[row] = new(index, numbers[row]);
                    var line = block[row];
                    var inCharacters = !Ascii.IsValid(line) && line.Length != file.usualLength && Utf8.IsValid(line);
                    if (inCharacters && Encoding.UTF8.GetCharCount(line) != file.usualLength)
                    {
                        Interlocked.Increment(ref scan.uneven);
                    }

                    for (var k = 0; k < columns.Length; k++)
                    {
                        decoders[k].Text(row, Field(line, columns[k], inCharacters));
                    }
                }
            }

            public override void Dispose() { }
        }
    }
}
