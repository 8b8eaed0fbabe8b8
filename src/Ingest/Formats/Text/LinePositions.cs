using System.Text;
using System.Text.Unicode;

namespace AtRisk.Ingest;

/// <summary>What the positions of a fixed-width line count, and where a column therefore stands in the line's UTF-8.</summary>
/// <param name="InCharacters">False where a position is one byte of the line as it is held.</param>
/// <param name="Stored">The file's encoding, where positions count its bytes and a character may take several.</param>
internal readonly record struct LinePositions(bool InCharacters, Encoding? Stored = null)
{
    /// <summary>How a line beyond ASCII is counted, and whether that is certain.</summary>
    /// <param name="line">The line, recoded to UTF-8 if the file has an encoding.</param>
    /// <param name="encoding">Null for a file that is held as it is stored.</param>
    /// <param name="usualLength">The length of the file's plain lines, if they have one.</param>
    public static (LinePositions Positions, bool IsCertain) Of(ReadOnlySpan<byte> line, Encoding? encoding, int? usualLength)
    {
        if (encoding is { IsSingleByte: true } or UnicodeEncoding or UTF32Encoding || !Utf8.IsValid(line))
        {
            return (new(InCharacters: encoding is not null), true);
        }

        if (new LinePositions(InCharacters: true).Length(line) == usualLength)
        {
            return (new(InCharacters: true), true);
        }

        var inBytes = new LinePositions(InCharacters: encoding is not null, encoding);
        var isCertain = inBytes.Length(line) == usualLength;

        // The layouts of Chinese, Japanese and Korean code pages nearly always count bytes.
        return (isCertain || encoding is not null ? inBytes : new(InCharacters: true), isCertain);
    }

    public bool CountsBytes => !InCharacters || Stored is not null;

    /// <summary>The part of a line that a column covers.</summary>
    public ReadOnlySpan<byte> Field(ReadOnlySpan<byte> line, FixedColumn column) =>
        line[Advance(line, column.First - 1).Bytes..Advance(line, column.Last).Bytes];

    private int Length(ReadOnlySpan<byte> line) => Advance(line, int.MaxValue).Count;

    private (int Bytes, int Count) Advance(ReadOnlySpan<byte> line, int positions)
    {
        var at = InCharacters ? 0 : Math.Min(positions, line.Length);
        var count = at;
        while (count < positions && at < line.Length)
        {
            Rune.DecodeFromUtf8(line[at..], out var letter, out var length);
            count += Stored is null || letter.IsAscii ? 1 : Stored.GetByteCount(letter.ToString());
            at += length;
        }

        return (at, count);
    }
}
