using System.Globalization;
using System.Text;
using AtRisk.Report;

namespace AtRisk.Cli;

/// <summary>A table of plain text in aligned columns. Whatever is in a cell stays text: a terminal is given nothing to obey.</summary>
/// <param name="headers">The columns' names.</param>
internal sealed class TextTable(params IReadOnlyList<string> headers)
{
    private readonly List<string[]> rows = [];

    /// <summary>The columns set to the right, counted from 0. By default, those whose filled cells all start like numbers.</summary>
    public IReadOnlyCollection<int>? RightAligned { get; init; }

    public string Indent { get; init; } = "";

    /// <summary>A rule stands under the names.</summary>
    public bool IsRuled { get; init; } = true;

    /// <summary>Adds a row. One that is short has empty cells at its end.</summary>
    public void Add(params IEnumerable<string> cells) => rows.Add([.. cells.Select(PlainText.ForTerminal)]);

    public void Print(TextWriter writer)
    {
        string[] names = [.. headers.Select(PlainText.ForTerminal)];
        var widths = new int[names.Length];
        var right = new bool[names.Length];
        for (var column = 0; column < names.Length; column++)
        {
            var cells = rows.Select(row => Cell(row, column)).ToList();
            widths[column] = cells.Append(names[column]).Max(Width);
            right[column] = RightAligned?.Contains(column) ?? cells.All(LooksNumeric);
        }

        var text = new StringBuilder();
        AppendLine(names);
        if (IsRuled)
        {
            AppendLine([.. widths.Select((width, column) => new string('-', names[column].Length > 0 ? width : 0))]);
        }

        rows.ForEach(AppendLine);
        writer.Write(text.ToString());

        void AppendLine(string[] row)
        {
            var line = new StringBuilder(Indent);
            for (var column = 0; column < names.Length; column++)
            {
                var cell = Cell(row, column);
                var padding = widths[column] - Width(cell);
                line.Append(' ', right[column] ? padding : 0).Append(cell).Append(' ', (right[column] ? 0 : padding) + 2);
            }

            text.Append(line.ToString().TrimEnd()).Append(writer.NewLine);
        }
    }

    private static string Cell(string[] row, int column) => column < row.Length ? row[column] : "";

    private static bool LooksNumeric(string cell) => cell.TrimStart('-', '+', '<', '>') is "" or "Inf" or [>= '0' and <= '9', ..];

    // East Asian letters and emoji take two cells of a terminal, and combining marks and joiners none.
    private static int Width(string text)
    {
        var width = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            width += rune.Value switch
            {
                _ when Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format => 0,
                (>= 0x2E80 and <= 0xA4CF) or (>= 0xAC00 and <= 0xD7A3) or (>= 0xFF00 and <= 0xFF60) or >= 0x1F300 => 2,
                _ => 1,
            };
        }

        return width;
    }
}
