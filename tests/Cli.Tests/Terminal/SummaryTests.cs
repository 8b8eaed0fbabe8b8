using AtRisk.Analyze;
using AtRisk.Cli;
using AtRisk.Report;

namespace AtRisk.Tests;

public sealed class SummaryTests
{
    [Fact]
    public void Text_is_set_left_and_numbers_right_by_their_width_on_a_terminal()
    {
        var table = new TextTable("group", "events");
        table.Add("漢字", "7");
        table.Add("[red]\u001b[31m", "1,200");
        using var text = new StringWriter { NewLine = "\n" };

        table.Print(text);

        Assert.Equal("group       events\n----------  ------\n漢字             7\n[red]\uFFFD[31m   1,200\n", text.ToString());
    }

    [Fact]
    public void A_long_analysis_is_cut_and_says_where_the_rest_is()
    {
        var rows = Enumerable
            .Range(1, 119)
            .Select(k => new ResultRow($"cause {k}", Measures.Smr, Methods.SmrLimits[Variant.Exact])
            {
                Estimate = 2.507,
                Lower = 1.755,
                Upper = 3.581,
            });
        var data = new Aggregate.Tabulation
        {
            Table = new()
            {
                Variables = [],
                PersonYears = [9],
                Ticks = [9],
                Outcomes = [],
            },
            Ledger = new()
            {
                Read = 1200,
                Used = 1198,
                Rejected = 2,
                PersonYears = new(9, 9, 0),
                Events = [],
            },
            Definition = [],
        };
        using var text = new StringWriter();

        Summary.Print(text, new ReportContent("A\u001b]0;title", data, [new("causes", "SMRs", "", [.. rows])]));

        Assert.Contains("Records: 1,200 read, 2 rejected as bad, 1,198 analysed", text.ToString());
        Assert.Matches(@"cause 16 +2\.51 +1\.7[56] to 3\.58\s+\.\.\. and 103 more rows in results\.csv", text.ToString());
        Assert.DoesNotContain('\u001b', text.ToString());
    }
}
