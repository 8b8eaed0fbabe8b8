using AtRisk.Report;

namespace AtRisk.Cli;

/// <summary>What a run prints: the ledger, and each analysis as a table.</summary>
internal static class Summary
{
    private const int MostRows = 16;
    private const int MostOutcomes = 6;
    private const int LongestLabel = 40;
    private const string Indent = "  ";

    /// <summary>Long analyses are cut short. Warnings are not printed here: they belong on standard error.</summary>
    public static void Print(TextWriter writer, ReportContent content)
    {
        using var text = new StringWriter { NewLine = writer.NewLine };
        if (!string.IsNullOrWhiteSpace(content.Title))
        {
            text.WriteLine(PlainText.Of(content.Title));
            text.WriteLine();
        }

        var records = LedgerLayout.Records(content);
        var flow = records.Rows.Where((row, k) => k == 0 || k == records.Rows.Count - 1 || row.Figures[0].Value != 0);
        text.WriteLine(
            PlainText.Of(
                $"{records.Caption}: {string.Join(", ", flow.Select(row => $"{row.Figures[0].Text} {char.ToLowerInvariant(row.Labels[0][0])}{row.Labels[0][1..]}"))}"
            )
        );
        Print(text, LedgerLayout.FollowUp(content), MostOutcomes + 1, "run.json");
        foreach (var (result, tables, omission) in ShownAnalysis.Of(content))
        {
            text.WriteLine();
            text.WriteLine(PlainText.Of($"{result.Name}: {result.Title}"));
            foreach (var table in tables.Where(table => table.Prominence != Prominence.Minor))
            {
                text.WriteLine();
                text.WriteLine(Indent + PlainText.Of(table.Caption));
                Print(text, table, MostRows, "results.csv");
            }

            if (
                tables
                    .Where(table => table.Prominence == Prominence.Minor)
                    .SelectMany(table => table.Rows)
                    .Select(row => row.Source!.Measure.Id)
                    .Distinct()
                    .ToList() is
                { Count: > 0 } others
            )
            {
                text.WriteLine($"{Indent}Also in results.csv: {Wording.List(others, 4)}");
            }

            if (omission is not null)
            {
                text.WriteLine(Indent + PlainText.Of(omission));
            }
        }

        writer.Write(text.ToString());
    }

    private static void Print(TextWriter writer, DisplayTable whole, int most, string file)
    {
        // Saying that one row is missing would take as much room as the row.
        var table = whole.Rows.Count - 1 <= most ? whole : whole.Cut(most);
        var notes = table.Notes();
        var text = new TextTable([.. table.LabelHeaders, .. table.FigureHeaders, .. notes.Count > 0 ? [""] : Array.Empty<string>()])
        {
            Indent = Indent,
            RightAligned = [.. Enumerable.Range(table.LabelHeaders.Count, table.FigureHeaders.Count)],
        };
        for (var k = 0; k < table.Rows.Count; k++)
        {
            var row = table.Rows[k];
            var repeated = table.RepeatedLabels(k);
            text.Add([
                .. row.Labels.Select((label, column) => column < repeated ? "" : PlainText.Shortened(label, LongestLabel)),
                .. row.Figures.Select(cell => cell.Text),
                row.Note is null || notes.Count == 0 ? "" : $"({DisplayTable.NoteMark(notes.IndexOf(row.Note))})",
            ]);
        }

        text.Print(writer);
        if (table.Rows.Count < whole.Rows.Count)
        {
            writer.WriteLine($"{Indent}... and {Wording.Fixed(whole.Rows.Count - table.Rows.Count)} more rows in {file}");
        }

        foreach (var (mark, note) in table.Footnotes())
        {
            writer.WriteLine($"{Indent}{(mark.Length > 0 ? $"({mark})" : "Note:")} {PlainText.Of(note)}");
        }
    }
}
