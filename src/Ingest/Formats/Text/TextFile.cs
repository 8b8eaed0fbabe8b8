namespace AtRisk.Ingest;

/// <summary>Delimited text.</summary>
internal sealed class TextFile : TableFile
{
    private const int SampleSize = 1 << 16;

    // Compiling the tuned loops takes longer than reading this much without them.
    private const int SmallFile = 1 << 19;

    public TextFile(StoredFile stored, TableSource source, IReadOnlyCollection<string> wanted)
        : base(stored.Name)
    {
        (Stored, Section, ChunkSize) = (stored, source.Section, source.Options.ChunkSize ?? Chunk.UsualSize);
        Text = new(stored, source);
        IsLarge =
            source.Options.ChunkSize is not null
            || stored.Length > SmallFile / (Text.IsPacked ? 4 : 1)
            || source.Paths.Count > 1
            || source.Paths[0] != stored.Path;
        Layout = TextLayout.Detect(Sample(), source.Options.Delimiter, wanted)
            ?? throw new BadDataException($"{Name} is empty: it has no header.\nCheck {Section}.file, and that the export finished.");
        Header.CheckWidth(Name, Layout.Columns.Length);
        if (Layout.HasRowsAboveHeader)
        {
            throw Header.RowsAbove(Describe(Layout.HeaderLine));
        }
    }

    public StoredFile Stored { get; }

    public PackedText Text { get; }

    public string Section { get; }

    public int ChunkSize { get; }

    /// <summary>Whether the file, with the others of its table, may be worth the tuned loops.</summary>
    public bool IsLarge { get; }

    public TextLayout Layout { get; }

    public override IReadOnlyList<string> Columns => Layout.Columns;

    public override string RowWord => "line";

    public override char? Delimiter => (char)Layout.Delimiter;

    /// <summary>"gzipped utf-16 text, separated by tabs".</summary>
    public string Description =>
        $"{Text.Description}, separated by "
        + Delimiter switch
        {
            ',' => "commas",
            ';' => "semicolons",
            '\t' => "tabs",
            ' ' => "spaces",
            var other => $"\"{other}\"",
        };

    public override IEnumerable<string> Remarks()
    {
        using var text = new StreamReader(Text.Open(Stored.Open()));
        var (inNotes, hasNotes) = (false, Layout.IsWonder);
        for (var number = 1; (number < Layout.HeaderLine || hasNotes) && text.ReadLine() is { } line; number++)
        {
            var remark = line.Trim('"', ' ', '\t', (char)Layout.Delimiter);
            inNotes |= remark == "---";
            if ((number < Layout.HeaderLine || inNotes) && remark.Length > 0)
            {
                yield return remark;
            }
        }
    }

    public override bool StoresNumbers(int column) => false;

    public override FileScan Scan(int index, IReadOnlyList<int> columns) => new TextScan(this, index, columns);

    public BadDataException StrayQuote(long line) =>
        new(
            $"{Describe(line)}: a quote opens a field here and is not closed where it should be, so the rows below would be lost.\n"
                + "Close or remove the quote; inside a quoted field, write a quote twice. If this is the last row, the file may be cut short."
        );

    public BadDataException TooLong(long line) =>
        new(
            $"{Describe(line)}: the line is longer than {Wording.Number(Limits.RowBytes >> 20)} MiB.\nCheck that {Section}.file names a table with one row on each line."
        );

    /// <summary>The first whole lines, each ending in a line feed: enough for the header and some rows, however wide.</summary>
    private byte[] Sample()
    {
        for (var size = SampleSize; ; size *= 8)
        {
            var sample = Text.Head(size);
            if (sample.AsSpan(0, Math.Min(sample.Length, 512)).Contains((byte)0))
            {
                throw new BadDataException(
                    $"{Name} is not text, Parquet, a workbook or a SAS, Stata or SPSS file.\nSave it as one of those; if it is text, set {Section}.encoding."
                );
            }

            for (var at = 0; sample.AsSpan(at).IndexOf((byte)'\r') is >= 0 and var next && (at += next + 1) < sample.Length;)
            {
                sample[at - 1] = sample[at] == '\n' ? (byte)'\r' : (byte)'\n';
            }

            if (sample.Length < size)
            {
                return [.. sample, (byte)'\n'];
            }

            if (sample.AsSpan().Count((byte)'\n') >= 30 || size >= Limits.RowBytes)
            {
                return sample.AsSpan().LastIndexOf((byte)'\n') is >= 0 and var last ? sample[..(last + 1)] : throw TooLong(1);
            }
        }
    }
}
