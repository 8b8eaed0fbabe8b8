using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AtRisk.Ingest;

/// <summary>Decodes a chunk row by row: one with empty rows, notes, line breaks in fields, odd quotes or the wrong number of fields.</summary>
internal sealed class UnevenRows(TextScan scan, TextFile file, int index, IReadOnlyList<int> columns)
{
    private readonly TextLayout layout = file.Layout;
    private readonly int leastFields = file.Layout.LeastFields;
    private readonly bool isWonder = file.Layout.IsWonder;
    private readonly RowScanner scanner = new(file.Layout.Delimiter);
    private readonly List<int> bounds = [];
    private readonly List<Place> places = [];
    private readonly List<(int Row, int Fields)> misfits = [];

    /// <summary>Whether a line holds only delimiters, blanks, empty quotes or the end-of-file mark of DOS.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsEmpty(ReadOnlySpan<byte> line, byte delimiter)
    {
        foreach (var letter in line)
        {
            if (letter != delimiter && letter is not ((byte)' ' or (byte)'"' or (byte)'\t' or (byte)'\r' or (byte)'\n' or 0x1A))
            {
                return false;
            }
        }

        return true;
    }

    public unsafe void Decode(Chunk chunk, byte* text, Batch batch, IReadOnlyList<ColumnDecoder> decoders)
    {
        Split(chunk, decoders.Count > 0 && decoders[0] is IdDecoder);
        batch.Start(places.Count, default);
        places.CopyTo(batch.Places);
        fixed (int* pairs = CollectionsMarshal.AsSpan(bounds))
        {
            for (var k = 0; k < decoders.Count; k++)
            {
                var fields = new FieldColumn(text, pairs + (2 * k), 2 * decoders.Count, places.Count, 0);
                if (file.IsLarge)
                {
                    decoders[k].Fields(fields);
                }
                else
                {
                    decoders[k].EachField(fields);
                }
            }
        }

        foreach (var (row, fields) in misfits)
        {
            var many = fields > leastFields;
            batch.Reject(
                row,
                "",
                many ? "too many fields" : "too few fields",
                $"the row has {Wording.Count(fields, "field")} where the header has {Wording.Fixed(layout.Columns.Length)}",
                many
                    ? $"Put quotes round any value that holds {(layout.Delimiter == '\t' ? "a tab" : $"\"{(char)layout.Delimiter}\"")}, or correct the row."
                    : null
            );
        }
    }

    private void Split(Chunk chunk, bool idFirst)
    {
        bounds.Clear();
        places.Clear();
        misfits.Clear();
        var text = chunk.Text;
        var line = chunk.FirstLine;
        for (int at = 0, next; at < text.Length; at = next, line += scanner.InnerLines + 1)
        {
            next = scanner.Scan(text, at);
            if (next < 0 || scanner.BadlyClosed)
            {
                throw file.StrayQuote(line);
            }

            if (scanner.InnerLines > 0)
            {
                CheckForSwallowedRows(text, text[at..(next - 1)], line);
            }

            var fits = Fits(text);
            if (SkippedAs(text, text[at..next], fits, line) is { } kind)
            {
                scan.Skip(kind);
                continue;
            }

            if (!fits)
            {
                if (next == text.Length && chunk.EndsAbruptly && scanner.Fields < leastFields)
                {
                    // Not a bad record that max_rejects could excuse: nobody knows how many rows were to follow.
                    throw new BadDataException(
                        $"{file.Describe(line)}: the file ends in the middle of a row, after {Wording.Count(scanner.Fields, "field")} of {Wording.Fixed(leastFields)}.\n"
                            + "It seems to be cut short: copy or export it again. If the line is a footnote, remove it."
                    );
                }

                misfits.Add((places.Count, scanner.Fields));
            }

            places.Add(new(index, line));
            for (var k = 0; k < columns.Count; k++)
            {
                // Of a row that does not fit, only the id is read.
                var column = columns[k];
                var (start, end) = column < scanner.Fields && (fits || (k == 0 && idFirst)) ? (scanner.Start(column), scanner.End(column)) : (at, at);
                bounds.Add(start - 1);
                bounds.Add(end > start && text[end - 1] == '\r' ? end - 1 : end);
            }
        }
    }

    private bool Fits(ReadOnlySpan<byte> text) =>
        scanner.Fields >= leastFields
        && scanner.Fields <= layout.MostFields
        && (scanner.Fields <= layout.Columns.Length || IsEmpty(scanner.Field(text, scanner.Fields - 1), layout.Delimiter));

    /// <summary>
    /// Two stray quotes can pair up into a well-formed field, whose first and last lines are then each a whole row. A note may
    /// quote a row too, so this is an error only when the quotes are ditto marks, each alone in its field.
    /// </summary>
    private void CheckForSwallowedRows(ReadOnlySpan<byte> text, ReadOnlySpan<byte> row, long line)
    {
        var (delimiter, expected) = (layout.Delimiter, layout.MostFields - 1);
        if (
            expected < 2
            || row[..row.IndexOf((byte)'\n')].Count(delimiter) != expected
            || row[row.LastIndexOf((byte)'\n')..].Count(delimiter) != expected
        )
        {
            return;
        }

        ReadOnlySpan<byte> edges = [delimiter, (byte)'\r', (byte)'\n'];
        for (var k = 0; k < scanner.Fields; k++)
        {
            if (
                scanner.Field(text, k).TrimEnd((byte)'\r') is [(byte)'"', var first, .., var last, (byte)'"']
                && edges.Contains(first)
                && edges.Contains(last)
            )
            {
                throw file.StrayQuote(line);
            }
        }

        scan.SuspectQuotes(line);
    }

    private Skipped? SkippedAs(ReadOnlySpan<byte> text, ReadOnlySpan<byte> row, bool fits, long line)
    {
        if (IsEmpty(row, layout.Delimiter))
        {
            return Skipped.Empty;
        }

        if (isWonder && row.TrimStart((byte)'"').StartsWith("Total"u8) && scanner.Fields > 1)
        {
            return Skipped.Total;
        }

        if (scanner.Fields == 1 && !fits && (isWonder || row.StartsWith("# "u8) || IsRowCount(row.TrimEnd("\r\n"u8))))
        {
            return Skipped.Note;
        }

        // The rule that database clients draw under a header.
        if (line == layout.FirstLine && row.StartsWith("--"u8) && row.TrimStart("-+|,; \t\r\n"u8).IsEmpty)
        {
            return Skipped.Note;
        }

        return row.IndexOf(layout.HeaderSign) >= 0 && IsHeader(scanner.Names(text), line) ? Skipped.Header : null;
    }

    /// <summary>"(120 rows)" or "(120 rows affected)", as database clients end their output.</summary>
    private static bool IsRowCount(ReadOnlySpan<byte> line) =>
        line is [(byte)'(', >= (byte)'0' and <= (byte)'9', .., (byte)')'] && line.IndexOf(" row"u8) > 0;

    private bool IsHeader(string[] names, long line)
    {
        var comparer = StringComparer.OrdinalIgnoreCase;
        List<string> own = [.. layout.Columns.Where(name => name.Length > 0)];
        List<string> found = [.. names.Where(name => name.Length > 0)];
        if (found.SequenceEqual(own, comparer))
        {
            return true;
        }

        if (own.Count > 1 && own.TrueForAll(name => found.Contains(name, comparer)))
        {
            throw new BadDataException(
                $"{file.Describe(line)}: a second header has the columns in another order, as if different files had been joined.\nList those files in {file.Section}.file instead."
            );
        }

        return false;
    }
}
