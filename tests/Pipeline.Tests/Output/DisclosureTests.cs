using AtRisk.Analyze;
using AtRisk.Pipeline;
using AtRisk.Report;

namespace AtRisk.Tests;

public sealed class DisclosureTests
{
    private static readonly ResultRow Row = new("lung", Measures.RateRatio, Methods.Ratio)
    {
        Term = "dose",
        PersonYears = 100,
        Expected = 2,
        Estimate = 1,
        Se = 1,
        Lower = 1,
        Upper = 1,
        Statistic = 1,
        Df = 1,
        PValue = 1,
        Notes = ["only 3 events"],
    };

    [Theory]
    [InlineData(0L, null, null, 2.0)]
    [InlineData(4L, null, null, 2.0)]
    [InlineData(9L, 4L, 9L, null)]
    public void A_small_count_takes_every_figure_that_would_give_it_away(long events, long? reference, long? shown, double? expected)
    {
        var row = Apply(new("a", "", "", [Row with { Events = events, ReferenceEvents = reference }])).Rows[0];

        Assert.Equal(
            new ResultRow("lung", Measures.RateRatio, Methods.Ratio)
            {
                Term = "dose",
                Events = shown,
                PersonYears = 100,
                Expected = expected,
                Notes = row.Notes,
            },
            row
        );
        Assert.StartsWith("suppressed: fewer than 5 events", row.Note);
    }

    [Fact]
    public void A_small_count_in_the_note_of_a_shown_row_is_masked()
    {
        Remark[] notes = [Remark.Counting(1, count => $"2 cells hold {count}"), Remark.Counting(7, count => $"{count} are lost")];

        var row = Apply(new("a", "", "", [Row with { Events = 9, Notes = notes }])).Rows[0];

        Assert.Equal("7 events are lost; some follow-up is left out, as run.json tells", row.Note);
    }

    [Fact]
    public void A_count_at_the_minimum_is_shown()
    {
        var row = Row with { Events = 5, ReferenceEvents = 5, Notes = [Remark.Counting(5, count => $"only {count}")] };

        var shown = Apply(new("a", "", "", [row])).Rows[0];

        Assert.Equal(row, shown with { Notes = row.Notes });
        Assert.Equal("only 5 events", shown.Note);
    }

    [Fact]
    public void Every_figure_of_an_outcome_with_too_few_events_in_all_is_suppressed() =>
        Assert.Null(Apply(new("a", "", "", [Row]), minimum: 19).Rows[0].Estimate);

    [Theory]
    [InlineData(5, new[] { "covariance" }, new[] { 0.0, 2, 3 })]
    [InlineData(4, new string[0], new double[0])]
    public void Further_tables_and_plots_lose_what_tells_of_small_counts(long baseline, string[] details, double[] doses)
    {
        var result = Apply(
            new("a", "", "", [Row with { Events = 9, ReferenceEvents = baseline }])
            {
                Details = [new("cells", [], HoldsCellCounts: true), new("covariance", [])],
                Curves = [new("lung", "dose", Measures.RateRatio, [], [new(0, 1, null, null, baseline), new(1, 2, 1, 3, 4), new(2, 2, 1, 3, 9), new(3, 2, 1, 3, 6)])],
                Residuals = [new("lung", [1], [1])],
            }
        );

        Assert.Equal(details, result.Details.Select(detail => detail.Name));
        Assert.Equal(doses, result.Curves[0].Categories.Select(point => point.Dose));
        Assert.Empty(result.Residuals);
    }

    [Fact]
    public void A_run_suppresses_what_is_published_and_keeps_the_Parquet_table_whole()
    {
        using var study = new NightlyStudy();
        study.Run("open", "analyses.smr.by=[\"sex\", \"dose\"]");
        study.Run("out", "analyses.smr.by=[\"sex\", \"dose\"]", "output.suppress_below=5");
        Runner.Merge([study.PathOf("out")], study.Into("merged"));

        foreach (
            var (file, column) in new[] { ("out/strata.csv", "events_death"), ("merged/strata.csv", "events_death"), ("out/results.csv", "events") }
        )
        {
            var open = study.Csv("open/" + Path.GetFileName(file));
            Assert.Contains(open, row => row[column] is "1" or "2" or "3" or "4");
            var pairs = open.Zip(study.Csv(file), (whole, shown) => (Whole: whole[column], Shown: shown[column])).ToList();
            Assert.All(pairs, pair => Assert.Contains(pair.Shown, (string[])(pair.Whole is "0" or "1" or "2" or "3" or "4" ? [""] : ["", pair.Whole])));
            Assert.Contains(pairs, pair => pair.Shown != "");
        }

        Assert.Equal(
            0L,
            Duck.Query(
                $"select count(*) from '{study.PathOf("out/results.parquet")}' where events < 5 or (note like 'suppressed%' and estimate is not null)"
            )[0][0]
        );
        Assert.Equal(Duck.Query($"from '{study.PathOf("open/strata.parquet")}'"), Duck.Query($"from '{study.PathOf("out/strata.parquet")}'"));
    }

    private static AnalysisResult Apply(AnalysisResult result, int minimum = 5) =>
        Disclosure.Of(SmallTable.Make(), [result], Plotted.Nothing, minimum).Results[0];
}
