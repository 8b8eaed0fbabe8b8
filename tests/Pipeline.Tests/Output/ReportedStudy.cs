using System.Net;
using System.Text.RegularExpressions;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>Sixty synthetic persons with a history, to be run with any settings and read as the report shows them.</summary>
internal sealed partial class ReportedStudy : IDisposable
{
    public const string Dose =
        """exposures.dose={ file = "jobs.csv", id = "id", start = "from", end = "to", level = "level", breaks = [0, 5, inf], mean = true }""";

    private const string Study = """
        cohort = { file = "persons.csv", id = "id", birth = "born", entry = "entry", exit = "exit", strata = ["sex", "agegrp", "SMR01"] }
        outcomes.death = { column = "status", values = ["D"] }
        scales.age = { origin = "birth", breaks = [0, 50, 60, 70, inf], mean = true }
        analyses.rates = { method = "rates" }
        """;

    private static readonly List<int> Ids = [.. Enumerable.Range(1, 60)];

    private readonly SmallStudy study = new(
        Study,
        "id,born,entry,exit,status,sex,agegrp,SMR01,ill,hired|" + string.Join('|', Ids.Select(Person)),
        ("jobs.csv", "id,from,to,level|" + string.Join('|', Ids.Where(k => k % 5 > 1).Select(k => $"{k},1980-01-01,1985-01-01,{(k % 7) + 0.5}"))),
        ("rates.csv", "age,rate|0,0.02")
    );

    public static string Text(string page) => WebUtility.HtmlDecode(Tag().Replace(page, "|"));

    // A path in a setting is relative to the working directory.
    public RunOutcome Run(params string[] settings) =>
        Runner.Run(study.Plan([.. settings.Select(setting => FileName().Replace(setting, InFolder))]), new());

    public string Page(params string[] settings)
    {
        using var page = new StringWriter();
        Report.HtmlReport.Write(Run(settings).Content, page);
        return Text(page.ToString());
    }

    public string Methods(params string[] settings) => string.Join('\n', new Report.MethodsText(Run(settings).Content).Paragraphs());

    public void Dispose() => study.Dispose();

    private string InFolder(Match name) => $"'{study.Folder.PathOf(name.Groups[1].Value)}'";

    // Odd ids are men. Those whose id leaves 0 or 1 over 5 have no exposure, and those whose id is a multiple of 3 die.
    private static string Person(int k) =>
        $"{k},{1925 + (k % 23)}-03-01,{1990 + (k % 4)}-01-01,{1996 + (k % 13)}-06-15,{(k % 3 == 0 ? "D" : "A")},{(k % 2 == 1 ? "M" : "F")},"
        + $"{(k % 23 < 12 ? "old" : "young")},{(k % 7 < 3 ? "10:30" : "age")},{(k % 4 == 0 ? "1995-01-01" : "")},{1950 + (k % 31)}";

    [GeneratedRegex(@"['""](\w+\.csv)['""]")]
    private static partial Regex FileName();

    [GeneratedRegex("(<[^>]+>)+")]
    private static partial Regex Tag();
}
