using System.Text.RegularExpressions;
using AtRisk.Analyze;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests.Suppression;

/// <summary>Small studies worked by hand: what must be hidden, and what need not be. The minimum is 5.</summary>
public sealed class HiddenSumTests
{
    private const string Cohort = """
        cohort = { file = 'persons.csv', id = 'id', entry = { age = 'age' }, exit = { after = 'years', unit = 'years' }, strata = 'site', numbers = 'bmi' }
        scales.fu = { origin = 'entry', breaks = [0, 20] }
        output = { suppress_below = 5, plots = true }

        """;

    private const string Death = "outcomes.death = { column = 'code', values = ['C34', 'I21'] }\n";
    private const string Ages = "scales.age = { origin = 'birth', breaks = [50, 60, 70, 80] }\n";
    private const string Lung = "outcomes.lung = { column = 'code', values = 'C34' }\n";
    private const string Heart = "outcomes.heart = { column = 'code', values = 'I21' }\n";
    private const string BySite = "analyses.a = { method = 'rates', by = 'site' }\n";

    private const string Map =
        "outcomes.cause = { column = 'code', map = { file = 'map.csv', code = 'code', cause = 'cause' }, groups = { death = ['lung', 'heart'] } }\n";

    [Theory]
    [InlineData(Map)]
    [InlineData(Death + Lung + Heart)]
    public void A_cause_is_not_the_difference_of_its_group_and_the_other_causes(string outcomes)
    {
        // Lung at A is 2. Heart at A would give it, and so would either cause at B beside the totals.
        using var study = Study(outcomes + BySite, (2, "A,50,C34,20"), (10, "A,50,I21,20"), (8, "B,50,C34,20"), (14, "B,50,I21,20"));

        var run = Run(study);

        Assert.Equal(["death site=A 12", "death site=B 22"], Counts(run));
        Assert.All(Atrisk.ReadCsv(study.Folder.PathOf("out/strata.csv")), row => Assert.Equal("", row["events_lung"] + row["events_heart"]));
    }

    [Fact]
    public void In_a_large_table_a_cause_is_still_covered_in_its_own_row()
    {
        // Each area has 0 to 4 of one cause, so the smaller of the other two goes with it.
        var areas = Enumerable.Range(0, 2000).Select(k => $"{k},10,{k % 5},{6 + (k % 3)},{20 + (k % 7)},{26 + (k % 5) + (k % 3) + (k % 7)}");
        using var study = new SmallStudy(
            """
            table = { file = 'persons.csv', strata = 'area', person_years = 'y', events = { a = 'a', b = 'b', c = 'c', all = 'all' } }
            output.suppress_below = 5
            analyses.a = { method = 'rates', by = 'area', outcome = 'b', interval = 'wald' }
            """,
            "area,y,a,b,c,all|" + string.Join('|', areas)
        );

        var run = Runner.Run(study.Plan(), new());

        Assert.Equal([0, 0, 2000, 2000], run.PublishedTables[0].Outcomes.Select(outcome => outcome.Events.Count(count => count >= 0)));
        Assert.Empty(Counts(run));
    }

    [Fact]
    public void The_ledger_withholds_the_total_that_would_give_a_rare_cause()
    {
        using var study = Study(Map + BySite, (2, "A,50,C34,20"), (21, "A,50,I21,20"));

        Run(study);

        var page = File.ReadAllText(study.Folder.PathOf("out/report.html"));
        Assert.Contains("heart: count withheld · death: 23 events", page.Replace("lung: &lt;5 events · ", ""));
        Assert.DoesNotContain(">21<", page);
    }

    [Fact]
    public void All_deaths_less_one_cause_do_not_leave_a_few()
    {
        using var study = Study(Death + Heart + "analyses.a = { method = 'rates' }", (2, "A,50,C34,20"), (21, "A,50,I21,20"));

        Assert.Equal(["death  23"], Counts(Run(study)));
    }

    [Fact]
    public void Causes_that_are_apart_may_differ_by_little()
    {
        using var study = Study(Lung + Heart + BySite, (9, "A,50,C34,20"), (10, "A,50,I21,20"), (6, "B,50,C34,20"), (8, "B,50,I21,20"));

        Assert.Equal(["heart site=A 10", "heart site=B 8", "lung site=A 9", "lung site=B 6"], Counts(Run(study)));
    }

    [Fact]
    public void Two_small_groups_that_are_a_few_together_take_a_third_with_them()
    {
        using var study = Study(Death + BySite, (1, "A,50,C34,20"), (2, "B,50,C34,20"), (9, "C,50,C34,20"), (20, "D,50,C34,20"));

        Assert.Equal(["death site=D 20"], Counts(Run(study)));
    }

    [Theory]
    [InlineData(2, null)]
    [InlineData(5, 22L)]
    public void A_risk_to_an_age_is_hidden_if_few_events_come_after_it(int later, long? shown)
    {
        const string Risk = "analyses.a = { method = 'cumulative-risk', to = 70 }";
        using var study = Study(Death + Ages + Risk, (12, "A,50,C34,20"), (10, "A,60,C34,20"), (later, "A,70,C34,20"));

        Assert.All(Run(study).Results[0].Rows, row => Assert.Equal((shown, shown is null), (row.Events, row.Estimate is null)));
    }

    [Fact]
    public void A_model_that_lacks_a_few_records_loses_its_counts_and_keeps_its_estimates()
    {
        const string Cox = "analyses.a = { method = 'cox', formula = 'death ~ site + bmi' }";
        using var study = Study(Death + Cox, (2, "A,50,C34,"), (8, "A,50,C34,20"), (6, "B,50,C34,30"), (7, "A,50,C34,30"), (6, "B,50,C34,20"));

        var run = Run(study);

        Assert.DoesNotContain(run.Results[0].Rows, row => row.Events is 15 or 27);
        Assert.NotNull(run.Results[0].Rows.First(row => row.Group == "site=B").Se);
        Assert.DoesNotContain("2 records", File.ReadAllText(study.Folder.PathOf("out/results.csv")));
        Assert.Contains(run.Warnings, warning => warning.Contains("2 records with 2 events"));
    }

    [Fact]
    public void A_few_records_without_a_value_are_not_counted_in_a_note_or_a_warning()
    {
        // Nothing else is small: 5 attacks of one person would pass the rule on events.
        Remark lost = Remark.Counting(5, events => $"1 record with {events} is left out", records: 1);
        var result = new AnalysisResult("a", "", "", [new("lung") { Notes = [lost] }]) { Warnings = [lost] };

        var shown = Report.Disclosure.Of(SmallTable.Make(), [result], Report.Plotted.Nothing, 5).Results[0];

        Assert.Equal(("some follow-up is left out, as run.json tells", 0), (shown.Rows[0].Note, shown.Warnings[0].Events));
    }

    [Fact]
    public void A_group_whose_size_is_hidden_has_no_curve_and_no_numbers_at_risk()
    {
        // A, B and C have 20, 30 and 2 persons. The events of B are hidden for the sake of C's, but A's are not.
        const string Curves = "analyses.a = { method = 'survival', scale = 'fu', by = 'site', times = [3] }";
        using var study = Study(Death + Curves, (20, "A,50,C34,20"), (12, "B,50,C34,20"), (18, "B,50,,20"), (2, "C,50,C34,20"));

        var curves = Run(study).Results[0];

        Assert.Empty(curves.Steps.SelectMany(one => one.Series));
        Assert.All(curves.Rows.Where(row => row.Group.StartsWith("site=A, fu", StringComparison.Ordinal) && row.Measure.Id == "survival"), row =>
            Assert.Null(row.Estimate)
        );
        Assert.DoesNotContain(curves.Rows, row => row.Persons == 20);
    }

    [Fact]
    public void Records_are_withheld_if_a_few_of_them_are_no_persons_of_the_table()
    {
        using var study = Study(Death + Ages + BySite, (2, "A,85,,20"), (21, "A,50,I21,20"));

        Run(study);

        var flow = Regex.Matches(File.ReadAllText(study.Folder.PathOf("out/plots/flow.svg")), "font-size='14'>([^<]*)<");
        Assert.Equal(["withheld", "withheld", "21"], flow.Select(box => box.Groups[1].Value));
    }

    [Fact]
    public void An_expected_count_at_the_cohorts_own_rates_does_not_give_a_small_total()
    {
        using var study = Study(
            Death + "analyses.a = { method = 'smr', by = 'site', expected = 'internal' }",
            (1, "A,50,C34,20"),
            (2, "B,50,C34,20")
        );

        Assert.All(Run(study).Results[0].Rows, row => Assert.Null(row.Expected));
    }

    /// <summary>Each kind of person is a site, an age at entry, a cause of death and a BMI. They leave after 1 to 6 years, in turn.</summary>
    private static SmallStudy Study(string keys, params (int Count, string Kind)[] kinds) =>
        new(
            Cohort + keys,
            "id,site,age,code,bmi,years|"
                + string.Join(
                    '|',
                    kinds.SelectMany(kind => Enumerable.Repeat(kind.Kind, kind.Count)).Select((kind, k) => $"{k},{kind},{1 + (k % 6)}")
                ),
            ("map.csv", "code,cause|C34,lung|I21,heart")
        );

    private static RunOutcome Run(SmallStudy study) => Runner.Run(study.Plan(), new() { Folder = study.Folder.PathOf("out") });

    private static IEnumerable<string> Counts(RunOutcome run) =>
        run.Results[0]
            .Rows.Where(row => row.Events is not null || row.Estimate is not null)
            .Select(row => $"{row.Outcome} {row.Group} {row.Events}")
            .Order();
}
