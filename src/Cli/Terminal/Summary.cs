using AtRisk.Report;

namespace AtRisk.Cli;

/// <summary>What a run prints: the ledger, and each analysis as a table.</summary>
internal static class Summary
{
    private const int Screen = 60;
    private const int MostRows = 16;
    private const int MostRowsInBrief = 6;
    private const int MostOutcomes = 6;
    private const int LongestLabel = 40;
    private const string Indent = "  ";

    /// <summary>If all of it would not fit a screen, each analysis gets the head of its first table. Warnings belong on standard error.</summary>
    /// <param name="writer">Where.</param>
    /// <param name="content">The run.</param>
    /// <param name="shown">If there are any, the only analyses to print, which are then whole: every table, row and label.</param>
    public static void Print(TextWriter writer, ReportContent content, params IReadOnlyList<string> shown)
    {
        var analyses = ShownAnalysis.Of(content).FindAll(analysis => shown.Count == 0 || shown.Contains(analysis.Result.Name));
        var whole = Whole(content, analyses, writer.NewLine, inFull: shown.Count > 0);
        writer.Write(shown.Count > 0 || analyses.Count < 3 || whole.Count('\n') <= Screen ? whole : Brief(content, analyses, writer.NewLine));
    }

    private static string Brief(ReportContent content, List<ShownAnalysis> analyses, string newLine)
    {
        using var text = new StringWriter { NewLine = newLine };
        var ledger = content.Data.Ledger;
        var title = string.IsNullOrWhiteSpace(content.Title) ? "" : $"{content.Title}: ";
        text.WriteLine(PlainText.ForTerminal(title + LedgerLayout.Sentence(content)));
        if (ledger.Used < ledger.Read)
        {
            text.WriteLine(Records(content));
        }

        foreach (var (result, tables, _) in analyses.Where(analysis => analysis.Tables.Count > 0))
        {
            // A model's first term is what it was fitted for; half of another would only mislead.
            var first = tables[0];
            var terms = first
                .Rows.Select(row => row.Source is { Levels: [var level], Term: null } ? level.Variable : row.Source?.Term?.Family)
                .ToList();
            var rows = first.Measure is null ? first.Rows.Count : terms.TakeWhile(term => term == terms[0]).Count();
            text.WriteLine();
            text.WriteLine(PlainText.ForTerminal($"{result.Name}: {(first.Measure is null ? result.Title : first.Caption)}"));
            Print(text, rows < first.Rows.Count ? first.Cut(rows) : first, MostRowsInBrief, "results.csv", isRuled: false);
        }

        text.WriteLine();
        text.WriteLine("These are the heads of the first tables. For the rest of an analysis, add --show NAME.");
        return text.ToString();
    }

    private static string Records(ReportContent content)
    {
        var records = LedgerLayout.Records(content);
        var flow = records.Rows.Where((row, k) => k == 0 || k == records.Rows.Count - 1 || row.Figures[0].Value != 0);
        var parts = flow.Select(row => $"{row.Figures[0].Text} {char.ToLowerInvariant(row.Labels[0][0])}{row.Labels[0][1..]}");
        return PlainText.ForTerminal($"{records.Caption}: {string.Join(", ", parts)}");
    }

    private static string Whole(ReportContent content, List<ShownAnalysis> analyses, string newLine, bool inFull)
    {
        using var text = new StringWriter { NewLine = newLine };
        if (!string.IsNullOrWhiteSpace(content.Title))
        {
            text.WriteLine(PlainText.ForTerminal(content.Title));
            text.WriteLine();
        }

        text.WriteLine(Records(content));
        Print(text, LedgerLayout.FollowUp(content), MostOutcomes + 1, "run.json");
        foreach (var (result, tables, omission) in analyses)
        {
            text.WriteLine();
            text.WriteLine(PlainText.ForTerminal($"{result.Name}: {result.Title}"));
            foreach (var table in tables.Where(table => inFull || table.Prominence != Prominence.Minor))
            {
                text.WriteLine();
                text.WriteLine(Indent + PlainText.ForTerminal(table.Caption));
                Print(text, table, inFull ? null : MostRows, "results.csv");
            }

            var minor = tables.Where(table => !inFull && table.Prominence == Prominence.Minor).SelectMany(table => table.Rows);
            if (minor.Select(row => row.Source!.Measure.Id).Distinct().ToList() is { Count: > 0 } others)
            {
                text.WriteLine($"{Indent}Also in results.csv: {PlainText.ForTerminal(Wording.List(others, 4))}");
            }

            if (omission is not null)
            {
                text.WriteLine(Indent + PlainText.ForTerminal(omission));
            }
        }

        return text.ToString();
    }

    private static void Print(TextWriter writer, DisplayTable whole, int? most, string file, bool isRuled = true)
    {
        // Saying that one row is missing would take as much room as the row.
        var table = whole.Rows.Count - 1 > most ? whole.Cut(most.Value) : whole;
        table = isRuled ? table : table with { Rows = [.. table.Rows.Select(row => row.Note == "baseline" ? row with { Note = null } : row)] };
        var notes = table.Notes();
        var text = new TextTable([.. table.LabelHeaders, .. table.FigureHeaders, .. notes.Count > 0 ? [""] : Array.Empty<string>()])
        {
            Indent = Indent,
            IsRuled = isRuled,
            RightAligned = [.. Enumerable.Range(table.LabelHeaders.Count, table.FigureHeaders.Count)],
        };
        var labels = table
            .LabelHeaders.Select(
                (_, column) => PlainText.ShortenedApart([.. table.Rows.Select(row => row.Labels[column])], most is null ? int.MaxValue : LongestLabel)
            )
            .ToList();
        for (var k = 0; k < table.Rows.Count; k++)
        {
            var row = table.Rows[k];
            var repeated = table.RepeatedLabels(k);
            text.Add([
                .. labels.Select((ofRows, column) => column < repeated ? "" : ofRows[k]),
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
            writer.WriteLine($"{Indent}{(mark.Length > 0 ? $"({mark})" : "Note:")} {PlainText.ForTerminal(note)}");
        }
    }
}
