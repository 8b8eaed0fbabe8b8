using System.Globalization;
using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report.Tests;

public sealed class HtmlReportTests
{
    private static readonly AnalysisResult Smrs = Made.Result(Made.Smr("low", 1500, 1.8, 1.01, 2.97));

    [Fact]
    public void Findings_come_first_then_the_flow_the_analyses_and_the_methods()
    {
        var html = Made.Html(Made.Content(Smrs));

        List<int> places =
        [
            .. ((string[])["Analyses", "Records and person-time", "SMRs", "Methods"]).Select(heading =>
                html.IndexOf("<h2>" + heading, StringComparison.Ordinal)
            ),
        ];
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
        Assert.DoesNotMatch("https?:|<script|url\\(", html);
    }

    [Fact]
    public void Text_from_the_users_files_stays_text_wherever_it_is_put()
    {
        const string H = Made.Hostile;
        var result = new AnalysisResult(
            H,
            H,
            H,
            [
                Made.Smr(H, 9, 1, 0.5, 2, variable: H) with
                {
                    Outcome = H,
                    Notes = [H],
                },
                new(H, new(H, H, MeasureScale.Plain), new(H, H)) { Term = H, PValue = 0.5 },
            ]
        )
        {
            Warnings = [H],
        };

        var html = Made.Html(new(H, Made.Table(H) with { Warnings = [H] }, [result]) { Inputs = [new(H, 1, H)], Version = H });

        Assert.DoesNotMatch("<script|'x'|&\"|\u001b|\u202e", html);
        Assert.Contains("<h1>&lt;script&gt;alert(&#39;x&#39;)&lt;/script&gt;&amp;&quot;=1+1[red]", html);
    }

    [Fact]
    public void The_bytes_do_not_depend_on_the_culture()
    {
        var usual = Made.Html(Made.Content(Smrs));
        var (before, other) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (other.NumberFormat.NumberDecimalSeparator, other.NumberFormat.NumberGroupSeparator, other.NumberFormat.NegativeSign) = (",", ".", "\u2212");
        CultureInfo.CurrentCulture = other;
        try
        {
            Assert.Equal(usual, Made.Html(Made.Content(Smrs)));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Suppression_hides_small_counts_of_the_ledger_and_the_totals_that_would_give_them()
    {
        var content = Made.Content() with { SuppressBelow = 5 };

        Assert.Equal(["withheld", "<5", "900"], LedgerLayout.Records(content).Rows.Select(row => row.Figures[0].Text));
        Assert.Equal(["withheld", "<5", "82"], LedgerLayout.FollowUp(content).Rows[1].Figures.Select(cell => cell.Text));
    }

    [Fact]
    public void A_suppressed_report_is_the_same_however_small_counts_are_shared_out()
    {
        // The older band has 4 events either way, and the outcome 64.
        Assert.Equal(Page(5, [30, 30, 4, 0]), Page(5, [30, 30, 1, 3]));
        Assert.NotEqual(Page(0, [30, 30, 4, 0]), Page(0, [30, 30, 1, 3]));
        Assert.Equal(Page(5, [1, 0, 0, 0]), Page(5, [0, 0, 1, 0]));

        static string Page(int below, long[] events) => Made.Html(new("", Made.Table("lung", events), []) { SuppressBelow = below });
    }

    [Fact]
    public void Under_suppression_a_warning_that_could_give_a_count_is_withheld_and_said_to_be()
    {
        Remark[] warnings = [Remark.Counting(4, n => $"{n} lost."), Remark.Counting(5, n => $"{n} lost."), "Weights were shared among 2 levels."];
        var content = Made.Content(Made.Result() with { Warnings = [.. warnings, Remark.OfFewEvents("F has no estimate.")] }) with
        {
            Data = Made.Table() with { Warnings = ["Three persons died on the day of entry."] },
            SuppressBelow = 5,
        };

        Assert.Collection(
            ShownWarnings.Of(content),
            kept => Assert.Equal("smr: 5 events lost.", kept),
            kept => Assert.Equal("smr: Weights were shared among 2 levels.", kept),
            notice => Assert.Contains("leaves out 3 warnings", notice)
        );
    }

    [Theory]
    [InlineData("worker", 4)]
    [InlineData("worker", 900)]
    public void A_stratum_that_names_persons_is_never_shown(string name, int levels)
    {
        var data = Made.Table();
        Variable persons = new(name, VariableKind.Stratum, [.. Enumerable.Range(0, levels).Select(k => $"person{k}")], null, [0, 1, 2, 3]);
        var crossed = Made.Smr("low", 9, 1, 0.5, 2) with
        {
            Term = $"dose=low:{name}=person2",
            Levels = [new("dose", "low", 0), new(name, "person2", 2)],
        };
        var result = Made.Result(Made.Smr("person1", 1, 2, 0.1, 11, name), crossed);
        var content = new ReportContent("", data with { Table = data.Table with { Variables = [persons, .. data.Table.Variables] } }, [result])
        {
            IdVariables = [name],
        };

        Assert.DoesNotMatch(@"person\d", Made.Html(content) + string.Concat(PlotFiles.Of(content).Select(plot => plot.Svg)));
        Assert.Contains("are in results.csv only (2 rows)", Made.Html(content));
    }

    [Fact]
    public void A_handful_of_persons_get_no_Lexis_diagram()
    {
        var data = Made.Table();

        var plots = PlotFiles.Of(new("", data with { Ledger = data.Ledger with { Used = 9 } }, []));

        Assert.Equal(["flow.svg", "rates-by-age.svg"], plots.Select(plot => plot.Name));
    }

    [Fact]
    public void An_empty_table_still_gives_a_report()
    {
        var data = Made.Table();
        var empty = new StratumTable
        {
            Variables = [Made.Scale("age", VariableKind.Age, [0, 1], [])],
            PersonYears = [],
            Outcomes = [new("lung", [], null)],
        };

        Assert.EndsWith("</html>\n", Made.Html(new(null, data with { Table = empty }, [Made.Result()])));
    }
}
