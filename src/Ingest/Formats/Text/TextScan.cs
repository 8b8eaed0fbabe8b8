using System.IO.Hashing;

namespace AtRisk.Ingest;

/// <summary>Lines that are not rows of the table.</summary>
internal enum Skipped
{
    Title,
    Empty,
    Header,
    Total,
    Note,
}

/// <summary>One pass over a text file, which takes its fingerprint on the way.</summary>
internal sealed class TextScan : FileScan
{
    // People often leave off the last line end; the programs that write long files seldom do.
    private const int LongestTyped = 10_000;

    private static readonly string[] SkippedNouns = ["title line", "empty row", "repeated header", "\"Total\" row", "note line"];

    private readonly TextFile file;
    private readonly int index;
    private readonly IReadOnlyList<int> columns;
    private readonly HashingStream stored;
    private readonly Stream text;
    private readonly ChunkCutter cutter;
    private readonly long[] skipped = new long[SkippedNouns.Length];
    private readonly Lock gate = new();
    private long firstSuspect = long.MaxValue;
    private bool started;

    public TextScan(TextFile file, int index, IReadOnlyList<int> columns)
    {
        (this.file, this.index, this.columns) = (file, index, columns);
        stored = new(file.Stored.Open());
        text = file.Text.Open(stored);
        cutter = new(file, text);
    }

    public override long BytesRead => stored.Count;

    public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders) => new ChunkReader(this, file, index, columns, decoders);

    public bool TryCut(Chunk chunk)
    {
        if (!started)
        {
            started = true;
            text.ReadAtLeast(new byte[file.Layout.Start], file.Layout.Start, throwOnEndOfStream: false);
        }

        if (cutter.TryCut(chunk))
        {
            return true;
        }

        // A table may have more files than a process may hold open.
        Dispose();
        return false;
    }

    public void Skip(Skipped kind) => Interlocked.Increment(ref skipped[(int)kind]);

    /// <summary>Notes a row whose quoted field seems to hold other rows.</summary>
    public void SuspectQuotes(long line)
    {
        lock (gate)
        {
            firstSuspect = Math.Min(firstSuspect, line);
        }
    }

    public override InputFile Finish(List<string> readings, List<string> warnings)
    {
        skipped[(int)Skipped.Title] = file.Layout.HeaderLine - 1;
        var left = new List<string>();
        for (var kind = 0; kind < skipped.Length; kind++)
        {
            if (skipped[kind] > 0)
            {
                left.Add(Wording.Count(skipped[kind], SkippedNouns[kind]));
            }
        }

        readings.Add(
            $"{file.Name}: {file.Description}, header on line {Wording.Number(file.Layout.HeaderLine)}"
                + (left.Count > 0 ? $"; skipped {Wording.List(left)}" : "")
                + (cutter.EndsAbruptly ? "; the last line has no line end" : "")
        );
        if (firstSuspect < long.MaxValue)
        {
            warnings.Add(
                $"{file.Describe(firstSuspect)}: a quoted field runs over lines that look like rows, and they were read as its text. Check that its quotes are not stray."
            );
        }

        if (cutter.EndsAbruptly && cutter.LastLine > LongestTyped && !file.Layout.IsWonder)
        {
            warnings.Add($"{file.Describe(cutter.LastLine)}: the last line has no line end. Check that the file was not cut short.");
        }

        return file.Text.IsZip ? file.Stored.Fingerprint()
            : stored.Count == file.Stored.Length ? InputFile.From(file.Stored.Path, stored.Count, stored.Hash)
            : throw file.Stored.Changed();
    }

    public override void Dispose()
    {
        text.Dispose();
        stored.Dispose();
    }

    private sealed class HashingStream(Stream inner) : ReadOnlyStream
    {
        public XxHash128 Hash { get; } = new();

        public long Count { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            var read = inner.Read(buffer);
            Hash.Append(buffer[..read]);
            Count += read;
            return read;
        }

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
