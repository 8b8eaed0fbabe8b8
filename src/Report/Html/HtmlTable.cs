namespace AtRisk.Report;

/// <summary>A table as a journal sets it, with its forest plot as the last column.</summary>
internal static class HtmlTable
{
    // The letters of a row that fit in each.
    private const int HalfPage = 72;
    private const int Phone = 52;

    // A band such as 1960-1969 must not break at its hyphen.
    private const int ShortLabel = 10;

    public static void Write(Markup page, DisplayTable whole)
    {
        var table = whole.Cut(ShownAnalysis.MostRows);
        var forest = Forest.Of(table);
        var notes = table.Notes();
        var letters = table
            .Rows.Select(row => row.Labels.Sum(label => label.Length + 2) + row.Figures.Sum(cell => Math.Max(6, cell.Text.Length) + 3))
            .DefaultIfEmpty()
            .Max();
        var kind =
            forest is not null ? " plotted stacked"
            : letters > HalfPage ? " wide stacked"
            : letters > Phone && table.FigureHeaders.Count > 1 ? " stacked"
            : "";
        page.Add($"<div class='table{kind}'><table style='--figures:{FiguresOnALine(table)}'><caption>{table.Caption}</caption>\n<thead><tr>");
        WriteLabels(page, "col", table.LabelHeaders, repeated: 0, mark: null);
        foreach (var header in table.FigureHeaders)
        {
            page.Add($"<th scope='col'>{header}</th>");
        }

        if (forest is not null)
        {
            page.Add($"<td class='strip'>{forest.Head()}</td>");
        }

        page.Add($"</tr></thead>\n<tbody>\n");
        for (var k = 0; k < table.Rows.Count; k++)
        {
            WriteRow(page, table, k, notes, forest);
        }

        page.Add($"</tbody></table>\n");
        foreach (var (mark, note) in table.Footnotes())
        {
            page.Add($"<p class='note'><sup>{mark}</sup> {note}</p>\n");
        }

        if (forest is { NeedsKey: true })
        {
            page.Add($"<p class='note'>{Whisker.Key}</p>\n");
        }

        if (table.Rows.Count < whole.Rows.Count)
        {
            page.Add(
                $"<p class='note'>These are the first {Wording.Fixed(table.Rows.Count)} of {Wording.Count(whole.Rows.Count, "row")}. All are in results.csv.</p>\n"
            );
        }

        page.Add($"</div>\n");
    }

    // On a phone, the long figures of a national register take two lines. An interval can wrap, so its longer half counts.
    private static int FiguresOnALine(DisplayTable table)
    {
        var columns = table.FigureHeaders.Count;
        var letters = 0;
        for (var k = 0; k < columns; k++)
        {
            letters += 1 + table.Rows.SelectMany(row => row.Figures[k].Text.Split(' ')).Append("header").Max(word => word.Length);
        }

        return letters > Phone - 4 ? (columns + 1) / 2 : Math.Max(1, columns);
    }

    // A repeated label stays in the page, for a screen reader. On a phone the last label that is filled in carries the others.
    private static void WriteLabels(Markup page, string scope, IReadOnlyList<string> labels, int repeated, string? mark)
    {
        var last = Math.Max(0, labels.Count - 1 - labels.Reverse().TakeWhile(label => label.Length == 0).Count());
        for (var k = 0; k < labels.Count; k++)
        {
            if (k != last)
            {
                page.Add($"<th scope='{scope}' class='label{(k < repeated ? " same" : "")}'>{labels[k]}</th>");
                continue;
            }

            page.Add(
                $"<th scope='{scope}' class='label last{(labels[k].Length <= ShortLabel ? " short" : "")}' data-of='{string.Concat(labels.Take(k).Where(label => label.Length > 0).Select(label => label + " · "))}'>{labels[k]}"
            );
            _ = mark is null ? page.Add($"</th>") : page.Add($"<sup> {mark}</sup></th>");
        }
    }

    private static void WriteRow(Markup page, DisplayTable table, int index, List<string> notes, Forest? forest)
    {
        var row = table.Rows[index];
        var repeated = table.RepeatedLabels(index);
        _ = repeated > 0 ? page.Add($"<tr class='same-group'>") : page.Add($"<tr>");
        WriteLabels(page, "row", row.Labels, repeated, row.Note is null || notes.Count == 0 ? null : DisplayTable.NoteMark(notes.IndexOf(row.Note)));
        for (var k = 0; k < row.Figures.Count; k++)
        {
            _ = k == table.EstimateColumn ? page.Add($"<td class='estimate'>") : page.Add($"<td>");
            page.Add($"{row.Figures[k].Text}</td>");
        }

        if (forest is not null)
        {
            page.Add($"<td class='strip'>{forest.Strip(row)}</td>");
        }

        page.Add($"</tr>\n");
    }
}
