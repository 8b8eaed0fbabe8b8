using System.Buffers;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace AtRisk.Ingest;

/// <summary>
/// A page of one column, shared by the threads whose batches it holds rows of. The first to need it decodes it, and the
/// last to release it returns its buffers.
/// </summary>
internal sealed class Page
{
    private const int DataKind = 0;
    private const int DictionaryKind = 2;
    private const int DataV2Kind = 3;

    private readonly Lock gate = new();
    private readonly ColumnChunk chunk;
    private readonly Thrift header;
    private readonly Thrift details;
    private readonly long offset;
    private readonly int kind;
    private Page? dictionary;
    private StoredValues? own;

    // Each row's number among those that are not null, or -1; null when none is.
    private int[]? positions;

    // Dictionary indexes stay packed, after a byte that gives their width, until a batch needs them: a page may have millions.
    private ArraySegment<byte> packed;
    private RunMark[] marks = [];
    private volatile bool decoded;
    private int holders = 1;

    /// <summary>A page whose bytes, at <paramref name="offset"/>, have not been read yet. The caller holds it.</summary>
    public Page(ColumnChunk chunk, Thrift header, long offset, Page? dictionary)
    {
        (this.chunk, this.header, this.offset, kind) = (chunk, header, offset, header[Field.Page.Kind].Count);
        details = kind switch
        {
            DataKind => header[Field.Page.Data],
            DictionaryKind => header[Field.Page.Dictionary],
            DataV2Kind => header[Field.Page.DataV2],
            _ => Thrift.Absent,
        };
        Rows = kind is DataKind or DataV2Kind ? details[Field.Data.Values].Count : 0;
        if (Rows > 0 && (Encoding)details[kind == DataKind ? 2 : 4].Count is Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY)
        {
            this.dictionary = dictionary?.Hold() ?? throw new InvalidDataException("a page refers to a dictionary that is not there");
        }
    }

    public bool IsDictionary => kind == DictionaryKind;

    public int Rows { get; }

    /// <summary>Whether rows repeat the entries of <see cref="Values"/>, which the chunk's other pages share.</summary>
    public bool UsesDictionary => dictionary is not null;

    public StoredValues Values => dictionary?.own ?? own!;

    public Page Hold()
    {
        Interlocked.Increment(ref holders);
        return this;
    }

    public void Release()
    {
        if (Interlocked.Decrement(ref holders) == 0)
        {
            own?.ReturnBuffers();
            dictionary?.Release();
            ArrayPool<int>.Shared.Return(positions ?? []);
            ArrayPool<byte>.Shared.Return(packed.Array ?? []);
            (own, dictionary, positions, packed) = (null, null, null, default);
        }
    }

    /// <summary>Decodes the page unless that is done.</summary>
    /// <param name="wait">False to come back at once if another thread is at it.</param>
    public void Decode(bool wait)
    {
        if (decoded || !gate.TryEnter(wait ? Timeout.Infinite : 0))
        {
            return;
        }

        try
        {
            if (!decoded)
            {
                DecodeOnce();
                decoded = true;
            }
        }
        finally
        {
            gate.Exit();
        }
    }

    /// <summary>Gives rows of a decoded page their indexes into <see cref="Values"/>; -1 for a null.</summary>
    /// <param name="first">The first of the rows.</param>
    /// <param name="indexes">Filled, one for each row.</param>
    /// <param name="spare">Room for as many numbers again.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindIndexes(int first, Span<int> indexes, Span<int> spare)
    {
        if (positions is null && UsesDictionary)
        {
            Entries(first, indexes);
        }
        else if (positions is null)
        {
            for (var k = 0; k < indexes.Length; k++)
            {
                indexes[k] = first + k;
            }
        }
        else
        {
            positions.AsSpan(first, indexes.Length).CopyTo(indexes);
            if (UsesDictionary && indexes.IndexOfAnyExcept(-1) is >= 0 and var start)
            {
                var least = indexes[start];
                var entries = Entries(least, spare[..(indexes[indexes.LastIndexOfAnyExcept(-1)] - least + 1)]);
                foreach (ref var index in indexes)
                {
                    index = entries[Math.Max(index - least, 0)] | (index >> 31);
                }
            }
        }
    }

    private void DecodeOnce()
    {
        var (stored, size) = (ReadStored(), header[Field.Page.Size].Count);
        if (IsDictionary)
        {
            own = new(chunk.Column, Encoding.PLAIN, Expand(stored, size), details[Field.Data.Values].Count);
        }
        else if (kind == DataV2Kind)
        {
            // Its levels come first, and are not compressed.
            var (repetitions, definitions) = (details[Field.DataV2.RepetitionBytes].Count, details[Field.DataV2.DefinitionBytes].Count);
            var present = FindNulls(stored.AsSpan(repetitions, definitions));
            var values = stored[(repetitions + definitions)..];
            var compressed = !details[Field.DataV2.IsCompressed].IsPresent || details[Field.DataV2.IsCompressed].IsTrue;
            DecodeValues(
                (Encoding)details[Field.DataV2.Encoding].Count,
                compressed ? Expand(values, size - repetitions - definitions) : values,
                present
            );
        }
        else
        {
            var body = Expand(stored, size);
            var cursor = new ByteCursor(body);
            var present =
                chunk.Column.PresentLevel == 0 ? Rows
                : (Encoding)details[Field.Data.NullEncoding].Count == Encoding.RLE ? FindNulls(cursor.Prefixed())
                : throw new NotSupportedException($"nulls in the encoding {(Encoding)details[Field.Data.NullEncoding].Count}");
            DecodeValues((Encoding)details[Field.Data.Encoding].Count, body[cursor.Position..], present);
        }
    }

    private ArraySegment<byte> ReadStored()
    {
        var stored = StoredValues.RentBytes(header[Field.Page.StoredSize].Count);
        chunk.File.Read(offset, stored);
        return !header[Field.Page.Checksum].IsPresent || (uint)header[Field.Page.Checksum].Integer == Crc32.HashToUInt32(stored)
            ? stored
            : throw new InvalidDataException("a page fails its checksum");
    }

    // Gives up the stored buffer for one that holds the plain bytes.
    private ArraySegment<byte> Expand(ArraySegment<byte> stored, int size)
    {
        if (chunk.Codec == CompressionCodec.UNCOMPRESSED)
        {
            return stored;
        }

        var plain = StoredValues.RentBytes(size);
        PageCodecs.Decompress(chunk.Codec, stored, plain);
        ArrayPool<byte>.Shared.Return(stored.Array!);
        return plain;
    }

    // Returns the number of rows that are not null, and gives each its number among them if any is.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindNulls(ReadOnlySpan<byte> levels)
    {
        var level = chunk.Column.PresentLevel;
        var width = 32 - BitOperations.LeadingZeroCount((uint)level);
        if (level == 0 || PackedIntegers.StartsWithRun(levels, width, level, Rows))
        {
            return Rows;
        }

        positions = StoredValues.Rent<int>(Rows);
        var all = positions.AsSpan(0, Rows);
        PackedIntegers.Hybrid(levels, width, all);
        var present = 0;
        foreach (ref var position in all)
        {
            // Without a branch, since nulls come at random.
            var isNull = position == level ? 0 : 1;
            position = present | -isNull;
            present += 1 - isNull;
        }

        return present;
    }

    private void DecodeValues(Encoding encoding, ArraySegment<byte> bytes, int present)
    {
        if (dictionary is null)
        {
            own = new(chunk.Column, encoding, bytes, present);
            return;
        }

        packed = bytes;
        marks = present == 0 ? [] : PackedIntegers.Marks(bytes[1..], bytes[0], present);
        dictionary.Decode(wait: true);
    }

    private Span<int> Entries(int first, Span<int> entries)
    {
        var mark = marks[first / PackedIntegers.MarkSpacing];
        PackedIntegers.Hybrid(packed.AsSpan(1 + mark.Offset), packed[0], entries, first - mark.First);
        return Values.Count > 0 && !entries.ContainsAnyExceptInRange(0, Values.Count - 1)
            ? entries
            : throw new InvalidDataException("a value is not in its dictionary");
    }
}
