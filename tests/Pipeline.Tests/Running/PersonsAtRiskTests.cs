using AtRisk.Cohort;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>Persons at risk against a count of the split rows, on random cohorts.</summary>
public sealed class PersonsAtRiskTests
{
    private const string Study = """
        cohort = { file = "persons.csv", id = "id", birth = "born", entry = "from", exit = "to", date_format = "years", episodes = true, strata = ["site"] }
        strata.weight = { column = "kg", breaks = [50, 70, 90] }
        outcomes.death = { column = "site", values = ["a"] }
        scales.age = { origin = "birth", breaks = [40, 45, 46, 55, 62] }
        scales.period = { origin = "calendar", breaks = [2000, 2005, 2010, 2030] }
        analyses.all = { method = "rates" }
        analyses.by_age = { method = "rates", by = ["age"] }
        analyses.crossed = { method = "rates", by = ["age", "site"] }

        """;

    private const string Dose =
        "exposures.dose = { file = 'doses.csv', id = 'id', start = 'from', end = 'to', level = 'level', date_format = 'years', ";

    [Theory]
    [InlineData("")]
    [InlineData("time = { start = 2003, end = 2012 }")]
    [InlineData("time.allocation = 'annual'")]
    [InlineData(Dose + "breaks = [0, 1, 3, inf], mean = true }")]
    [InlineData(Dose + "breaks = [0, 0.5, 1, 1.5], metric = 'current' }")]
    [InlineData(Dose + "breaks = [0, 1, 3], metric = 'time_since_last' }")]
    [InlineData(Dose + "breaks = { from = 0, to = 10, by = 0.125 }, window = 3 }")]
    [InlineData("reference = { file = 'rates.csv', match = { age = 'age' }, rates = { death = 'rate' } }")]
    public void Every_level_has_as_many_as_have_a_row_with_time_there(string more)
    {
        using var study = Draw(more);
        var run = Runner.Run(study.Plan(), new());
        using var cohort = new OpenCohort(study.Plan().Cohort!, reference: null, new());
        SplitRows.Write(cohort, study.Folder.PathOf("rows.csv"), new());
        var rows = WithTime(study.Folder.PathOf("rows.csv"));
        long Count(string variable, string label) => rows.Where(row => row[variable] == label).DistinctBy(row => row["id"]).Count();

        Assert.Equal(rows.DistinctBy(row => row["id"]).Count(), run.Data.Table.Persons);
        Assert.All(run.Data.Table.Variables, variable =>
            Assert.Equal(variable.Labels.Select(label => Count(variable.Name, label)), variable.Persons)
        );
        Assert.Equal(run.Data.Table.Persons, Assert.Single(run.Results[0].Rows).Persons);
        Assert.All(run.Results[1].Rows, row => Assert.Equal(Count("age", row.Levels[0].Label), row.Persons));
        Assert.All(run.Results[2].Rows, row => Assert.Null(row.Persons));
    }

    [Fact]
    public void Stored_shards_add_up_to_the_whole()
    {
        using var study = Draw(Dose + "breaks = [0, 1, 3, inf] }");
        string[] shards = [.. Enumerable.Range(1, 3).Select(k => study.Folder.PathOf($"shard-{k}"))];
        foreach (var (k, folder) in shards.Index())
        {
            Runner.Tabulate(
                study.Plan(),
                new()
                {
                    Folder = folder,
                    Work = new() { Shard = new(k + 1, 3) },
                }
            );
        }

        var (merged, whole) = (Runner.Merge(shards, new()).Data.Table, study.Tabulate().Table);
        Assert.Equal(whole.Persons, merged.Persons);
        Assert.Equal(whole.Variables.Select(variable => variable.Persons!), merged.Variables.Select(variable => variable.Persons!));
    }

    private static List<Dictionary<string, string>> WithTime(string path) => Atrisk.ReadCsv(path).FindAll(row => row["person_years"] != "0");

    private static SmallStudy Draw(string more)
    {
        var random = new Random(more.Length);
        double Length(int most) => random.Next(8 * most) / 8.0;
        List<FormattableString> episodes = [$"id,born,from,to,site,kg"],
            doses = [$"id,from,to,level"];
        for (var id = 1; id <= 300; id++)
        {
            var (born, now) = (1945 + Length(25), 1996 + Length(14));
            for (var (k, from) = (random.Next(4), now - Length(4)); k > 0; k--)
            {
                doses.Add($"{id},{from},{from += 0.125 + Length(4)},{Length(2)}");
                from += Length(3);
            }

            for (var k = random.Next(4) / 2 * random.Next(3); k >= 0; k--, now += 0.125 + Length(3))
            {
                episodes.Add($"{id},{born},{now},{now += Length(9)},{"abc"[random.Next(3)]},{(random.Next(9) == 0 ? "" : 45 + random.Next(50))}");
            }
        }

        static string Lines(List<FormattableString> rows) => string.Join('|', rows.Select(FormattableString.Invariant));
        return new(Study + more, Lines(episodes), ("doses.csv", Lines(doses)), ("rates.csv", "age,rate|0,0.01|42,0.02|50,0.03"));
    }
}
