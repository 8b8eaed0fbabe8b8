using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>The report in the user's words, with a first table and a flow diagram.</summary>
public sealed class PaperTests : IDisposable
{
    private readonly SmallStudy study = new(
        """
        cohort = { file = "persons.csv", id = "id", birth = "born", entry = "entry", exit = "exit", date_format = "years", strata = ["sex"], episodes = true }
        outcomes.c34 = { column = "status", values = ["D"], label = "lung cancer", death = false }
        scales.age = { origin = "birth", breaks = [30, 50, 60, inf], label = "attained age", unit = "years" }
        labels.sex = { levels = { 1 = "Men", 2 = "Women" } }
        reference = { file = "rates.csv", match = { age = "age" }, rates = { c34 = "rate" } }
        analyses.first = { method = "describe", by = ["sex"] }
        analyses.all = { method = "smr" }
        analyses.by_age = { method = "smr", by = ["age"], title = "As they grow older" }
        analyses.model = { method = "poisson", formula = "c34 ~ sex * age_from" }
        """,
        "id,born,entry,exit,status,sex|1,1950,1990,1995,A,1|1,1950,2000,2012,D,1|2,1950,2000,2004,D,1|3,1930,2000,2001,A,2|4,1940,1995,2005,D,2|5,1940,1995,1997,D,2|6,1990,2000,2001,A,2",
        ("rates.csv", "age,rate|0,0.01")
    );

    public void Dispose() => study.Dispose();

    [Fact]
    public void The_first_table_counts_persons_and_not_records()
    {
        // Ages at entry are 40, 50, 55, 55 and 70, and follow-up 1, 2, 4, 10 and 17 years. The sixth person is too young.
        var rows = Runner.Run(study.Plan(), new()).Results[0].Rows;
        Assert.Equal([5, 34, 4, 50, 55, 55, 2, 4, 10], rows.Where(row => row.Levels.Count == 0).Select(row => row.Estimate));
        Assert.Equal([2, 21, 2, 42.5, 45, 47.5, 7.25, 10.5, 13.75], rows.Where(row => row.Group == "sex=1").Select(row => row.Estimate));
    }

    [Fact]
    public void The_report_speaks_the_users_words_and_the_files_keep_the_studys()
    {
        var page = Page();
        string[] words =
        [
            "Standardised incidence ratios",
            "(SIR) for lung cancer",
            "As they grow older",
            "Attained age (years)",
            ">50-59<",
            ">60+<",
            ">Women<",
            "ratio of rate ratios",
        ];
        Assert.All(words, text => Assert.Contains(text, page));
        Assert.DoesNotContain("SMR", page);
        Assert.DoesNotContain("[50,60)", page);
        Assert.Matches(">7</text>.*records read[^$]*>2 further episodes[^$]*>5</text>.*persons analysed", page);
        Assert.Contains(Atrisk.ReadCsv(study.Folder.PathOf("out/results.csv")), row =>
            (row["outcome"], row["group"], row["measure"]) == ("c34", "age=[50,60)", "smr")
        );
    }

    [Fact]
    public void An_order_of_levels_sets_the_baseline_and_a_misspelt_one_is_warned_of()
    {
        // Men have 2 deaths in 21 years, and women 2 in 13.
        string[] settings = ["analyses.model.formula=c34 ~ sex", "labels.\"sex\".order=[2, 1]"];
        var run = Runner.Run(study.Plan(settings), new());
        Assert.Equal(13.0 / 21, run.Results[3].Rows.First(row => row.Group == "sex=1").Estimate!.Value, 1e-9);
        Assert.Equal(2, run.Results[3].Rows.First(row => row.Group == "sex=1").Persons);
        Assert.Equal([3, 13, 2], run.Results[0].Rows.Where(row => row.Levels.Count > 0).Take(3).Select(row => row.Estimate));
        Assert.Contains("The order given for sex names &quot;22&quot;", Page("labels.sex.order=[22, 1]"));
        Assert.Contains("bands keep their own", Page("scales.age.order=['[60,Inf)']"));
    }

    [Fact]
    public void Findings_are_the_overall_figures_and_those_picked()
    {
        Assert.Equal(1, Page().Split("class='figure'").Length - 1);
        Assert.Contains("for lung cancer at attained age 60+ years; 2 events", Page("analyses.by_age.findings=age=60"));
        Assert.DoesNotContain("class='figure'", Page("analyses.all.findings=[]"));
        Assert.Contains("findings names &quot;age=65&quot;", Page("analyses.by_age.findings=age=65"));
    }

    [Fact]
    public void New_words_do_not_make_the_table_again()
    {
        Page();
        Assert.True(
            Runner.Run(study.Plan("scales.age.label=age", "labels.sex.label=gender"), new() { Folder = study.Folder.PathOf("out") }).Table.Reused
        );
    }

    [Fact]
    public void A_small_group_of_persons_is_hidden_with_the_one_that_would_give_it_away()
    {
        var rows = Runner.Run(study.Plan("output.suppress_below=3"), new()).Results[0].Rows;
        Assert.Equal(5, rows[0].Estimate);
        Assert.All(rows.Where(row => row.Levels.Count > 0), row => Assert.Equal((null, null), (row.Estimate, row.Persons)));
    }

    private string Page(params string[] settings)
    {
        Runner.Run(study.Plan(settings), new() { Folder = study.Folder.PathOf("out") });
        return File.ReadAllText(study.Folder.PathOf("out/report.html"));
    }
}
