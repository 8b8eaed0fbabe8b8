using System.Globalization;
using ExcelDataReader;

namespace AtRisk.Ingest;

/// <summary>One sheet of an Excel workbook: the one named, or else the only one that has the columns wanted.</summary>
internal sealed class WorkbookFile : TableFile
{
    private readonly StoredFile stored;
    private readonly Sheet sheet;
    private readonly string? doubt;
    private readonly bool isUncalculated;
    private readonly Lazy<Dictionary<(int Row, int Column), FailedCell>> failed;

    public WorkbookFile(StoredFile stored, TableSource source, IReadOnlyCollection<string> wanted)
        : base(stored.Name)
    {
        this.stored = stored;
        (var zipped, CountsFrom1904, isUncalculated) = Workbook.Inspect(stored);
        var (names, sheets) = (new List<string>(), new List<Sheet>());
        var (stated, key) = (source.Options.Sheet, source.Section + ".sheet");
        using var book = new Workbook(stored);
        do
        {
            names.Add(book.Sheet);
            if ((stated is null ? !book.IsHidden : Header.Same(book.Sheet, stated)) && Sheet.Read(book, names.Count - 1, wanted) is { } found)
            {
                sheets.Add(found);
            }
        } while ((stated is null || sheets.Count == 0) && book.NextSheet());

        var choices = Wording.List([.. names.Select(Wording.Quote)]);
        sheet = sheets.MaxBy(found => found.Matches)
            ?? throw new BadDataException(
                stated is null || names.Exists(name => Header.Same(name, stated))
                    ? $"{Name} is empty{(stated is null ? "" : $" on sheet {Wording.Quote(stated)}")}.\nCheck {source.Section}.file and {key}."
                    : $"{Name} has no sheet {Wording.Quote(stated)}, which {key} names.\nDid you mean {Wording.Quote(Wording.Nearest(stated, names)!)}? Its sheets are {choices}."
            );
        List<string> alike = [.. sheets.Where(found => found.Matches == sheet.Matches).Select(found => Wording.Quote(found.Name))];
        if (alike.Count > 1 && wanted.Count > 0)
        {
            throw new BadDataException(
                $"{Name} has {(sheet.Matches > 0 ? $"the columns asked for on {alike.Count} sheets: {Wording.List(alike)}" : $"none of the columns asked for on any of its sheets: {choices}")}.\n"
                    + $"Set {key} to the one to read."
            );
        }

        if (sheet.HasRowsAbove)
        {
            throw Header.RowsAbove(Describe(sheet.HeaderRow));
        }

        failed = new(() => zipped ? Workbook.Failures(stored, sheet.Name) : []);
        doubt = alike.Count > 1 ? $"{Name} has several sheets, and only {alike[0]} was read. Set {key} to choose." : null;
    }

    public override IReadOnlyList<string> Columns => sheet.Columns;

    public override string RowWord => $"sheet {Wording.Quote(sheet.Name)}, row";

    public override bool CountsFrom1904 { get; }

    public override bool StoresNumbers(int column) => sheet.HasNumbers[column];

    public override FileScan Scan(int index, IReadOnlyList<int> columns) => new SheetScan(this, index, columns);

    private sealed record Sheet(int Number, string Name, int HeaderRow, int Matches, bool HasRowsAbove, string[] Columns, bool[] HasNumbers)
    {
        /// <summary>Finds the header among the first rows of the current sheet. Null when they are empty.</summary>
        public static Sheet? Read(Workbook book, int number, IReadOnlyCollection<string> wanted)
        {
            var cells = new List<object?[]>();
            while (cells.Count <= Limits.TitleRows && book.NextRow())
            {
                cells.Add([.. Enumerable.Range(0, book.Width).Select(book.Value)]);
            }

            List<string[]> rows =
            [
                .. cells.Select(row => row.Select(cell => Header.Tidy(Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "")).ToArray()),
            ];
            List<string[]> named = [.. rows.Select((row, k) => k == 0 ? row : Qualified(row, rows[k - 1], cells[k]))];
            var (header, matches) = Header.Find(named, wanted);
            if (header < 0)
            {
                return null;
            }

            bool[] numbers = [.. named[header].Select((_, k) => cells.Skip(header + 1).Any(row => row[k] is double or int))];
            return new(number, book.Sheet, header + 1, matches, Header.HasRowsAbove(rows, header), named[header], numbers);
        }

        /// <summary>Tables side by side repeat their names under headings, and are told apart by them: "Males mx", "Females mx".</summary>
        private static string[] Qualified(string[] names, string[] headings, object?[] cells)
        {
            var repeated = names
                .Where(name => name.Length > 0)
                .CountBy(name => name)
                .Where(pair => pair.Value > 1)
                .Select(pair => pair.Key)
                .ToHashSet();
            if (
                repeated.Count == 0
                || Header.Filled(headings) < 2
                || Header.Filled(headings) >= Header.Filled(names)
                || cells.Any(cell => cell is not (null or string))
            )
            {
                return names;
            }

            var heading = "";
            var joined = new string[names.Length];
            for (var k = 0; k < names.Length; k++)
            {
                heading = headings[k].Length > 0 ? headings[k] : heading;
                joined[k] = heading.Length > 0 && repeated.Contains(names[k]) ? $"{heading} {names[k]}" : names[k];
            }

            return joined;
        }
    }

    private sealed class SheetScan(WorkbookFile file, int index, IReadOnlyList<int> columns) : FileScan
    {
        // For each column, its cells merged downwards by their first row, and the one now being repeated.
        private readonly (int LastRow, object? Value)[] repeating = new (int, object?)[columns.Count];
        private Dictionary<(int Row, int Column), CellRange> merged = [];
        private Workbook? book;
        private bool ended;
        private double share;
        private long skipped;

        // The first row with each kind of doubtful cell, by what there is to say of it.
        private readonly Dictionary<string, int> doubts = [];

        public override long BytesRead => (long)(file.stored.Length * share);

        public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders) => new CellReader(index, decoders, Next, isWorkbook: true);

        public override InputFile Finish(List<string> readings, List<string> warnings)
        {
            readings.Add(
                $"{file.Name}: workbook, sheet {Wording.Quote(file.sheet.Name)}, header on row {Wording.Number(file.sheet.HeaderRow)}"
                    + (skipped > 0 ? $"; skipped {Wording.Count(skipped, "empty row")}" : "")
            );
            if (file.doubt is not null)
            {
                warnings.Add(file.doubt);
            }

            warnings.AddRange(doubts.Select(doubt => $"{file.Describe(doubt.Value)}: {doubt.Key}"));
            return file.stored.Fingerprint();
        }

        public override void Dispose()
        {
            book?.Dispose();
            book = null;
        }

        private bool Next(out long number, Span<object?> values)
        {
            while (!ended && (book ??= Open()).NextRow())
            {
                share = Math.Min(1, (double)book.Row / Math.Max(1, book.Height));
                if (book.Row <= file.sheet.HeaderRow)
                {
                    continue;
                }

                if (book.RowIsEmpty() && !columns.Any(column => file.failed.Value.ContainsKey((book.Row, column))))
                {
                    skipped++;
                    continue;
                }

                for (var k = 0; k < values.Length; k++)
                {
                    values[k] = Value(book, k);
                }

                number = book.Row;
                return true;
            }

            (ended, share, number) = (true, 1, 0);
            Dispose();
            return false;
        }

        /// <summary>A cell merged down a column shows its value beside each of those rows, and so gives it to each.</summary>
        private object? Value(Workbook open, int k)
        {
            if (merged.TryGetValue((open.Row - 1, columns[k]), out var range))
            {
                repeating[k] = (range.ToRow + 1, Cell(open, columns[k]));
            }

            return open.Row <= repeating[k].LastRow ? repeating[k].Value : Cell(open, columns[k]);
        }

        private object? Cell(Workbook open, int column)
        {
            var value = open.Value(column);
            if ((value is null or "" || file.isUncalculated) && file.failed.Value.TryGetValue((open.Row, column), out var failure))
            {
                if (failure != FailedCells.Stale)
                {
                    return failure;
                }

                doubts.TryAdd(
                    "the workbook asks to be recalculated, and its formulas' saved values were used. Open and save it to renew them.",
                    open.Row
                );
            }

            switch (value)
            {
                case DateTime { Year: 1899, Month: 12, Day: 31 } when !file.CountsFrom1904:
                    return new FailedCell("the date 0, which a formula gives for an empty cell");
                case DateTime { Year: 1904, DayOfYear: 1 } when file.CountsFrom1904:
                    doubts.TryAdd("1904-01-01 is this workbook's date 0, which a formula gives for an empty cell. Check that it is meant.", open.Row);
                    break;
                case DateTime date when !file.CountsFrom1904 && date < new DateTime(1900, 3, 1):
                    doubts.TryAdd(
                        "date cells before 1900-03-01 may be a day out, as programs number them differently. Store such dates as text.",
                        open.Row
                    );
                    break;
            }

            return value;
        }

        private Workbook Open()
        {
            var opened = new Workbook(file.stored);
            for (var k = 0; k < file.sheet.Number; k++)
            {
                opened.NextSheet();
            }

            merged = opened.Merged.DistinctBy(range => (range.FromRow, range.FromColumn)).ToDictionary(range => (range.FromRow, range.FromColumn));
            return opened;
        }
    }
}
