using System.Buffers.Binary;

namespace AtRisk.Ingest;

/// <summary>
/// A Parquet file, decoded page by page. Parquet.Net cannot read delta-encoded dates, holds a whole column of a row group
/// at once, and takes as long for its raw values alone as we do for a whole CSV file (see ParquetBenchmarks).
/// </summary>
internal sealed class ParquetFile : TableFile
{
    private const int MagicLength = 4;
    private const int TrailerLength = 8;
    private const int LargestFooter = 256 << 20;

    private ParquetFile(StoredFile stored)
        : base(stored.Name)
    {
        Stored = stored;
        var bytes = ReadFooter();
        var footer = Thrift.Struct(bytes);
        DataEnd = stored.Length - TrailerLength - bytes.Length;
        Schema = ParquetColumn.Of(footer[Field.Footer.Schema].Items());
        Header.CheckWidth(Name, Schema.Count);
        RowGroups =
        [
            .. footer[Field.Footer.RowGroups]
                .Items()
                .Select(group => new RowGroup(group[Field.Group.Rows].Integer, group[Field.Group.Chunks]))
                .Where(group => group.Rows != 0),
        ];
        Rows = RowGroups.Sum(group => group.Rows);
        if (RowGroups.Any(group => group.Rows < 0) || Rows != footer[Field.Footer.Rows].Integer)
        {
            throw new InvalidDataException("its row groups do not add up to its rows");
        }

        Columns = [.. Schema.Select(column => column.Name)];
    }

    public StoredFile Stored { get; }

    public override IReadOnlyList<string> Columns { get; }

    public IReadOnlyList<ParquetColumn> Schema { get; }

    /// <summary>The row groups that are not empty.</summary>
    public IReadOnlyList<RowGroup> RowGroups { get; }

    public long Rows { get; }

    public long DataEnd { get; }

    public static TableFile Open(StoredFile stored)
    {
        try
        {
            return new ParquetFile(stored);
        }
        catch (Exception error) when (IsFault(error))
        {
            throw Unreadable(stored.Name, error);
        }
    }

    /// <summary>Whether an exception of the decoders or codecs is what a damaged or unusual file causes.</summary>
    public static bool IsFault(Exception error) =>
        error
            is InvalidDataException
                or EndOfStreamException
                or NotSupportedException
                or ArgumentException
                or IndexOutOfRangeException
                or OverflowException
                or InvalidOperationException;

    public static BadDataException Unreadable(string where, Exception fault) =>
        new(
            fault is NotSupportedException
                ? $"{where}: the Parquet file uses {fault.Message}, which AtRisk does not read.\nWrite it again with the writer's usual settings, or as CSV."
                : $"{where}: the Parquet file is damaged{(fault is InvalidDataException ? $" ({fault.Message.TrimEnd('.')})" : "")}.\nCopy or export it again."
        );

    public override bool StoresNumbers(int column) => Schema[column].HoldsNumbers;

    public override FileScan Scan(int index, IReadOnlyList<int> columns) => new ParquetScan(this, index, columns);

    private byte[] ReadFooter()
    {
        using var store = new ParquetStore(Stored, Stored.Length);
        Span<byte> trailer = stackalloc byte[TrailerLength];
        if (Stored.Length >= MagicLength + TrailerLength)
        {
            store.Read(Stored.Length - TrailerLength, trailer);
        }

        if (!trailer.EndsWith("PAR1"u8))
        {
            throw trailer.EndsWith("PARE"u8)
                ? new NotSupportedException("encryption")
                : new BadDataException(
                    $"{Name} is a truncated Parquet file: its end is missing.\nCopy or export it again, or wait until it has been written in full."
                );
        }

        var length = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        var footer =
            length <= Math.Min(LargestFooter, Stored.Length - MagicLength - TrailerLength)
                ? new byte[length]
                : throw new InvalidDataException("its footer has an impossible size");
        store.Read(Stored.Length - TrailerLength - length, footer);
        return footer;
    }

    internal sealed record RowGroup(long Rows, Thrift Chunks);
}
