using System.Text;

namespace AtRisk.Ingest;

/// <summary>
/// A file with the columns that the folders above it give, such as <c>sex=F</c>. Hive, Spark, Arrow and DuckDB leave the
/// columns that they partition by out of the files, in any format.
/// </summary>
internal sealed class FolderColumns(TableFile file, IReadOnlyList<(string Column, string Value)> folders) : TableFile(file.Name)
{
    public override IReadOnlyList<string> Columns { get; } = [.. file.Columns, .. folders.Select(folder => folder.Column)];

    public override string RowWord => file.RowWord;

    public override char? Delimiter => file.Delimiter;

    public override bool CountsFrom1904 => file.CountsFrom1904;

    public static TableFile Around(TableFile file, string path)
    {
        List<(string Column, string Value)> folders =
        [
            .. (Path.GetDirectoryName(path) ?? "")
                .Split(Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar)
                .Select(folder => folder.Split('=', 2))
                .Where(parts => parts is [{ Length: > 0 }, _])
                .Select(parts =>
                    (
                        Column: Uri.UnescapeDataString(parts[0]),
                        Value: parts[1] == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(parts[1])
                    )
                )
                .Reverse()
                .DistinctBy(folder => folder.Column)
                .Where(folder => Header.Positions(file.Columns, folder.Column).Count == 0),
        ];
        return folders.Count == 0 ? file : new FolderColumns(file, folders);
    }

    public override IEnumerable<string> Remarks() => file.Remarks();

    public override bool StoresNumbers(int column) => column < file.Columns.Count && file.StoresNumbers(column);

    public override FileScan Scan(int index, IReadOnlyList<int> columns) =>
        new FolderScan(
            file.Scan(index, [.. columns.Where(column => column < file.Columns.Count)]),
            [.. columns.Select(column => column < file.Columns.Count ? null : Encoding.UTF8.GetBytes(folders[column - file.Columns.Count].Value))]
        );

    private sealed class FolderScan(FileScan scan, byte[]?[] values) : FileScan
    {
        public override long BytesRead => scan.BytesRead;

        public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders) =>
            new Reader(scan.NewReader([.. decoders.Where((_, k) => values[k] is null)]), decoders, values);

        public override InputFile Finish(List<string> readings, List<string> warnings) => scan.Finish(readings, warnings);

        public override void Dispose() => scan.Dispose();
    }

    private sealed class Reader(BlockReader reader, IReadOnlyList<ColumnDecoder> decoders, byte[]?[] values) : BlockReader
    {
        public override bool TryTake() => reader.TryTake();

        public override void Decode(Batch batch)
        {
            reader.Decode(batch);
            for (var k = 0; k < values.Length; k++)
            {
                for (var row = 0; values[k] is { } value && row < batch.Count; row++)
                {
                    decoders[k].Text(row, value);
                }
            }

            // The file's own problems were found before a folder gave their rows an id.
            if (values is [not null, ..] && decoders[0] is IdDecoder)
            {
                for (var k = 0; k < batch.Problems.Count; k++)
                {
                    batch.Problems[k] = batch.Problems[k] with { Id = batch.IdText(0) };
                }
            }
        }

        public override void Dispose() => reader.Dispose();
    }
}
