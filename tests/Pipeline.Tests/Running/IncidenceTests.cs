using System.Globalization;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>Every command knows of an outcome's own time. Of three persons' 30 years, 4 + 0 + 10 are at risk of a first event.</summary>
public sealed class IncidenceTests : IDisposable
{
    private readonly SmallStudy study = new(
        SmallStudy.Years + """
        outcomes.ill = { date = "ill", first_ever = true }
        scales.age = { origin = "birth", breaks = [50, 55, 60] }
        reference = { file = "rates.csv", match = { age = "age" }, rates = { ill = "rate", death = "rate" } }
        analyses.smr = { method = "smr" }
        analyses.model = { method = "poisson", formula = "ill ~ 1" }
        """,
        "id,born,entry,exit,status,ill|1,1950,2000,2010,D,2004|2,1950,2000,2010,A,1990|3,1950,2000,2010,A,",
        ("rates.csv", "age,rate|0,0.1")
    );

    public void Dispose() => study.Dispose();

    [Fact]
    public void Analyses_use_each_outcomes_own_time()
    {
        var printed = Run("run", "study.toml");
        var results = Csv("out/results.csv");

        Assert.Equal(3, Figure(results.First(row => row["outcome"] == "death"), "expected"), 9);
        Assert.Equal(1.4, Figure(results.First(row => row["outcome"] == "ill"), "expected"), 9);
        Assert.Equal(1000 / 14.0, Figure(results.First(row => row["analysis"] == "model"), "estimate"), 7);
        Assert.Equal([9, 5], Csv("out/strata.csv").Select(row => Figure(row, "person_years_ill")));
        Assert.Matches(@"Not at risk of ill, years +16\.00", printed);
        Assert.Contains("first event ever", File.ReadAllText(study.Folder.PathOf("out/report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void Check_explain_and_split_show_it()
    {
        Assert.Contains("ill: 14.00 person-years at risk, and 16.00 not", Run("check", "study.toml"), StringComparison.Ordinal);
        Assert.Contains("At risk of ill: 4.0000", Run("explain", "study.toml", "--id", "1"), StringComparison.Ordinal);
        var path = System.Text.Json.Nodes.JsonNode.Parse(Run("explain", "study.toml", "--id", "1", "--json"))!["segments"]!.AsArray();
        var atRisk = path.Where(segment => !segment!["not_at_risk_of"]!.AsArray().Any(name => (string?)name == "ill"));
        Assert.Equal(4, atRisk.Sum(segment => (double)segment!["person_years"]!), 1e-9);

        Run("split", "study.toml", "--out", "rows.csv");
        Assert.Equal(
            ["4 4 1", "1 0 0", "5 0 0"],
            Csv("rows.csv").Where(row => row["id"] == "1").Select(row => $"{row["person_years"]} {row["person_years_ill"]} {row["events_ill"]}")
        );
    }

    [Fact]
    public void Diff_sees_a_change_in_it_alone()
    {
        Run("run", "study.toml");
        study.Folder.Write("persons.csv", File.ReadAllText(study.Folder.PathOf("persons.csv")).Replace(",2004", ",2003", StringComparison.Ordinal));
        Run("run", "study.toml", "--out", "next");

        Assert.Matches(@"at risk of ill +14[.0]* -> +13\b", Run("diff", "out", "next"));
    }

    [Fact]
    public void Time_that_would_give_a_small_count_away_is_suppressed()
    {
        var printed = Run("run", "study.toml", "--set", "output.suppress_below=5");

        Assert.All(Csv("out/strata.csv"), row => Assert.Equal(("15", "", ""), (row["person_years"], row["person_years_ill"], row["expected_ill"])));
        Assert.All(Csv("out/results.csv").Where(row => row["outcome"] == "ill"), row => Assert.Equal("", row["person_years"] + row["expected"]));
        Assert.DoesNotContain("at risk of ill", printed, StringComparison.OrdinalIgnoreCase);
    }

    private static double Figure(Dictionary<string, string> row, string column) => double.Parse(row[column], CultureInfo.InvariantCulture);

    private string Run(params string[] words) => Atrisk.Run(study.Folder.Root, words).Exits(0).Output;

    private List<Dictionary<string, string>> Csv(string name) => Atrisk.ReadCsv(study.Folder.PathOf(name));
}
