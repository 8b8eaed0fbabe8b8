using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace AtRisk.Ingest;

/// <summary>An open Excel workbook, at one row of one sheet. Whatever is wrong with the file becomes a <see cref="BadDataException"/>.</summary>
internal sealed class Workbook : IDisposable
{
    private readonly string name;
    private readonly Stream stream;
    private readonly IExcelDataReader reader;

    public Workbook(StoredFile stored)
    {
        // ExcelDataReader asks for Windows-1252 by number even when it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        (name, stream) = (stored.Name, new BufferedStream(Guard(stored.Name, () => LooseParts.Open(stored)), 1 << 16));
        try
        {
            reader = Guard(name, () => ExcelReaderFactory.CreateReader(stream));
        }
        catch (BadDataException)
        {
            stream.Dispose();
            throw;
        }
    }

    public string Sheet => reader.Name ?? "";

    public bool IsHidden => reader.VisibleState is "hidden" or "veryhidden";

    public int Width => reader.FieldCount;

    public int Height => reader.RowCount;

    /// <summary>The current row's number, from 1.</summary>
    public int Row { get; private set; }

    public IReadOnlyList<CellRange> Merged => reader.MergeCells ?? [];

    /// <summary>Refuses a zip file that is no workbook, or would unpack to too much.</summary>
    public static (bool IsZipped, bool From1904, bool IsUncalculated) Inspect(StoredFile stored) => Guard(stored.Name, () =>
        {
            if (stored.Head(1) is not [(byte)'P'])
            {
                using var xls = new BufferedStream(stored.Open());
                return (false, DateSystem.CountsFrom1904(xls), false);
            }

            using var zip = new ZipArchive(stored.Open());
            if (
                !zip.Entries.Any(entry =>
                    entry.Name.StartsWith("workbook", StringComparison.OrdinalIgnoreCase)
                    && entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)
                )
            )
            {
                throw new BadDataException(
                    zip.GetEntry("content.xml") is null
                        ? $"{stored.Name} is a document, and no workbook.\nSave the table as .xlsx or CSV."
                        : $"{stored.Name} is an OpenDocument file, which AtRisk does not read.\nSave it as .xlsx or CSV."
                );
            }

            // An entry never gives more than the size that it declares.
            var all = zip.Entries.Sum(entry => (double)entry.Length);
            var held = zip
                .Entries.Where(entry => entry.Name.Split('.')[0].ToUpperInvariant() is "SHAREDSTRINGS" or "STYLES" or "WORKBOOK")
                .Sum(entry => (double)entry.Length);
            if (all > Limits.WorkbookBytes || held > Limits.WorkbookTextBytes)
            {
                var (what, limit) = all > Limits.WorkbookBytes ? ("", Limits.WorkbookBytes) : (" of shared text", Limits.WorkbookTextBytes);
                throw new BadDataException(
                    $"{stored.Name} unpacks to more than {Wording.Fixed(limit >> 20)} MiB{what}, the limit for a workbook.\nSave the sheet as CSV."
                );
            }

            return (true, DateSystem.CountsFrom1904(zip), FailedCells.Flag(zip, "calcPr", "fullCalcOnLoad"));
        });

    public static Dictionary<(int Row, int Column), FailedCell> Failures(StoredFile stored, string sheet) => Guard(stored.Name, () =>
        {
            using var zip = new ZipArchive(stored.Open());
            return FailedCells.Of(zip, sheet);
        });

    public bool NextSheet()
    {
        Row = 0;
        return Guard(name, reader.NextResult);
    }

    public bool NextRow()
    {
        Row++;
        return Guard(name, reader.Read);
    }

    public object? Value(int column) =>
        column >= Width ? null
        : reader.GetCellError(column) is not { } error ? reader.GetValue(column)
        : error == CellError.NA ? null
        : new FailedCell(
            error switch
            {
                CellError.DIV0 => "#DIV/0!",
                CellError.NAME => "#NAME?",
                _ => $"#{error}!",
            }
        );

    public bool RowIsEmpty()
    {
        for (var column = 0; column < Width; column++)
        {
            if (Value(column) is { } value && !(value is string text && string.IsNullOrWhiteSpace(text)))
            {
                return false;
            }
        }

        return true;
    }

    public void Dispose()
    {
        reader.Dispose();
        stream.Dispose();
    }

    // On a damaged file the library throws whatever its parsers happen to.
    private static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException)
        {
            throw new BadDataException($"{name} is a workbook with a password.\nSave a copy without one.");
        }
        catch (Exception error) when (error is not BadDataException)
        {
            throw new BadDataException(
                $"{name} is not a workbook that can be read: it is truncated or damaged.\nOpen it in a spreadsheet and save it again, as .xlsx or CSV."
            );
        }
    }
}
