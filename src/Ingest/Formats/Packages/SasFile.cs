namespace AtRisk.Ingest;

/// <summary>A SAS7BDAT data set, after the description by Shotwell and Cummins. SAS publishes none, so the rows found are checked against the file's own counts.</summary>
internal sealed class SasFile(StoredFile stored, TableSource source) : RowsFile(stored, source, "a SAS data set")
{
    private readonly List<byte[]> texts = [];
    private readonly List<TextPlace> names = [];
    private readonly List<TextPlace> formats = [];
    private readonly List<(int Offset, int Width, bool IsNumber)> places = [];
    private SasPages pages = null!;
    private (int Page, int Subheader) afterDescription;
    private int columns = int.MaxValue;
    private long stated;
    private long deleted;
    private bool isRunLength;
    private bool isRoss;

    private int Word => pages.Word;

    private bool IsDescribed => RowBytes > 0 && Math.Min(Math.Min(names.Count, formats.Count), places.Count) >= columns;

    public override double Number(StoredVariable variable, ReadOnlySpan<byte> bytes) => Order.Real(bytes);

    public override void Expand(ReadOnlySpan<byte> packed, Span<byte> row) =>
        FileCursor.Require(
            (isRoss || isRunLength) && (isRoss ? SasCompression.Ross(packed, row) : SasCompression.RunLengths(packed, row)) == row.Length,
            "a row unpacks to the wrong length"
        );

    public override RowSupply Rows(Stream stream)
    {
        var (number, plain) = (0, 0L);
        stream.Position = pages.PositionOf(0);
        return block =>
        {
            for (var at = 0; number < pages.Count && (block.Rows.Count == 0 || at < RowBlock.UsualBytes); number++)
            {
                var page = block.Room(at + pages.Size)[at..];
                stream.ReadExactly(page);
                AddPackedRows(page, number, at, block);
                plain += pages.HoldsPlainRows(page) ? pages.AddPlainRows(page, at, RowBytes, stated - plain, block) : 0;
                at += block.Rows.Count > 0 ? pages.Size : 0;
            }
        };
    }

    protected override void Describe(FileCursor file)
    {
        pages = new(file);
        Order = pages.Order;
        Declare(SasNames.EncodingOf(pages.EncodingCode));
        byte[] Page(int number)
        {
            file.Position = pages.PositionOf(number);
            return file.Bytes(pages.Size);
        }

        var (number, hasRows) = (0, false);
        for (; number < pages.Count && !hasRows && !IsDescribed; number++)
        {
            hasRows = ReadSubheaders(Page(number), number);
        }

        // Names that were changed later are on pages added at the end.
        var amended = pages.Count;
        while (amended > number && names.Concat(formats).Any(text => text.Block >= texts.Count) && !pages.HoldsPlainRows(Page(amended - 1)))
        {
            amended--;
        }

        for (; amended < pages.Count; amended++)
        {
            var page = Page(amended);
            for (var k = 0; pages.IsAmendment(page) && k < pages.Subheaders(page); k++)
            {
                var (at, length, _, _) = pages.Subheader(page, k);
                texts.AddRange(length > Word && KindOf(page.AsSpan(at, length)) == 0xFFFFFFFD ? [page[(at + Word)..(at + length)]] : []);
            }
        }

        FileCursor.Require(names.Count >= columns && places.Count >= columns, "its variables are not described");
        for (var k = 0; k < columns; k++)
        {
            var (offset, width, isNumber) = places[k];
            var time = k < formats.Count ? SasNames.TimeOf(TextAt(formats[k])) : null;
            Variables.Add(new(TextAt(names[k]), isNumber ? Storage.Number : Storage.Text, offset, width)
            {
                Time = time,
                Bits = NumberText.DoubleBits - (8 * (8 - Math.Clamp(width, 2, 8))),
            });
        }

        StatedRows = stated - deleted;
        Notes.AddRange(deleted > 0 ? [$"passed over {Wording.Count(deleted, "deleted row")}"] : []);
    }

    /// <summary>Takes in the description that a page holds. True once rows have begun.</summary>
    private bool ReadSubheaders(byte[] page, int number)
    {
        for (var k = 0; k < pages.Subheaders(page) && !IsDescribed; k++)
        {
            var (at, length, isPacked, _) = pages.Subheader(page, k);
            if (length > 0 && isPacked)
            {
                return true;
            }

            if (length >= Word && ReadSubheader(page.AsSpan(at, length)))
            {
                afterDescription = (number, k + 1);
            }
        }

        return pages.HoldsPlainRows(page);
    }

    private uint KindOf(ReadOnlySpan<byte> part) =>
        (uint)Order.Number(part[..4]) is var kind && Word == 8 && Order.IsBig && kind is 0 or uint.MaxValue ? (uint)Order.Number(part[4..8]) : kind;

    private bool ReadSubheader(ReadOnlySpan<byte> part)
    {
        var entriesEnd = part.Length - Word - 4;
        switch (KindOf(part))
        {
            case 0xF7F7F7F7:
                RowBytes = Order.Size(part, 5 * Word, Word);
                (stated, deleted) = (Order.Number(part.Slice(6 * Word, Word)), Order.Number(part.Slice(7 * Word, Word)));
                break;
            case 0xF6F6F6F6:
                Header.CheckWidth(Name, columns = Order.Size(part, Word, Word));
                break;
            case 0xFFFFFFFD:
                texts.Add(part[Word..].ToArray());
                var method = texts[0].AsSpan(Math.Min(12, texts[0].Length));
                (isRunLength, isRoss) = (method.StartsWith("SASYZCRL"u8), method.StartsWith("SASYZCR2"u8));
                break;
            case 0xFFFFFFFF:
                for (var at = Word + 8; at + 8 <= entriesEnd; at += 8)
                {
                    names.Add(PlaceOfText(part[at..]));
                }

                break;
            case 0xFFFFFFFC:
                for (var at = Word + 8; at + Word + 8 <= entriesEnd; at += Word + 8)
                {
                    places.Add((Order.Size(part, at, Word), Order.Size(part, at + Word, 4), part[at + Word + 6] == 1));
                }

                break;
            case 0xFFFFFBFE:
                formats.Add(PlaceOfText(part[(22 + (3 * Word))..]));
                break;
            default:
                return false;
        }

        FileCursor.Require(Math.Max(Math.Max(names.Count, places.Count), texts.Count) <= Limits.Columns, "it describes too many variables");
        return true;
    }

    // In a compressed file, a row that would not shrink is stored as it is.
    private void AddPackedRows(ReadOnlySpan<byte> page, int number, int offset, RowBlock block)
    {
        var count = (isRoss || isRunLength) && number >= afterDescription.Page ? pages.Subheaders(page) : 0;
        for (var k = number == afterDescription.Page ? afterDescription.Subheader : 0; k < count; k++)
        {
            var (at, length, isPacked, mayBeRow) = pages.Subheader(page, k);
            if (length > 0 && mayBeRow && (isPacked || (length == RowBytes && !pages.IsAmendment(page))))
            {
                block.Rows.Add((offset + at, length));
            }
        }
    }

    private TextPlace PlaceOfText(ReadOnlySpan<byte> entry) => new(Order.Size(entry, 0, 2), Order.Size(entry, 2, 2), Order.Size(entry, 4, 2));

    private string TextAt(TextPlace place) => place.Length == 0 ? "" : Text(texts[place.Block].AsSpan(place.At, Math.Min(place.Length, 256)));

    private readonly record struct TextPlace(int Block, int At, int Length);
}
