namespace AtRisk.Ingest;

/// <summary>One file of a table, in one format. <see cref="FileFormats"/> lists the formats. It holds nothing open between scans.</summary>
internal abstract class TableFile(string name)
{
    public string Name => name;

    /// <summary>The column names as the file has them.</summary>
    public abstract IReadOnlyList<string> Columns { get; }

    /// <summary>What the numbers of a <see cref="Place"/> count.</summary>
    public virtual string RowWord => "row";

    /// <summary>What stands between fields, which hints at the decimal mark; null in formats that have no such thing.</summary>
    public virtual char? Delimiter => null;

    /// <summary>Whether Excel day numbers in this file count from 1904.</summary>
    public virtual bool CountsFrom1904 => false;

    /// <summary>Its part of <c>Table.Remarks</c>.</summary>
    public virtual IEnumerable<string> Remarks() => [];

    public abstract bool StoresNumbers(int column);

    /// <summary>Starts a pass. Several may be under way at once, and one may be dropped before its end.</summary>
    /// <param name="index">The file's number in its table, for each <see cref="Place"/>.</param>
    /// <param name="columns">The position in <see cref="Columns"/> of each decoder that readers will be given.</param>
    public abstract FileScan Scan(int index, IReadOnlyList<int> columns);

    public string Describe(long row) => $"{name}, {RowWord} {Wording.Number(row)}";
}

/// <summary>One pass over one file.</summary>
internal abstract class FileScan : IDisposable
{
    /// <summary>How much of the stored file has been taken. Any thread may ask.</summary>
    public abstract long BytesRead { get; }

    /// <summary>Makes one thread's reader, under the table scan's lock.</summary>
    /// <param name="decoders">One for each column of the scan, in order. An id comes first, as a problem needs its row's id.</param>
    public abstract BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders);

    /// <summary>Called once every row of the table is decoded. Says how the file was read, a line each, and returns its fingerprint.</summary>
    public abstract InputFile Finish(List<string> readings, List<string> warnings);

    public abstract void Dispose();
}

/// <summary>One thread's view of a <see cref="FileScan"/>.</summary>
internal abstract class BlockReader : IDisposable
{
    /// <summary>Claims the file's next stretch of rows. Runs under the table scan's lock, so it should do little. False at the end.</summary>
    public abstract bool TryTake();

    /// <summary>
    /// Decodes the stretch last taken, outside the lock: calls <see cref="Batch.Start"/> on the empty batch, then gives each
    /// decoder one value for every row.
    /// </summary>
    public abstract void Decode(Batch batch);

    public abstract void Dispose();
}
