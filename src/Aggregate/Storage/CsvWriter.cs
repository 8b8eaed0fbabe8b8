using System.Buffers;
using System.Globalization;
using System.Text;

namespace AtRisk.Aggregate;

/// <summary>Writes UTF-8 CSV with round-trip numbers. Text stays text when a spreadsheet opens it. Disposing flushes, and leaves the stream open.</summary>
internal sealed class CsvWriter(Stream stream) : IDisposable
{
    private const int LongestNumber = 32;
    private const int FlushAt = 1 << 16;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly ArrayBufferWriter<byte> buffer = new(2 * FlushAt);
    private readonly byte[] number = new byte[LongestNumber];
    private bool inRow;

    /// <summary>The field for a text: quoted where CSV needs it, and after an apostrophe where a spreadsheet would run it as a formula.</summary>
    public static string Cell(string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return "";
        }

        if (LooksLikeFormula(text))
        {
            text = "'" + text;
        }

        // Spreadsheets in much of Europe split at semicolons, which would start a new cell inside an unquoted text.
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    public static bool LooksLikeFormula(string text) => text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', _, ..] && !IsNumber(text);

    /// <summary>Writes every row, after a header unless these rows go on from earlier ones.</summary>
    public static void Write(Stream stream, IReadOnlyList<FlatColumn> columns, CancellationToken cancellation = default) =>
        Write(stream, columns, header: true, cancellation);

    /// <inheritdoc cref="Write(Stream, IReadOnlyList{FlatColumn}, CancellationToken)"/>
    public static void Write(Stream stream, IReadOnlyList<FlatColumn> columns, bool header, CancellationToken cancellation)
    {
        using var csv = new CsvWriter(stream);
        if (header)
        {
            csv.Row(columns.Select(column => column.Name));
        }

        FlatColumn[] all = [.. columns];
        var coded = Array.ConvertAll(all, Coded);
        for (var row = 0; all.Length > 0 && row < all[0].Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var k = 0; k < all.Length; k++)
            {
                switch (all[k])
                {
                    case not null when coded[k] is var (codes, cells):
                        csv.Field(cells[codes[row]]);
                        break;
                    case FlatColumn.Numbers { AreSingle: true } numbers when double.IsFinite(numbers.Values[row]):
                        csv.Text(((float)numbers.Values[row]).ToString(CultureInfo.InvariantCulture));
                        break;
                    case FlatColumn.Times times when times.Values[row] is { } time:
                        csv.Text(FlatColumn.Times.Format(time, times.HaveTimeOfDay));
                        break;
                    case FlatColumn.Numbers numbers:
                        csv.Number(numbers.Choices[row]);
                        break;
                    case FlatColumn.Counts counts when counts.Values[row] != FlatColumn.Counts.None:
                        csv.Count(counts.Values[row]);
                        break;
                    default:
                        csv.Field([]);
                        break;
                }
            }

            csv.EndRow();
        }
    }

    public void Row(IEnumerable<string?> texts)
    {
        foreach (var text in texts)
        {
            Text(text);
        }

        EndRow();
    }

    public void Text(string? text) => Field(Encoding.UTF8.GetBytes(Cell(text)));

    /// <summary>NaN is an empty field.</summary>
    public void Number(double value) => Field(Format(value, number));

    public void Count(long value) => Field(Digits(value, number));

    public void EndRow()
    {
        buffer.Write("\n"u8);
        inRow = false;
        if (buffer.WrittenCount >= FlushAt)
        {
            Flush();
        }
    }

    public void Dispose() => Flush();

    /// <summary>The fields that a column's rows choose from, so that each is worked out once.</summary>
    private static (int[] Codes, byte[][] Cells)? Coded(FlatColumn column) =>
        column switch
        {
            FlatColumn.Text text => (text.Codes, [.. text.Values.Select(value => Encoding.UTF8.GetBytes(Cell(value)))]),
            FlatColumn.Numbers { Codes: { } codes } numbers => (
                codes,
                Array.ConvertAll(numbers.Choices, value => Format(value, new byte[LongestNumber]).ToArray())
            ),
            _ => null,
        };

    private static ReadOnlySpan<byte> Format(double value, Span<byte> room) =>
        double.IsNaN(value) ? []
        : double.IsInfinity(value) ? (value > 0 ? "Inf"u8 : "-Inf"u8)
        : Math.Abs(value) < 1e15 && value == (long)value ? Digits((long)value, room)
        : Digits(value, room);

    private static Span<byte> Digits<T>(T value, Span<byte> room)
        where T : IUtf8SpanFormattable => value.TryFormat(room, out var written, default, CultureInfo.InvariantCulture) ? room[..written] : [];

    private static bool IsNumber(string text) =>
        text is "-Inf" or "+Inf" or "-inf" or "+inf" || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private void Field(ReadOnlySpan<byte> cell)
    {
        var room = buffer.GetSpan(cell.Length + 1);
        var comma = inRow ? 1 : 0;
        room[0] = (byte)',';
        cell.CopyTo(room[comma..]);
        buffer.Advance(comma + cell.Length);
        inRow = true;
    }

    private void Flush()
    {
        var written = buffer.WrittenMemory;
        buffer.ResetWrittenCount();
        stream.Write(written.Span);
    }
}
