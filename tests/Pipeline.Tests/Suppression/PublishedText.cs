using System.IO.Compression;
using System.Net;
using System.Numerics;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using static AtRisk.Pipeline.Tests.Suppression.PublishedTables;

namespace AtRisk.Pipeline.Tests.Suppression;

/// <summary>
/// Reads the report, the workbook and the printed summary. The ledger and any sentence that counts are taken as counts.
/// Each other figure must be one that <c>results.csv</c> has for the same analysis, as it is or rounded.
/// </summary>
internal sealed class PublishedText(SmallWorld world, Knowledge knowledge, PublishedTables tables)
{
    private const string Shown = @"(?<![\w<,.])(?<!than )(\d[\d,]*)";

    private readonly Things things = knowledge.Things;

    public void ReadReport(string page, IEnumerable<string> plots)
    {
        var drawn = string.Concat(plots);
        foreach (Match figure in Regex.Matches(page, "<figure>.*?<svg[^>]*>(.*?)</svg>", RegexOptions.Singleline))
        {
            Assert.True(drawn.Contains(figure.Groups[1].Value, StringComparison.Ordinal), "The report has a plot that is in no file of its own.");
        }

        page = Regex.Replace(page, "<svg.*?</svg>|<style>.*?</style>", "", RegexOptions.Singleline);
        foreach (var section in page.Split("<section"))
        {
            var text = WebUtility.HtmlDecode(Regex.Replace(section, "<[^>]*>", "  "));
            if (Regex.Match(section, @"In results\.csv: <code>(\w+)") is { Success: true } named)
            {
                var cells = Regex.Matches(section, "<td[^>]*>([^<]*)</td>").Select(cell => cell.Groups[1].Value);
                Repeats(string.Join(' ', cells), named.Groups[1].Value, "report.html");
            }

            // A finding repeats a row, with its count.
            foreach (Match finding in Regex.Matches(section, @"<a href='#analysis-(\d+)'><h3>.*?<b>(.*?)</b>.*?(; \S+ events[^<]*)?</p></a>"))
            {
                var figures = finding.Groups[2].Value.Contains(" of ") ? "" : finding.Groups[2].Value + finding.Groups[3].Value;
                Repeats(figures, $"q{(char)('a' + Parse(finding.Groups[1].Value) - 1)}", "a finding");
            }

            ReadProse(Regex.Replace(text, @"; \S+ events(, \S+ expected)?\.", ""), "report.html");
        }
    }

    public void ReadNotes() => ReadProse(string.Join('\n', tables.Results.Select(row => row["note"]).Distinct()), "a note");

    public void ReadWorkbook(string path)
    {
        using var book = ZipFile.OpenRead(path);
        IEnumerable<XElement> All(XContainer within, string name) => within.Descendants().Where(element => element.Name.LocalName == name);
        XDocument Part(string name)
        {
            using var stream = book.GetEntry(name)!.Open();
            return XDocument.Load(stream);
        }

        foreach (var (k, name) in All(Part("xl/workbook.xml"), "sheet").Select(sheet => (string)sheet.Attribute("name")!).Index())
        {
            var sheet = Part($"xl/worksheets/sheet{k + 1}.xml");
            var text = string.Join('\n', All(sheet, "row").Select(row => string.Join("  ", row.Elements().Select(cell => cell.Value))));
            if (name == "About the run")
            {
                var steps = Regex.Matches(text, @"(?m)^(Read|Rejected|Excluded|Analysed).*?  (\S+)").Select(step => step.Result("$2 $1"));
                ReadRecords(string.Join(", ", steps).ToLowerInvariant(), "results.xlsx");
            }
            else
            {
                Repeats(string.Join(' ', All(sheet, "v").Select(value => value.Value)), name, "results.xlsx");
            }

            ReadProse(text, "results.xlsx");
        }
    }

    public void ReadSummary(string printed)
    {
        var parts = Regex.Split(printed, @"(?m)^(q[a-z]): ");
        ReadRecords(Regex.Match(parts[0], "Records: .*").Value, "the summary");
        ReadProse(printed, "the summary");
        for (var k = 1; k < parts.Length; k += 2)
        {
            // Columns are two spaces apart. A label such as 50-59 is no figure.
            var figures = Regex.Split(parts[k + 1], @"\s{2,}").Where(cell => Regex.IsMatch(cell, @"^[\d.,]+( to [\d.,]+)?$"));
            Repeats(string.Join(' ', figures), parts[k], "the summary");
        }
    }

    /// <summary>The records from those read to those analysed, each as a number and then its words.</summary>
    public void ReadRecords(string text, string source)
    {
        var used = things.Records & things.Sound;
        (string Words, BigInteger Set)[] steps =
        [
            ("(records? )?read", things.Records),
            ("rejected", things.Records & ~used),
            ("(records? used|analysed)", used),
            ("without time", used & ~things.Persons),
            ("persons? analysed", things.Persons),
        ];
        foreach (var (words, set) in world.HasRecords ? steps : [])
        {
            text = Take(text, $"{Shown} {words}", source, match => [new(Regex.Replace(words, @"[^a-z ]", ""), set)]);
        }

        // The rows of grouped data are not persons.
        Assert.False(world.HasRecords && Regex.IsMatch(text, @"(?<!<)\d"), $"Nothing reads a count in {source}: {text}");
    }

    private void ReadProse(string text, string source)
    {
        // The rows of grouped data hold only what is in the table.
        Count All(string outcome) => new(outcome, things.Events(outcome) & (world.HasRecords ? -1 : things.InTable)) { Part = " in all" };
        foreach (var outcome in world.Outcomes.Keys)
        {
            var (all, inside) = (All(outcome), knowledge.Events(outcome, []));
            knowledge.Guard(inside);
            text = Take(text, $@"Events: {outcome} +(\S+) +(\S+) +(\S+)", source, _ =>
                [all, all with { Set = all.Set & ~inside.Set, Part = " outside" }, inside]
            );
            text = Take(text, $@"· {outcome}: {Shown} events?", source, _ => [inside]);
        }

        text = Take(text, $"{Shown} persons? ·", source, _ => [knowledge.Persons([])]);
        text = Take(text, $"{Shown} records? ·", source, _ => [new("records", things.Records & things.Sound)]);
        text = Take(text, $"{Shown} records? with (?=.{{0,25}} but no value of bmi)", source, _ =>
            [knowledge.Persons([]).Only("without bmi", ~things.WithBmi)]
        );
        text = Take(text, $@"{Shown} events? but no value of bmi", source, match =>
            Named(match, count => count.Only("without bmi", ~things.WithBmi))
        );
        text = Take(text, $@"leaves out {Shown} events? after it", source, _ =>
            [knowledge.Events("attack", []).Only("later", ~things.Events("onset"))]
        );
        var unread = Regex.Match(text, $@"(?<!each holds ){Shown} (events?|deaths?|cases?|persons?|records?|subjects?)\b(?!-).{{0,80}}");
        Assert.False(unread.Success, $"Nothing reads this in {source}: {unread.Value}");
    }

    // A sentence need not name its outcome, so it is taken for one whose count it has.
    private Count[] Named(Match match, Func<Count, Count> part)
    {
        var counts = tables.Results.Where(row => row["group"] == "bmi").Select(row => part(knowledge.Events(row["outcome"], []))).ToList();
        return [counts.Find(count => things.Size(count.Set) == Parse(match.Groups[1].Value)) ?? counts[0]];
    }

    /// <summary>Reads the counts that a pattern's groups hold, where they are shown, and gives the text without them.</summary>
    private string Take(string text, string pattern, string source, Func<Match, Count[]> counts) => Regex.Replace(text, pattern, match =>
        {
            foreach (var (count, shown) in counts(match).Zip(match.Groups.Values.Skip(1)).Where(pair => char.IsDigit(pair.Second.Value[0])))
            {
                knowledge.Tell(count, Parse(shown.Value), source);
            }

            return " ";
        });

    private void Repeats(string figures, string analysis, string source)
    {
        var rows = tables.Results.Where(row => row["analysis"] == analysis);
        var fields = rows.SelectMany(row => row.Values.Concat(row["group"].Split('=', ',')));
        var known = fields.Where(field => Regex.IsMatch(field, @"^-?\d[\d.Ee+-]*$")).Select(field => Math.Abs(Parse(field))).Distinct().ToList();
        foreach (Match figure in Regex.Matches(figures, @"(?<!(&lt;|&gt;|[<>\d.,]))\d[\d,]*(\.(?<decimals>\d+))?([eE](?<power>[-+]?\d+))?"))
        {
            var power = figure.Groups["power"].Success ? Parse(figure.Groups["power"].Value) : 0;
            var (value, half) = (Parse(figure.Value), 0.5001 * Math.Pow(10, power - figure.Groups["decimals"].Length));
            var isKnown = known.Exists(number => Math.Abs(number - value) <= Math.Max(half, 1e-12 * value));
            Assert.True(isKnown, $"{source} has {figure.Value} for {analysis}, and results.csv does not.");
        }
    }
}
