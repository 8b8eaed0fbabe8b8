using System.Text.RegularExpressions;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace AtRisk.Report;

/// <summary>
/// <c>results.xlsx</c>: a sheet for each analysis, and one about the run. Figures are numbers at full precision, formatted
/// as the report prints them. Text is stored as text, which a spreadsheet never evaluates.
/// </summary>
internal sealed partial class Workbook
{
    private const int LongestText = 32_767;
    private const int LongestName = 31;
    private const int MostRows = 1_000_000;

    private readonly Spreadsheet book;
    private readonly DistinctNames names = new(LongestName);
    private readonly Dictionary<string, StyleId> formats = [];
    private readonly StyleId bold;
    private readonly StyleId labelHeader;
    private readonly StyleId figureHeader;
    private readonly StyleId right;

    private Workbook(Spreadsheet book)
    {
        this.book = book;
        bold = book.AddStyle(new() { Font = { Bold = true } });
        labelHeader = book.AddStyle(Header(HorizontalAlignment.Left));
        figureHeader = book.AddStyle(Header(HorizontalAlignment.Right));
        right = book.AddStyle(new() { Alignment = { Horizontal = HorizontalAlignment.Right } });

        // Excel keeps this name for itself.
        names.Take("History");
    }

    public static void Write(ReportContent content, Stream stream)
    {
        using var packed = new MemoryStream();
        WriteAsync(content, packed).GetAwaiter().GetResult();

        // Each part of the archive is stamped with the time, which would make every run's bytes differ.
        using (var archive = new System.IO.Compression.ZipArchive(packed, System.IO.Compression.ZipArchiveMode.Update, leaveOpen: true))
        {
            foreach (var part in archive.Entries)
            {
                part.LastWriteTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
            }
        }

        packed.WriteTo(stream);
    }

    private static async Task WriteAsync(ReportContent content, Stream stream)
    {
        using var book = await Spreadsheet.CreateNewAsync(stream, new() { DocumentProperties = null }).ConfigureAwait(false);
        var workbook = new Workbook(book);
        foreach (var (result, tables, omission) in ShownAnalysis.Of(content, whole: true))
        {
            await workbook
                .AddSheet(result.Name, result.Title, [.. tables], omission is null ? [result.Methods] : [omission, result.Methods])
                .ConfigureAwait(false);
        }

        List<string> prose = [.. ShownWarnings.Of(content).Select(warning => $"Warning: {warning}"), .. new MethodsText(content).Paragraphs()];
        await workbook
            .AddSheet("About the run", content.Title ?? "Cohort study", [LedgerLayout.Records(content), LedgerLayout.FollowUp(content)], prose)
            .ConfigureAwait(false);
        await book.FinishAsync().ConfigureAwait(false);
    }

    private static Style Header(HorizontalAlignment alignment) =>
        new()
        {
            Font = { Bold = true },
            Alignment = { Horizontal = alignment },
            Border = { Bottom = { BorderStyle = BorderStyle.Thin } },
        };

    private static StyledCell Text(string? text, StyleId? style = null) =>
        new(string.IsNullOrEmpty(text) ? null : Stored(PlainText.Shortened(PlainLines(text), LongestText)), style);

    private static string PlainLines(string text) => Line().Replace(text, line => PlainText.Of(line.Value));

    // A reader takes _x0020_ for a space (ECMA-376, ST_Xstring). That is also the way to keep what XML or a spreadsheet would trim or change.
    private static string Stored(string text) => Unkept().Replace(text, letter => $"_x{(int)letter.Value[0]:X4}_");

    [GeneratedRegex(@"_(?=x[0-9A-Fa-f]{4}[_\r]|x[0-9A-Fa-f]{4}[ \t\n]\z)|\r|^[ \t\n]|[ \t\n]\z")]
    private static partial Regex Unkept();

    // Unlike a page, a cell can hold tabs and breaks of line.
    [GeneratedRegex(@"[^\t\r\n]+")]
    private static partial Regex Line();

    // Escapes count towards the length of a name, and must not be cut in two by it, or by the number of a repeat.
    private string SheetName(string name)
    {
        const string Forbidden = @"\/?*[]:'";
        var allowed = string.Concat(PlainText.Of(name).Select(letter => Forbidden.Contains(letter, StringComparison.Ordinal) ? '_' : letter)).Trim();
        var stored = Stored(allowed).Length + "-99".Length <= LongestName ? Stored(allowed) : Unkept().Replace(allowed, "-");
        return names.Take(stored.Length > 0 ? stored : "analysis");
    }

    private async Task AddSheet(string name, string title, List<DisplayTable> tables, List<string> prose)
    {
        var options = new WorksheetOptions { DefaultColumnWidth = 13 };
        for (var column = 0; column < tables.Select(table => table.LabelHeaders.Count).DefaultIfEmpty().Max(); column++)
        {
            var labels = tables.SelectMany(table => table.Rows).Where(row => column < row.Labels.Count).Select(row => row.Labels[column].Length);
            options.Column(column + 1).Width = Math.Clamp(labels.DefaultIfEmpty().Max() + 2, 13, 50);
        }

        await book.StartWorksheetAsync(SheetName(name), options).ConfigureAwait(false);
        List<StyledCell[]> rows =
        [
            [Text(title, bold)],
            .. tables.SelectMany(Rows),
            [],
            .. prose.Select(line => new[] { Text(line) }),
        ];
        foreach (
            var row in rows.Count <= MostRows ? rows : [.. rows.Take(MostRows), [Text("The sheet is full. All the rows are in results.csv.", bold)]]
        )
        {
            await book.AddRowAsync(row).ConfigureAwait(false);
        }
    }

    private IEnumerable<StyledCell[]> Rows(DisplayTable table) =>
        [
            [],
            [Text(table.Caption, bold)],
            [
                .. table.LabelHeaders.Select(header => Text(header, labelHeader)),
                .. table.FigureHeaders.Select(header => Text(header, figureHeader)),
                .. table.Rows.Any(row => row.Note is not null) ? [Text("Note", labelHeader)] : Array.Empty<StyledCell>(),
            ],
            .. table.Rows.Select(StyledCell[] (row) => [.. row.Labels.Select(label => Text(label)), .. row.Figures.Select(Figure), Text(row.Note)]),
        ];

    // A workbook has no infinity, so an open limit is the text Inf or -Inf.
    private StyledCell Figure(Cell cell)
    {
        if (cell.Value is not { } value || !double.IsFinite(value))
        {
            return Text(cell.Text, right);
        }

        var point = cell.Text.IndexOf('.', StringComparison.Ordinal);

        // Years are printed without a separator.
        var whole = Math.Abs(value) >= 1000 && !cell.Text.Contains(',', StringComparison.Ordinal) ? "0" : "#,##0";
        var format =
            cell.Text.AsSpan().ContainsAny('e', '<') ? "0.0E+00"
            : cell.Text[0] == '>' ? "0.000"
            : point < 0 ? whole
            : $"{whole}.{new string('0', cell.Text.Length - point - 1)}";
        if (!formats.TryGetValue(format, out var style))
        {
            formats[format] = style = book.AddStyle(new() { Format = NumberFormat.Custom(format) });
        }

        return new(value, style);
    }
}
