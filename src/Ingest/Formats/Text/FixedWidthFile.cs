using System.Text;
using System.Text.Unicode;

namespace AtRisk.Ingest;

/// <summary>Text whose columns stand at the positions that the study gives.</summary>
internal sealed class FixedWidthFile : TableFile
{
    private const string FoldRemedy = "Give each record a line end, such as with: fold -b -w LENGTH FILE | awk 1";

    private readonly StoredFile stored;
    private readonly PackedText text;
    private readonly IReadOnlyList<FixedColumn> widths;

    // The length of the first plain lines, if they all have one. It shows whether positions count bytes or characters.
    private readonly int? usualLength;

    // The last position that is read, and the length of most lines. A line of several times that has lost a line end.
    private readonly int end;
    private readonly int recordLength;

    public FixedWidthFile(StoredFile stored, TableSource source)
        : base(stored.Name)
    {
        (this.stored, text, widths) = (stored, new(stored, source), source.Widths);
        Columns = [.. widths.Select(column => column.Name)];
        end = widths.Max(column => column.Last);
        var lines = Encoding.Latin1.GetString(text.Head(1 << 16)).Split('\n', '\r').SkipLast(1).Where(line => line.Length > 0).ToList();
        var plainLengths = lines.Where(line => Ascii.IsValid(line)).Select(line => line.Length).Distinct();
        usualLength = plainLengths.ToList() is [var only] ? only : null;
        var commonest = lines.CountBy(line => line.Length).OrderByDescending(length => length.Value).FirstOrDefault();
        recordLength = commonest.Key >= end && 2 * commonest.Value > lines.Count ? commonest.Key : int.MaxValue;
    }

    public override IReadOnlyList<string> Columns { get; }

    public override string RowWord => "line";

    public override bool StoresNumbers(int column) => false;

    public override FileScan Scan(int index, IReadOnlyList<int> columns) => new LineScan(this, index, [.. columns.Select(k => widths[k])]);

    private (LinePositions Positions, bool IsCertain) PositionsOf(ReadOnlySpan<byte> line) => LinePositions.Of(line, text.Recoded, usualLength);

    private bool IsRow(ReadOnlySpan<byte> line, long number)
    {
        var isHeader = number == 1;
        for (var k = 0; isHeader && k < widths.Count; k++)
        {
            isHeader = Header.Same(TextEncodings.Letters(PositionsOf(line).Positions.Field(line, widths[k])), widths[k].Name);
        }

        return !isHeader && line.ContainsAnyExcept((byte)' ', (byte)0x1A);
    }

    private sealed class LineScan(FixedWidthFile file, int index, FixedColumn[] columns) : FileScan
    {
        private readonly Stream stream = file.text.Open(file.stored.Open());
        private byte[] carried = [];
        private long lines;
        private long uneven;
        private long inBytes;
        private long inCharacters;
        private long doubled;
        private int firstLength;
        private bool ended;

        public override long BytesRead => ended ? file.stored.Length : 0;

        public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders) => new Reader(this, index, columns, decoders);

        public override InputFile Finish(List<string> readings, List<string> warnings)
        {
            readings.Add($"{file.Name}: {file.text.Description} in fixed widths");
            if (uneven > 0)
            {
                var (counted, other) = file.text.Recoded is null ? ("characters", "bytes") : ("bytes", "characters");
                warnings.Add(
                    $"{file.Name}: {Wording.Count(uneven, "line")} with letters beyond ASCII had positions counted in {counted}. "
                        + $"If the layout counts {other}, their later columns are misread."
                );
            }

            if (inBytes > 0 && inCharacters > 0)
            {
                warnings.Add(
                    $"{file.Name}: by their lengths, {Wording.Count(inBytes, "line")} had positions counted in bytes "
                        + $"and {Wording.Fixed(inCharacters)} in characters. "
                        + "If blanks were trimmed from the ends of lines, some are misread: export the file with every line at its full length."
                );
            }

            if (lines == 1 && firstLength >= 2 * file.end)
            {
                warnings.Add($"{file.Name} has one line, long enough for several records, and only one was read from it. {FoldRemedy}");
            }
            else if (doubled > 0)
            {
                warnings.Add($"{file.Describe(doubled)}: the line is as long as several, and only one record was read from it. Check its line ends.");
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
                if (size < 0 && lines == 0 && line.Length >= 2 * file.end)
                {
                    throw new BadDataException($"{file.Name} has no line end, and is long enough for several records.\n{FoldRemedy}");
                }

                if (file.IsRow(line, ++lines))
                {
                    block.Rows.Add(
                        (at, size >= 0 || !(line.Length < file.usualLength) ? line.Length : throw Fault("the file ends in the middle of a row"))
                    );
                    numbers.Add(lines);
                    firstLength = lines == 1 ? line.Length : firstLength;
                    doubled = doubled == 0 && line.Length > file.recordLength && line.Length % file.recordLength == 0 ? lines : doubled;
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

        private LinePositions Counted(ReadOnlySpan<byte> line)
        {
            var (positions, isCertain) = file.PositionsOf(line);
            if (!isCertain)
            {
                Interlocked.Increment(ref uneven);
            }
            else if (Utf8.IsValid(line))
            {
                Interlocked.Increment(ref positions.CountsBytes ? ref inBytes : ref inCharacters);
            }

            return positions;
        }

        private BadDataException Fault(string reason) =>
            new($"{file.Describe(lines)}: {reason}.\nCopy or export the file again, with one row on each line.");

        private sealed class Reader(LineScan scan, int index, FixedColumn[] columns, IReadOnlyList<ColumnDecoder> decoders)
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
                    var positions = Ascii.IsValid(line) ? default : scan.Counted(line);
                    for (var k = 0; k < columns.Length; k++)
                    {
                        decoders[k].Text(row, positions.Field(line, columns[k]));
                    }
                }
            }

            public override void Dispose() { }
        }
    }
}
