using System.Text;

namespace AtRisk.Ingest;

/// <summary>How a text file is laid out, as its first lines show.</summary>
internal sealed class TextLayout
{
    private const int RowsCompared = 20;

    public required byte Delimiter { get; init; }

    public required string[] Columns { get; init; }

    /// <summary>The header's line.</summary>
    public required long HeaderLine { get; init; }

    /// <summary>The line after the header.</summary>
    public required long FirstLine { get; init; }

    /// <summary>The bytes up to that line.</summary>
    public required int Start { get; init; }

    /// <summary>The most fields that a row may have: more than there are columns when each row ends in a spare delimiter.</summary>
    public required int MostFields { get; init; }

    /// <summary>The fewest: unnamed columns at the end may be left off.</summary>
    public int LeastFields => Array.FindLastIndex(Columns, name => name.Length > 0) + 1;

    /// <summary>Bytes that a repeated header must hold and the first rows do not; empty when there are none.</summary>
    public required byte[] HeaderSign { get; init; }

    public required bool HasRowsAboveHeader { get; init; }

    /// <summary>Whether this is an export of CDC WONDER, with totals among its rows and notes below them.</summary>
    public bool IsWonder => Columns is ["Notes", _, ..] && Columns.Any(name => Columns.Contains(name + " Code"));

    public static bool CanDelimit(char mark) => mark is '\t' or (>= ' ' and <= '~' and not '"') && !char.IsAsciiLetterOrDigit(mark);

    /// <summary>Reads the layout from whole lines that end in line feeds. Null when they are all empty.</summary>
    public static TextLayout? Detect(byte[] sample, char? stated, IReadOnlyCollection<string> wanted)
    {
        var start = sample.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
        var first = sample.AsSpan(start, Math.Max(0, sample.AsSpan(start).IndexOf((byte)'\n')));
        if (
            first.TrimStart((byte)'"') is [_, _, _, (byte)'=', var named, ..] line
            && CanDelimit((char)named)
            && Ascii.EqualsIgnoreCase(line[..3], "sep"u8)
        )
        {
            stated ??= (char)named;
            start += first.Length + 1;
        }

        Candidate? best = null;
        foreach (var delimiter in stated is { } given ? given.ToString() : ",;\t| ")
        {
            if (best is null || sample.AsSpan().Contains((byte)delimiter))
            {
                var candidate = new Candidate(sample, start, (byte)delimiter, wanted);
                best = best is null || candidate.Beats(best) ? candidate : best;
            }
        }

        return best!.ToLayout();
    }

    /// <summary>The first rows as one delimiter would split them.</summary>
    private sealed class Candidate
    {
        private readonly byte[] sample;
        private readonly byte delimiter;
        private readonly List<string[]> rows = [];
        private readonly List<(int Start, int End)> spans = [];
        private readonly int header;
        private readonly int matches;
        private readonly List<string[]> below;

        public Candidate(byte[] sample, int at, byte delimiter, IReadOnlyCollection<string> wanted)
        {
            (this.sample, this.delimiter) = (sample, delimiter);
            var scanner = new RowScanner(delimiter);
            var names = wanted.Select(Header.Tidy).ToHashSet(StringComparer.OrdinalIgnoreCase);
            for (var most = Limits.TitleRows + RowsCompared; at < sample.Length && rows.Count < most;)
            {
                var next = scanner.Scan(sample, at);
                var broken = next < 0 || scanner.BadlyClosed;

                // A title may have a quote that never closes.
                next = broken ? at + sample.AsSpan(at).IndexOf((byte)'\n') + 1 : next;
                rows.Add(broken ? [] : scanner.Names(sample));
                spans.Add((at, next));
                at = next;
                if (names.Count > 0 && names.IsSubsetOf(rows[^1]))
                {
                    most = Math.Min(most, rows.Count + RowsCompared);
                }
            }

            (header, matches) = Header.Find(rows[..Math.Min(rows.Count, Limits.TitleRows + 1)], wanted);
            below = [.. rows.Skip(header + 1).Where(row => Header.Filled(row) > 0).Take(RowsCompared)];
        }

        private int Width => header < 0 ? 0 : rows[header].Length;

        /// <summary>Whether there are several columns, and most rows have about as many fields as the header.</summary>
        private bool IsTable => Width > 1 && below.Count(row => Math.Abs(row.Length - Width) <= 1 && row.Length > 1) * 2 >= below.Count;

        // Spaces also part the words of titles and values, so they are the last resort.
        public bool Beats(Candidate other) =>
            delimiter == RowScanner.Spaces
                ? IsTable && (matches > other.matches || (!other.IsTable && other.matches == 0))
                : (matches, IsTable, -header, Width).CompareTo((other.matches, other.IsTable, -other.header, other.Width)) > 0 && header >= 0;

        public TextLayout? ToLayout()
        {
            if (header < 0)
            {
                return null;
            }

            var (columns, (start, end)) = (rows[header], spans[header]);
            var most = columns.Length;
            if (below.Count > 0 && below.TrueForAll(row => row.Length == columns.Length + 1))
            {
                if (below.TrueForAll(row => row[^1].Length == 0) && !HasRowNames())
                {
                    most++;
                }
                else if (HasRowNames())
                {
                    (columns, most) = (["", .. columns], most + 1);
                }
            }

            return new()
            {
                Delimiter = delimiter,
                Columns = columns,
                HeaderLine = sample.AsSpan(0, start).Count((byte)'\n') + 1,
                FirstLine = sample.AsSpan(0, end).Count((byte)'\n') + 1,
                Start = end,
                MostFields = most,
                HeaderSign = Sign(start, end),
                HasRowsAboveHeader = Header.HasRowsAbove(rows, header),
            };
        }

        private byte[] Sign(int start, int end)
        {
            var scanner = new RowScanner(delimiter);
            scanner.Scan(sample, start);
            var rest = sample.AsSpan(end, Math.Min(sample.Length - end, 4096));
            ReadOnlySpan<byte> longest = [];
            for (var k = 0; k < scanner.Fields; k++)
            {
                var name = scanner.Field(sample, k).Trim(" \t\r\""u8);
                longest = name.Length > longest.Length && rest.IndexOf(name) < 0 ? name : longest;
            }

            return longest.ToArray();
        }

        /// <summary>R's write.table starts each row with its number in quotes, and gives that column no name.</summary>
        private bool HasRowNames() =>
            sample[spans[header].Start] == '"'
            && sample[spans[header].End] == '"'
            && below.TrueForAll(row => row[0].Length > 0 && row[0].All(char.IsAsciiDigit))
            && sample.AsSpan(spans[header].Start..spans[header].End).Count((byte)'"') == 2 * Width
            && sample.AsSpan(spans[header + 1].Start..spans[header + 1].End).TrimEnd("\r\n"u8)[^1] != delimiter;
    }
}
