using Parquet.Meta;

namespace AtRisk.Ingest;

/// <summary>Rows of a page that belong to one batch.</summary>
/// <param name="Page">The page, held for the batch.</param>
/// <param name="First">The first of the rows, in the page.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Row">Where the first goes in the batch.</param>
internal sealed record PageSlice(Page Page, int First, int Count, int Row);

/// <summary>One column of one row group, walked page by page. Only page headers are read here, so it is quick under a lock.</summary>
internal sealed class ColumnChunk : IDisposable
{
    private const int UsualHeader = 512;
    private const int LargestHeader = 32 << 20;

    private long offset;
    private long rowsLeft;
    private Page? dictionary;
    private Page? page;
    private int taken;

    public ColumnChunk(ParquetStore file, ParquetColumn column, Thrift chunk, long rows)
    {
        (File, Column, rowsLeft) = (file, column, rows);
        var metadata = chunk[Field.Chunk.Metadata];
        if (chunk[Field.Chunk.Encryption].IsPresent || (chunk[Field.Chunk.FilePath].IsPresent && chunk[Field.Chunk.FilePath].Text.Length > 0))
        {
            throw new NotSupportedException(chunk[Field.Chunk.Encryption].IsPresent ? "encryption" : "data kept in other files");
        }

        if (metadata[Field.Metadata.Type].Count != (int)column.Physical || metadata[Field.Metadata.Values].Integer != rows)
        {
            throw new InvalidDataException("a column does not agree with the schema or the number of rows");
        }

        Codec = (CompressionCodec)metadata[Field.Metadata.Codec].Count;

        // Some writers give 0 for an offset that they do not have.
        var (data, entries) = (metadata[Field.Metadata.DataOffset].Integer, metadata[Field.Metadata.DictionaryOffset].IntegerOr(0));
        offset = entries > 0 && (entries < data || data == 0) ? entries : data;
    }

    public ParquetStore File { get; }

    public ParquetColumn Column { get; }

    public CompressionCodec Codec { get; }

    /// <summary>Adds the pages that hold the next rows to a batch's slices.</summary>
    public void Take(int rows, List<PageSlice> slices)
    {
        for (var row = 0; row < rows;)
        {
            while (page is null || taken == page.Rows)
            {
                NextPage();
            }

            var count = Math.Min(rows - row, page.Rows - taken);
            slices.Add(new(page.Hold(), taken, count, row));
            (taken, row) = (taken + count, row + count);
        }
    }

    public void Dispose()
    {
        page?.Release();
        dictionary?.Release();
        (page, dictionary) = (null, null);
    }

    private void NextPage()
    {
        page?.Release();
        (page, taken) = (null, 0);
        var header = ReadHeader();
        var next = new Page(this, header, offset, dictionary);
        offset += header[Field.Page.StoredSize].Count;
        rowsLeft -= next.Rows;
        if (offset > File.DataEnd || rowsLeft < 0 || (next.IsDictionary && dictionary is not null))
        {
            throw new InvalidDataException("a page overruns its column");
        }

        (dictionary, page) = next.IsDictionary ? (next, null) : (dictionary, next);
    }

    // A header does not say how long it is, and its statistics may hold long texts.
    private Thrift ReadHeader()
    {
        for (var size = UsualHeader; ; size *= 16)
        {
            var bytes = new byte[Math.Clamp(File.DataEnd - offset, 0, size)];
            File.Read(offset, bytes);
            var header = Thrift.Struct(bytes);
            try
            {
                offset += header.Length;
                return header;
            }
            catch (EndOfStreamException) when (bytes.Length == size && size < LargestHeader)
            {
                // Try again with more.
            }
        }
    }
}
