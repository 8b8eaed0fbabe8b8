namespace AtRisk.Ingest;

/// <summary>A table made of files in any mix of formats, each with its columns in its own order.</summary>
internal sealed class FileTable : Table
{
    private readonly List<StoredFile> stored = [];

    public FileTable(TableSource source, IReadOnlyCollection<string> wanted)
    {
        Rules = new(source, Describe);
        if (source.Memory is { } memory)
        {
            Parts = [new MemoryFile(memory)];
        }
        else if (source.Query is { } query)
        {
            Parts = [new QueryFile(query)];
        }
        else
        {
            List = new(source);
            stored.AddRange(List.Files.Select(path => new StoredFile(path)));
            Parts = [.. stored.Select(file => FolderColumns.Around(FileFormats.Open(file, source, wanted), file.Path))];
        }

        Files = [.. Parts.Select(part => part.Name)];
        Columns = [.. Parts[0].Columns.Select(Header.Tidy)];
        Detector = new(this);
    }

    public IReadOnlyList<TableFile> Parts { get; }

    /// <summary>Null for a table in memory or a query.</summary>
    public FileList? List { get; }

    public ValueRules Rules { get; }

    public FormatDetector Detector { get; }

    public override IReadOnlyList<string> Files { get; }

    public override long Bytes => Parts is [QueryFile query] ? query.Bytes : stored.Sum(file => file.Length);

    public override IReadOnlyList<string> Columns { get; }

    public override IReadOnlyList<string> ColumnsOf(int file) => [.. Parts[file].Columns.Select(Header.Tidy)];

    public override IEnumerable<string> Remarks() => Parts.SelectMany(part => part.Remarks());

    public override bool StoresNumbers(string column) => Parts.Any(part => Header.Positions(part.Columns, column).Any(part.StoresNumbers));

    public override bool HoldsDecimalYears(IReadOnlyCollection<string> columns) =>
        Rules.Dates.IsStated ? Rules.Dates.IsDecimalYears : Detector.FindsDecimalYears(columns);

    public override TableScan Scan(IReadOnlyList<ColumnRequest> columns, bool numericIds = false) => new FileTableScan(this, columns, numericIds);

    public override string Describe(Place place) => Parts[place.File].Describe(place.Line);

    public void CheckUnchanged() => stored.ForEach(file => file.CheckUnchanged());

    public override void Dispose()
    {
        // Only scans hold files open.
    }
}
