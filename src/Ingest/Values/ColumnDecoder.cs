using System.Globalization;
using System.Text;
using System.Text.Unicode;
using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>What every decoder is made from.</summary>
/// <param name="Request">The column asked for.</param>
/// <param name="Column">Its number in the batch.</param>
/// <param name="Rules">The table's options.</param>
internal sealed record DecoderSetup(ColumnRequest Request, int Column, ValueRules Rules);

/// <summary>
/// Turns a file's values, of whatever type, into one column of a batch, or into a problem of their row. A typed value
/// means what its plain text would, so all formats agree. Each thread has its own decoders, and none allocates for a usual value.
/// </summary>
internal abstract class ColumnDecoder(DecoderSetup setup)
{
    public const string FailedCellKind = "spreadsheet error";

    private byte[] encoded = [];
    private byte[] unescaped = [];
    private byte[] recoded = [];

    public ColumnRequest Request { get; } = setup.Request;

    /// <summary>The column's number in the batch.</summary>
    public int Column { get; } = setup.Column;

    public ValueRules Rules { get; } = setup.Rules;

    /// <summary>The batch being filled; the scan sets it.</summary>
    public Batch Batch { get; set; } = null!;

    protected ColumnNotes Notes { get; } = new();

    public abstract void Missing(int row);

    /// <summary>Text as stored: it is trimmed here, and read as Windows-1252 if it is not UTF-8.</summary>
    public virtual void Text(int row, ReadOnlySpan<byte> text) => Take(row, text, typed: false);

    public void Text(int row, ReadOnlySpan<char> text)
    {
        var bytes = Room(ref encoded, Encoding.UTF8.GetMaxByteCount(text.Length));
        Text(row, bytes[..Encoding.UTF8.GetBytes(text, bytes)]);
    }

    public virtual void Integer(int row, long value) => Format(row, value);

    /// <summary>NaN is a missing value.</summary>
    public virtual void Real(int row, double value)
    {
        if (double.IsNaN(value))
        {
            Missing(row);
        }
        else if (double.IsInteger(value) && Math.Abs(value) <= NumberText.LargestExact)
        {
            Integer(row, (long)value);
        }
        else
        {
            Format(row, value);
        }
    }

    /// <summary>A number stored in a form that has every whole number only below 2 to the power of <paramref name="bits"/>.</summary>
    public void Real(int row, double value, int bits)
    {
        if (!MayBeRounded(value, bits) || KeepsRounded(row, value))
        {
            Real(row, value);
        }
    }

    public void Real(int row, float value)
    {
        if (!MayBeRounded(value, NumberText.SingleBits) || KeepsRounded(row, value))
        {
            Single(row, value);
        }
    }

    /// <summary>An exact number as its digits, with or without a point. It keeps those that a double would lose.</summary>
    public void Digits(int row, ReadOnlySpan<byte> text)
    {
        text = text.Contains((byte)'.') ? text.TrimEnd((byte)'0').TrimEnd((byte)'.') : text;
        if (text is [] or [(byte)'-'])
        {
            Integer(row, 0);
        }
        else if (long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var whole))
        {
            Integer(row, whole);
        }
        else if (NumberText.FitsDouble(text, out var number))
        {
            Real(row, number);
        }
        else
        {
            Take(row, text, typed: true);
        }
    }

    public void Real(int row, decimal value) => Format(row, value, "0.############################");

    public void Boolean(int row, bool value) => Take(row, value ? "true"u8 : "false"u8, typed: true);

    /// <summary>A date, or the date of a timestamp.</summary>
    /// <param name="row">The row of the batch.</param>
    /// <param name="day">Days since 1970-01-01.</param>
    /// <param name="hasTime">Whether a time other than midnight is being dropped.</param>
    public virtual void Date(int row, long day, bool hasTime = false)
    {
        if (day is < Calendar.FirstDay or > Calendar.LastDay)
        {
            Reject(row, "unreadable date", "the date is not in the years 1 to 9999");
        }
        else
        {
            Format(row, Days.ToDate((int)day), "O");
        }
    }

    /// <summary>A date with its time of day, which only <see cref="AnyDecoder"/> keeps.</summary>
    public virtual void Timestamp(int row, long day, long microseconds) => Date(row, day, microseconds > 0);

    /// <summary>A cell of a workbook or of a table in memory.</summary>
    public void Value(int row, object? value)
    {
        switch (value)
        {
            case null or DBNull:
                Missing(row);
                break;
            case string text:
                Text(row, text);
                break;
            case double number:
                Real(row, number);
                break;
            case float number:
                Real(row, number);
                break;
            case decimal number:
                Real(row, number);
                break;
            case ulong number:
                Format(row, number);
                break;
            case long or int or short or sbyte or uint or ushort or byte:
                Integer(row, Convert.ToInt64(value, CultureInfo.InvariantCulture));
                break;
            case bool flag:
                Boolean(row, flag);
                break;
            case DateOnly date:
                Date(row, Days.Of(date));
                break;
            case DateTime time:
                Timestamp(row, Days.Of(DateOnly.FromDateTime(time)), (time.TimeOfDay.Ticks + 9) / 10);
                break;
            case DateTimeOffset time:
                Value(row, time.DateTime);
                break;
            case FailedCell cell:
                Reject(
                    row,
                    FailedCellKind,
                    $"the cell holds {Wording.Printable(cell.Text)}",
                    "Correct the cell, or recalculate the workbook in a spreadsheet and save it."
                );
                break;
            default:
                Text(row, Convert.ToString(value, CultureInfo.InvariantCulture));
                break;
        }
    }

    /// <summary>A whole column of delimited text, a field at a time.</summary>
    public void EachField(FieldColumn fields)
    {
        for (var row = 0; row < fields.Count; row++)
        {
            Field(row, fields.Raw(row));
        }
    }

    /// <summary>The same as <see cref="EachField"/>, by tuned loops.</summary>
    public virtual void Fields(FieldColumn fields)
    {
        for (var row = 0; (row = UsualFields(fields, row)) < fields.Count; row++)
        {
            Field(row, fields.Raw(row));
        }
    }

    /// <summary>Marks the row as bad because of this column.</summary>
    public void Reject(int row, string kind, string reason, string? remedy = null)
    {
        Missing(row);
        Batch.Reject(row, Request.Name, kind, reason, remedy);
    }

    /// <summary>Ends the decoder's work and returns what it has to tell.</summary>
    public virtual ColumnNotes Close() => Notes;

    protected static string Quote(ReadOnlySpan<byte> text) => Wording.Quote(Encoding.UTF8.GetString(text[..Math.Min(text.Length, 200)]));

    /// <summary>Decodes a value that is there.</summary>
    /// <param name="row">The row of the batch.</param>
    /// <param name="text">Trimmed UTF-8, not empty.</param>
    /// <param name="typed">Whether we wrote the text, from a typed value, so that the file's decimal mark does not apply.</param>
    protected abstract void Parse(int row, ReadOnlySpan<byte> text, bool typed);

    /// <summary>
    /// Decodes fields from this row on by a shorter way, to the same result, and returns the first row that needs <see cref="Field"/>.
    /// Overrides call nothing in their loops, which keeps their variables in registers.
    /// </summary>
    protected virtual int UsualFields(FieldColumn fields, int row) => row;

    /// <summary>A field of delimited text, with any quotes and padding.</summary>
    protected virtual void Field(int row, ReadOnlySpan<byte> raw) => Take(row, FieldText.Unquote(raw, ref unescaped), typed: false);

    /// <summary>A single-precision 0.1 is read as 0.1, not as 0.100000001490116.</summary>
    protected virtual void Single(int row, float value)
    {
        Span<byte> text = stackalloc byte[32];
        var isExact = float.IsInteger(value) || !float.IsFinite(value);
        Real(
            row,
            !isExact && value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture)
                ? double.Parse(text[..length], CultureInfo.InvariantCulture)
                : value
        );
    }

    /// <summary>Meets a whole number that may have been rounded when it was stored. False if the row was rejected for that.</summary>
    protected virtual bool KeepsRounded(int row, double value) => true;

    /// <summary>Refuses an id or a level so long that it must be something else.</summary>
    protected bool IsTooLong(int row, ReadOnlySpan<byte> text)
    {
        if (text.Length > Limits.ValueBytes)
        {
            Reject(row, "value too long", $"{Quote(text)} is longer than {Wording.Count(Limits.ValueBytes, "byte")}");
        }

        return text.Length > Limits.ValueBytes;
    }

    private static bool MayBeRounded(double value, int bits) => Math.Abs(value) >= 1L << bits && double.IsFinite(value);

    private static Span<byte> Room(ref byte[] buffer, int size) => buffer.Length >= size ? buffer : buffer = new byte[size * 2];

    private void Format<T>(int row, T value, string? format = null)
        where T : IUtf8SpanFormattable
    {
        Span<byte> text = stackalloc byte[64];
        value.TryFormat(text, out var length, format, CultureInfo.InvariantCulture);
        Take(row, text[..length], typed: true);
    }

    /// <summary>Makes text beyond ASCII into UTF-8 with its accents composed. False if the row was rejected instead.</summary>
    private bool TryLetters(int row, ref ReadOnlySpan<byte> text)
    {
        var isUtf8 = Utf8.IsValid(text);
        var hasLostLetter = text.IndexOf("\uFFFD"u8) >= 0;
        if (Rules.Options.Encoding is { } stated && (!isUtf8 || (hasLostLetter && Rules.StatesCodePage)))
        {
            Reject(row, "unreadable text", $"{Quote(text)} is not {stated} text", $"Correct or remove {Rules.Key("encoding")}.");
            return false;
        }

        Notes[Note.LostLetter] += hasLostLetter ? 1 : 0;
        if (!isUtf8)
        {
            // Value by value, so it does not matter how late in the file the first such byte comes.
            Notes[Note.Windows1252]++;
            text = TextEncodings.FromWindows1252(text, Room(ref recoded, text.Length * 3));
        }
        else if (Accents.MayChange(text))
        {
            text = Encoding.UTF8.GetBytes(Accents.Compose(Encoding.UTF8.GetString(text)));
        }

        return true;
    }

    private void Take(int row, ReadOnlySpan<byte> text, bool typed)
    {
        if (!Ascii.IsValid(text) && !TryLetters(row, ref text))
        {
            return;
        }

        text = FieldText.Trim(text);
        if (text.IsEmpty)
        {
            Missing(row);
        }
        else if (Rules.IsMarker(text))
        {
            Notes[Note.Marker]++;
            Missing(row);
        }
        else
        {
            Parse(row, text, typed);
        }
    }
}
