using System.IO.Compression;
using AtRisk.Analyze;
using AtRisk.Tests;
using MathNet.Numerics.LinearAlgebra;

namespace AtRisk.Pipeline.Tests;

public sealed class SecondarySuppressionTests
{
    private const string Table = "table = { file = 'persons.csv', person_years = 'y', events = { d = 'lung_deaths' }, ";
    private const string Suppress = "\noutput.suppress_below = 5\n";

    [Fact]
    public void A_lone_small_count_takes_the_next_smallest_with_it()
    {
        using var study = new SmallStudy(
            Table + "strata = 'a' }" + Suppress + "analyses.r = { method = 'rates', by = 'a' }",
            "a,y,Lung Deaths,rate|1,10,3,0.3|2,10,40,4|3,10,17,1.7"
        );

        var run = Run(study);

        Assert.Equal([null, 40, null], run.Results[0].Rows.Select(row => row.Events));
        Assert.Equal("a,person_years,events_d,rate\n1,10,,\n2,10,40,\n3,10,,\n", File.ReadAllText(study.Folder.PathOf("out/strata.csv")));
    }

    [Fact]
    public void No_small_count_lies_in_the_span_of_those_shown()
    {
        var (secrets, shown) = (0, 0);
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var cells = Enumerable
                .Range(0, 24)
                .Select(k => (A: k % 4, B: k / 4 % 3, C: k / 12, Count: random.Next(5) == 0 ? random.Next(3) : random.Next(5, 30)))
                .ToList();
            string[] margins = ["'a'", "'b'", "'c'", "['a', 'b']", "['a', 'c']", "['b', 'c']", "['a', 'b', 'c']"];
            var analyses = margins
                .Where(_ => random.Next(2) == 0)
                .Append("[]")
                .Select((by, k) => $"analyses.r{k} = {{ method = 'rates', by = {by} }}\n");
            using var study = new SmallStudy(
                Table + "strata = ['a', 'b', 'c'] }" + Suppress + string.Concat(analyses),
                "a,b,c,y,lung_deaths|" + string.Join('|', cells.Select(cell => $"{cell.A},{cell.B},{cell.C},10,{cell.Count}"))
            );
            double[] Sum(ResultRow row) =>
                [.. cells.Select(cell => row.Levels.All(level => level.Index == (level.Variable == "a" ? cell.A : level.Variable == "b" ? cell.B : cell.C)) ? 1.0 : 0)];
            double[] Cell(int k) => [.. cells.Select((_, j) => j == k ? 1.0 : 0)];

            var run = Runner.Run(study.Plan(), new());

            var rows = run.Results.SelectMany(result => result.Rows).ToList();
            var published = Enumerable.Range(0, 24).Where(k => run.PublishedTables[0].Outcomes[0].Events[k] >= 0).Select(Cell).ToList();
            shown += published.Count;
            published.AddRange(rows.Where(row => row.Events is not null || row.Estimate is not null).Select(Sum));
            var rank = CreateMatrix.DenseOfRowArrays(published).Rank();
            foreach (
                var sum in rows.Select(Sum)
                    .Concat(Enumerable.Range(0, 24).Select(Cell))
                    .Where(sum => sum.Zip(cells, (x, cell) => x * cell.Count).Sum() < 5)
            )
            {
                secrets++;
                Assert.True(CreateMatrix.DenseOfRowArrays(published.Append(sum)).Rank() > rank, $"seed {seed}");
            }
        }

        Assert.InRange(secrets, 150, 1000);
        Assert.InRange(shown, 40 * 12, 40 * 24);
    }

    [Theory]
    [InlineData("strata = ['age', 'dose'] }")]
    [InlineData("strata = 'dose' }")]
    public void Beside_an_interaction_no_coefficient_rests_on_a_small_cell(string strata)
    {
        using var study = new SmallStudy(
            Table + strata + Suppress + "analyses.m = { method = 'poisson', formula = 'd ~ dose * age' }",
            "age,dose,y,lung_deaths|0,0,1000,3|0,1,1000,17|1,0,1000,9|1,1,1000,27"
        );

        var coefficients = Run(study).Results[0].Rows.Where(row => row.Method == Methods.PoissonModel && !row.IsBaseline).ToList();

        Assert.Equal(4, coefficients.Count);
        Assert.All(coefficients, row => Assert.True(row is { Estimate: null, Se: null }, row.Group));
    }

    [Fact]
    public void Suppression_travels_with_a_table()
    {
        using var study = new SmallStudy(Table + "strata = 'a' }\nanalyses.r = { method = 'rates', by = 'a' }", "a,y,lung_deaths|1,10,3|2,10,40");
        Runner.Tabulate(study.Plan("output.suppress_below=5"), new() { Folder = study.Folder.PathOf("table") });

        var run = Runner.Analyze(study.Plan(), study.Folder.PathOf("table"), new() { Folder = study.Folder.PathOf("out") });
        var again = Runner.Analyze(study.Plan("output.suppress_below=2"), study.Folder.PathOf("out"), new());

        Assert.All(run.Results[0].Rows.Concat(again.Results[0].Rows), row => Assert.Null(row.Estimate));
        Assert.Contains(again.Warnings, warning => warning.Contains("stricter than the study"));
    }

    [Theory]
    [InlineData("method = 'rates', by = 'Worker'")]
    [InlineData("method = 'poisson', formula = 'death ~ Worker'")]
    [InlineData("method = 'poisson', formula = 'death ~ age', form = 'additive'")]
    [InlineData("method = 'direct', by = 'age', over = 'Worker', standard = 'internal'")]
    public void The_column_that_the_study_names_as_the_id_reaches_no_report(string analysis)
    {
        using var study = new SmallStudy(
            $$"""
            cohort = { file = 'persons.csv', id = 'worker', birth = 'born', entry = 'entry', exit = 'exit', date_format = 'years', episodes = true, strata = 'Worker' }
            outcomes.death = { column = 'status', values = 'D' }
            scales.age = { origin = 'birth', breaks = [0, 45, inf] }
            output = { workbook = true, plots = true }
            analyses.a = { {{analysis}} }
            """,
            "worker,born,entry,exit,status|PERSON1,1950,1990,1991,A|PERSON1,1950,1992,1999,D|PERSON2,1950,1990,1991,A|PERSON2,1950,1992,1993,A"
        );

        var run = Run(study);

        using var workbook = ZipFile.OpenRead(study.Folder.PathOf("out/results.xlsx"));
        var pages = run
            .Files.Where(name => Path.GetExtension(name) is ".html" or ".svg")
            .Select(name => File.ReadAllText(study.Folder.PathOf("out/" + name)));
        Assert.Contains("PERSON", File.ReadAllText(study.Folder.PathOf("out/run.json")) + File.ReadAllText(study.Folder.PathOf("out/results.csv")));
        Assert.All(pages.Concat(workbook.Entries.Select(entry => new StreamReader(entry.Open()).ReadToEnd())), text =>
            Assert.DoesNotContain("PERSON", text)
        );
    }

    private static RunOutcome Run(SmallStudy study) => Runner.Run(study.Plan(), new() { Folder = study.Folder.PathOf("out") });
}
