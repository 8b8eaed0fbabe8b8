namespace AtRisk.Report;

/// <summary>A flow diagram from the records read to the persons analysed, with what was left out at each step beside it.</summary>
internal sealed class FlowPlot
{
    private const double Middle = 90;
    private const double Side = 130;
    private const double LineHeight = 17;
    private const int LettersAside = 44;

    private readonly Markup svg = new();
    private double y = 1;

    public static Plot Of(ReportContent content)
    {
        var (ledger, table) = (content.Data.Ledger, content.Data.Table);
        var noun = table.Ticks is null ? "row" : "record";
        var records = LedgerLayout.Records(content).Rows;
        var flow = new FlowPlot();
        flow.Box(records[0].Figures[0].Text, $"{noun}{(records[0].Figures[0].Value == 1 ? "" : "s")} read");
        flow.Arrow([
            .. records.Skip(1).SkipLast(1).Select(row => $"{row.Figures[0].Text} {char.ToLowerInvariant(row.Labels[0][0])}{row.Labels[0][1..]}"),
        ]);
        flow.Box(records[^1].Figures[0].Text, $"{noun}{(records[^1].Figures[0].Value == 1 ? "" : "s")} used");
        if (table.Persons is { } persons)
        {
            var rest = ledger.Used - persons;
            var why =
                content.Data.Provenance.Study["cohort"]?["episodes"]?.ToString() == "true"
                    ? "further episodes, or without time in the table"
                    : "without time in the table";
            flow.Arrow(rest > 0 ? [$"{new SmallCounts(content.SuppressBelow).Count(rest).Text} {why}"] : []);
            flow.Box(LedgerLayout.Persons(content).Text, $"person{(persons == 1 && content.SuppressBelow == 0 ? "" : "s")} analysed");
        }

        return new("flow", $"From {noun}s read to those analysed", "", Chart.Width, flow.y + 1, flow.svg);
    }

    private static IEnumerable<string> Wrapped(string text)
    {
        var line = "";
        foreach (var word in text.Split(' ').Select(word => PlainText.Shortened(word, LettersAside)))
        {
            if (line.Length + word.Length >= LettersAside && line.Length > 0)
            {
                yield return line;
                line = "";
            }

            line += (line.Length > 0 ? " " : "") + word;
        }

        yield return line;
    }

    private void Box(string count, string what)
    {
        svg.Add($"<rect x='1' y='{y}' width='{2 * Middle}' height='44' rx='4' fill='#f2f7fb' stroke='{Colours.Blue}'/>")
            .Add($"<text x='{Middle}' y='{y + 19}' text-anchor='middle' font-weight='bold' font-size='14'>{count}</text>")
            .Add($"<text x='{Middle}' y='{y + 36}' text-anchor='middle'>{what}</text>\n");
        y += 44;
    }

    private void Arrow(List<string> losses)
    {
        var lines = losses.SelectMany(Wrapped).ToList();
        var height = lines.Count == 0 ? 0 : (lines.Count * LineHeight) + 10;
        svg.Add($"<path d='M{Middle} {y}v{height + 23}m-4 -7l4 7l4 -7' fill='none' stroke='{Colours.Muted}'/>");
        if (lines.Count > 0)
        {
            svg.Add($"<path d='M{Middle} {y + 10 + (height / 2)}H{Side}m-7 -4l7 4l-7 4' fill='none' stroke='{Colours.Muted}'/>")
                .Add(
                    $"<rect x='{Side}' y='{y + 10}' width='{Chart.Width - Side - 1}' height='{height}' rx='4' fill='none' stroke='{Colours.Rule}'/>"
                );
        }

        foreach (var (k, line) in lines.Index())
        {
            svg.Add($"<text x='{Side + 10}' y='{y + 28 + (k * LineHeight)}'>{line}</text>");
        }

        y += height + 24;
    }
}
