using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>Figures laid out for a reader. The page, the terminal and the workbook each draw this one layout in their own way.</summary>
/// <param name="Caption">What the table shows.</param>
/// <param name="LabelHeaders">The names of the columns that say what a row is for.</param>
/// <param name="FigureHeaders">The names of the columns of figures.</param>
/// <param name="Rows">In reading order.</param>
internal sealed record DisplayTable(
    string Caption,
    IReadOnlyList<string> LabelHeaders,
    IReadOnlyList<string> FigureHeaders,
    IReadOnlyList<DisplayRow> Rows
)
{
    /// <summary>What the estimates are; null for tests and counts.</summary>
    public Measure? Measure { get; init; }

    /// <summary>The column of figures that holds the estimate; -1 when there is none.</summary>
    public int EstimateColumn { get; init; } = -1;

    public Prominence Prominence { get; init; }

    /// <summary>A note that every row has, which needs no mark.</summary>
    public string? SharedNote => Rows.Count > 0 && Rows.All(row => row.Note == Rows[0].Note) ? Rows[0].Note : null;

    /// <summary>The rows' own notes, each once, to be printed under the table as a, b, c.</summary>
    public List<string> Notes() => SharedNote is null ? [.. Rows.Select(row => row.Note).OfType<string>().Distinct()] : [];

    /// <summary>What is printed under the table: each note with its mark, if it has one.</summary>
    public IEnumerable<(string Mark, string Text)> Footnotes() =>
        SharedNote is { } shared ? [("", shared)] : Notes().Select((note, k) => (NoteMark(k), note));

    /// <summary>The first rows alone.</summary>
    public DisplayTable Cut(int most) => Rows.Count <= most ? this : this with { Rows = [.. Rows.Take(most)] };

    public static string NoteMark(int index) => index < 26 ? ((char)('a' + index)).ToString() : NoteMark((index / 26) - 1) + NoteMark(index % 26);

    /// <summary>How many of a row's leading labels are those of the row above, and so need not be printed. The last always is.</summary>
    public int RepeatedLabels(int row)
    {
        var same = 0;
        while (row > 0 && same < LabelHeaders.Count - 1 && Rows[row].Labels[same] == Rows[row - 1].Labels[same])
        {
            same++;
        }

        return same;
    }
}

internal enum Prominence
{
    /// <summary>Left out of the printed summary.</summary>
    Minor,
    Supporting,

    /// <summary>What the analysis is for. It gets a forest plot.</summary>
    Main,
}

internal sealed record DisplayRow(IReadOnlyList<string> Labels, IReadOnlyList<Cell> Figures)
{
    public string? Note { get; init; }

    /// <summary>The estimate to plot, if there is one.</summary>
    public Whisker? Whisker { get; init; }

    /// <summary>The result that the row shows.</summary>
    public ResultRow? Source { get; init; }
}

/// <summary>A figure as it is printed, with its full value for a workbook.</summary>
internal sealed record Cell(string Text, double? Value = null)
{
    public static Cell Empty { get; } = new("");

    public static Cell Of(double? value, int decimals) => value is { } number ? new(Digits.Fixed(number, decimals), number) : Empty;

    /// <summary>Without a separator of thousands.</summary>
    public static Cell Year(double? value, int decimals) =>
        value is { } year ? new(Digits.Fixed(year, decimals).Replace(",", "", StringComparison.Ordinal), year) : Empty;
}
