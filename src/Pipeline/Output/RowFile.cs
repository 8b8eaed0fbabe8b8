using AtRisk.Aggregate;

namespace AtRisk.Pipeline;

/// <summary>Streams batches of rows to a CSV file or, for any other ending, a Parquet file. Every batch has the same columns.</summary>
internal sealed class RowFile(string path, CancellationToken cancellation) : IDisposable
{
    private readonly WholeFile file = new(path);
    private ParquetColumns? parquet;
    private Task? writing;

    public long Rows { get; private set; }

    /// <summary>The file that <c>--out</c> means: itself when it ends as a file of rows does, and otherwise <paramref name="name"/> inside it.</summary>
    public static string PathFor(string output, string name) => IsFileName(output) ? output : Path.Combine(output, name);

    public static bool IsFileName(string path) => IsCsv(path) || HasEnding(path, ".parquet");

    public static bool IsCsv(string path) => HasEnding(path, ".csv");

    /// <summary>
    /// Writes a batch while the caller makes the next, so the columns must not change afterwards. Call at least once,
    /// with no rows if need be, so that the file has its columns.
    /// </summary>
    public void Append(IReadOnlyList<FlatColumn> columns)
    {
        var isFirst = writing is null;
        writing?.GetAwaiter().GetResult();
        writing = Task.Run(() => Write(columns, isFirst), cancellation);
        Rows += columns[0].Rows;
    }

    public void Commit()
    {
        writing?.GetAwaiter().GetResult();
        parquet?.Close();
        WholeFile.Commit(file);
    }

    public void Dispose()
    {
        writing?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        file.Dispose();
    }

    private void Write(IReadOnlyList<FlatColumn> columns, bool isFirst)
    {
        if (IsCsv(path))
        {
            CsvWriter.Write(file.Stream, columns, header: isFirst, cancellation);
        }
        else
        {
            parquet ??= new(file.Stream, columns, []);
            parquet.Append(columns, cancellation);
        }
    }

    private static bool HasEnding(string path, string ending) => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
}
