using System.Xml.Linq;
using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Lexis;

namespace AtRisk.Report.Tests;

/// <summary>Small invented runs, and ways to read what is drawn from them.</summary>
internal static class Made
{
    public const string Hostile = "<script>alert('x')</script>&\"=1+1[red]\u001b[31m\u202e";

    /// <summary>Two age bands by two periods, with 1,000, 2,000, 4,000 and 500 person-years.</summary>
    public static Tabulation Table(string outcome = "lung", params long[] events)
    {
        events = events.Length > 0 ? events : [17, 3, 62, 0];
        return new()
        {
            Table = new()
            {
                Variables =
                [
                    Scale("age", VariableKind.Age, [40, 50, double.PositiveInfinity], [0, 0, 1, 1]),
                    Scale("period", VariableKind.Calendar, [1950, 1960, 1970], [0, 1, 0, 1]),
                ],
                PersonYears = [1000, 2000, 4000, 500],
                Ticks = [1000, 2000, 4000, 500],
                TicksPerYear = 1,
                Outcomes = [new(outcome, events, null)],
            },
            Ledger = new()
            {
                Read = 903,
                Used = 900,
                Rejected = 3,
                PersonYears = new(7600, 7500, 100),
                Events = [(outcome, new(events.Sum() + 2, events.Sum(), 2))],
            },
            Definition = [],
        };
    }

    public static Variable Scale(string name, VariableKind kind, double[] breaks, int[] codes) =>
        new(name, kind, Band.Labels(Band.Between(breaks)), Band.Between(breaks), codes);

    public static ResultRow Smr(string level, long events, double estimate, double lower, double upper, string variable = "dose") =>
        new("lung", Measures.Smr, Methods.SmrLimits[Variant.Exact])
        {
            Levels = [new(variable, level, 0)],
            Events = events,
            Estimate = estimate,
            Lower = lower,
            Upper = upper,
        };

    public static Measure MeasureNamed(string id) =>
        typeof(Measures).GetFields().Select(field => (Measure)field.GetValue(null)!).Single(measure => measure.Id == id);

    public static AnalysisResult Result(params ResultRow[] rows) => new("smr", "SMRs", "Limits are exact.", rows);

    public static ReportContent Content(params AnalysisResult[] results) => new("A synthetic study", Table(), results) { Version = "1.2.3" };

    public static string Html(ReportContent content)
    {
        using var writer = new StringWriter();
        HtmlReport.Write(content, writer);
        return writer.ToString();
    }

    public static List<XElement> Elements(string svg, string name) =>
        [.. XDocument.Parse(svg).Descendants().Where(element => element.Name.LocalName == name)];

    public static List<string> Texts(string svg) => [.. Elements(svg, "text").Select(text => text.Value)];
}
