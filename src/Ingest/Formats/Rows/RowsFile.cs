using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace AtRisk.Ingest;

/// <summary>A file of a statistical package: a description of its variables, and rows of one length.</summary>
internal abstract class RowsFile(StoredFile stored, TableSource source, string format) : TableFile(stored.Name)
{
    private string[] columns = [];

    // The study's, or else the file's. Null where neither says, and each value is UTF-8 or else Windows-1252.
    private Encoding? encoding = source.Options.Encoding is { } name ? TextEncodings.Named(name) : null;

    public StoredFile Stored => stored;

    public List<StoredVariable> Variables { get; } = [];

    public int RowBytes { get; protected set; }

    /// <summary>How many rows the file says that it has, where reading them would not show a wrong count.</summary>
    public long? StatedRows { get; protected set; }

    public bool UsesLabels => source.Options.ValueLabels;

    public string Format => format;

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    public override IReadOnlyList<string> Columns => columns;

    protected ByteOrder Order { get; set; }

    protected TableSource Source => source;

    /// <summary>Reads the description.</summary>
    public RowsFile Open() => Guard(() =>
        {
            using var cursor = new FileCursor(stored);
            Describe(cursor);
            Header.CheckWidth(Name, Variables.Count);
            FileCursor.Require(Variables.Count > 0, "it has no variables");
            FileCursor.Require(RowBytes is > 0 and <= Limits.RowBytes, "its rows are of no length, or too long");
            FileCursor.Require(
                Variables.TrueForAll(each => each.Width > 0 && each.Width <= RowBytes - each.Offset && (each.Width <= 8 || !each.IsNumber)),
                "a variable does not fit its rows"
            );
            columns = [.. Variables.Select(variable => variable.Name)];
            return this;
        });

    public override bool StoresNumbers(int column) =>
        Variables[column] is { IsNumber: true, Time: null or { UnitsInDay: 0 } } variable && !(UsesLabels && variable.NumberLabels.Count > 0);

    public override FileScan Scan(int index, IReadOnlyList<int> columns) => new RowsScan(this, index, [.. columns.Select(k => Variables[k])]);

    /// <summary>Starts to give the rows, from a stream of the file that is the caller's to close.</summary>
    public abstract RowSupply Rows(Stream stream);

    /// <summary>A stored number; NaN for any of the format's missing values.</summary>
    public abstract double Number(StoredVariable variable, ReadOnlySpan<byte> bytes);

    /// <summary>Unpacks a row that is stored shorter than <see cref="RowBytes"/>.</summary>
    public virtual void Expand(ReadOnlySpan<byte> packed, Span<byte> row) => throw new InvalidDataException("a row is too short");

    public virtual byte[] LongText(ReadOnlySpan<byte> bytes, Stream file) => throw new NotSupportedException();

    /// <summary>A name, a label or a value as text.</summary>
    public string Text(ReadOnlySpan<byte> bytes) => TextEncodings.Letters(Recoded(bytes));

    /// <summary>Stored text without its padding, in UTF-8 as far as the encoding tells how. A decoder judges whatever is not.</summary>
    public ReadOnlySpan<byte> Recoded(ReadOnlySpan<byte> bytes)
    {
        bytes = FileCursor.Unpadded(bytes);
        if (encoding is null or UTF8Encoding)
        {
            return encoding is not null && bytes is [.., >= 0x80] ? WithoutStump(bytes) : bytes;
        }

        // The encodings of ISO 2022 write every letter in ASCII, after an escape or a shift.
        if (!bytes.ContainsAnyExceptInRange((byte)' ', (byte)'~'))
        {
            return bytes;
        }

        // A decoder that is not flushed holds back a last character that the variable's width has cut in two.
        var letters = new char[encoding.GetMaxCharCount(bytes.Length)];
        return Encoding.UTF8.GetBytes(letters, 0, encoding.GetDecoder().GetChars(bytes, letters, flush: false));
    }

    /// <summary>Turns whatever a damaged file causes into one error.</summary>
    public T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault
                    is InvalidDataException
                        or EndOfStreamException
                        or ArgumentException
                        or IndexOutOfRangeException
                        or OverflowException
                        or FormatException
            )
        {
            var what = fault switch
            {
                EndOfStreamException => "it ends too soon",
                InvalidDataException => fault.Message.TrimEnd('.'),
                _ => "a size or a position in it cannot be right",
            };
            throw new BadDataException(
                $"{Name} is {format} that is truncated or damaged: {what}.\nCopy or export it again. If it is encrypted, save a copy that is not."
            );
        }
    }

    protected abstract void Describe(FileCursor file);

    // Programs declare ASCII when they do not know.
    protected void Declare(Encoding? declared) => encoding ??= declared?.CodePage == TextEncodings.AsciiPage ? null : declared;

    /// <summary>Rows that follow one another: so many of them, or all that the stream has.</summary>
    protected RowSupply Successive(Stream rows, long? count) =>
        block =>
        {
            var most = (int)Math.Min(Math.Clamp(RowBlock.UsualBytes / RowBytes, 1, RowBlock.UsualRows), count ?? long.MaxValue);
            var room = block.Room(most * RowBytes);
            var read = rows.ReadAtLeast(room, room.Length, throwOnEndOfStream: count is not null);
            FileCursor.Require(read % RowBytes == 0, "it ends in the middle of a row");
            for (var at = 0; at < read; at += RowBytes)
            {
                block.Rows.Add((at, RowBytes));
            }

            count -= most;
        };

    // A width is in bytes, so it may have cut the last character in two. But one byte after plain letters is more likely
    // Latin-1 that was never converted, unless it is 0xC3, which starts most accented letters of UTF-8 and ends hardly any word.
    private ReadOnlySpan<byte> WithoutStump(ReadOnlySpan<byte> text)
    {
        if (Rune.DecodeLastFromUtf8(text, out _, out var stump) != OperationStatus.NeedMoreData || !Utf8.IsValid(text[..^stump]))
        {
            return text;
        }

        var isCut = stump > 1 || text[^1] == 0xC3 || !Ascii.IsValid(text[..^stump]) || source.Options.Encoding is not null;
        return isCut ? text[..^stump] : text;
    }
}
