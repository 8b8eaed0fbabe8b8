namespace AtRisk.Ingest;

/// <summary>The pages of a SAS data set. Each starts with pointers to its subheaders, and plain rows may follow them.</summary>
internal sealed class SasPages
{
    private const int LargestPage = 32 << 20;

    // The bits of a page's type.
    private const int HasDeleted = 0x80;
    private const int HasPlainRows = 0x300;
    private const int Amendment = 0x400;
    private const int Directory = 0x8000;

    private readonly long start;
    private readonly bool isByOtherProgram;

    public SasPages(FileCursor file)
    {
        var head = file.Bytes(288);
        var shift = head[35] == 0x33 ? 4 : 0;
        (Word, Order, EncodingCode) = (head[32] == 0x33 ? 8 : 4, new(head[37] == 0), head[70]);
        (start, Size, Count) = (Order.Size(head, 196 + shift, 4), Order.Size(head, 200 + shift, 4), Order.Size(head, 204 + shift, Word));
        isByOtherProgram = head.AsSpan(212 + shift + Word + 1).StartsWith(".0000M0"u8);
        FileCursor.Require(Size is >= 256 and <= LargestPage, "its pages have no possible size");
        file.Position = start + ((long)Size * Count);
    }

    /// <summary>The bytes of an offset or a count: 4 or 8.</summary>
    public int Word { get; }

    public ByteOrder Order { get; }

    public byte EncodingCode { get; }

    public int Size { get; }

    public int Count { get; }

    public long PositionOf(int page) => start + ((long)page * Size);

    public bool HoldsPlainRows(ReadOnlySpan<byte> page) => (Field(page, 0) & Directory) == 0 && (Field(page, 0) & HasPlainRows) != 0;

    public bool IsAmendment(ReadOnlySpan<byte> page) => (Field(page, 0) & (Directory | 0xF00)) == Amendment;

    public int Subheaders(ReadOnlySpan<byte> page) => (Field(page, 0) & Directory) != 0 || (Field(page, 0) & 0xF00) == 0x100 ? 0 : Field(page, 2);

    /// <summary>A subheader's place. One that is deleted, moved elsewhere or cut off has the lowest bit of its state set, and is given no length.</summary>
    public (int At, int Length, bool IsPacked, bool MayBeRow) Subheader(ReadOnlySpan<byte> page, int k)
    {
        var pointer = page.Slice(Pointers + (3 * Word * k), 3 * Word);
        var state = pointer[2 * Word];
        var (at, length) = (state & 1) == 0 ? (Order.Size(pointer, 0, Word), Order.Size(pointer, Word, Word)) : (0, 0);
        FileCursor.Require(length <= page.Length - at, "a part of a page lies outside it");
        return (at, length, (state & 4) != 0, pointer[(2 * Word) + 1] == 1);
    }

    /// <summary>Adds the plain rows that are not deleted, of at most <paramref name="left"/> in all. Returns how many there were in all.</summary>
    public int AddPlainRows(ReadOnlySpan<byte> page, int offset, int rowBytes, long left, RowBlock block)
    {
        var subheaders = Subheaders(page);
        var rows = (int)Math.Min(Field(page, 1) - subheaders, left);
        var first = Pointers + (3 * Word * subheaders);

        // SAS starts rows at a multiple of 8. Stat/Transfer may not.
        first += first % 8 == 4 && (!isByOtherProgram || page.Slice(first, 4) is [0, 0, 0, 0] or [32, 32, 32, 32]) ? 4 : 0;
        var end = checked(first + (rows * rowBytes));
        FileCursor.Require(rows >= 0 && end <= page.Length, "a page has more rows than room");
        var deleted = (Field(page, 0) & HasDeleted) == 0 ? [] : page.Slice(end + Order.Size(page, 3 * Word, Word), (rows + 7) / 8);
        for (var row = 0; row < rows; row++)
        {
            if (deleted.IsEmpty || (deleted[row / 8] & (0x80 >> (row % 8))) == 0)
            {
                block.Rows.Add((offset + first + (row * rowBytes), rowBytes));
            }
        }

        return rows;
    }

    private int Pointers => (4 * Word) + 8;

    // The type, the count of subheaders and rows, and the count of subheaders.
    private int Field(ReadOnlySpan<byte> page, int k) => Order.Size(page, (4 * Word) + (2 * k), 2);
}
