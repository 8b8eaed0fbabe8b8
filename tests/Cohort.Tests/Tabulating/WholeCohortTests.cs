using AtRisk.Aggregate;
using AtRisk.Pipeline;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

/// <summary>A simulated cohort large enough for several batches, threads and partitions, in order and shuffled.</summary>
public sealed class SimulatedCohort : IDisposable
{
    public SimulatedCohort()
    {
        new Simulation
        {
            Persons = 24_000,
            Seed = 5,
            Effect = 0.2,
        }.Write(Folder.Root);
        foreach (var name in (string[])["workers", "jobs"])
        {
            var lines = File.ReadAllLines(Folder.PathOf(name + ".csv"));
            foreach (
                var (part, rows) in lines[1..]
                    .GroupBy(line => line[line.IndexOf(',', StringComparison.Ordinal) - 1] % 4)
                    .Select(rows => (rows.Key, rows))
            )
            {
                File.WriteAllLines(Folder.PathOf($"{name}-part{part}.csv"), [lines[0], .. rows]);
            }

            new Random(1).Shuffle(lines.AsSpan(1));
            File.WriteAllLines(Folder.PathOf(name + "-shuffled.csv"), lines);
            File.WriteAllLines(
                Folder.PathOf(name + "-long.csv"),
                lines.Select((line, k) => k == 0 ? line : "an-id-of-more-than-fifteen-bytes-" + line)
            );
        }

        Whole = Tabulator.Run(Plan(), new() { Threads = 1 }).Data;
    }

    internal Scratch Folder { get; } = new();

    internal Tabulation Whole { get; }

    public void Dispose() => Folder.Dispose();

    internal StudyPlan Plan(params string[] settings) => StudyPlan.Load(Folder.PathOf("study.toml"), settings);

    internal string[] Files(string workers, string jobs) =>
        [$"cohort.file={Folder.PathOf($"workers{workers}.csv")}", $"exposures.arsenic.file={Folder.PathOf($"jobs{jobs}.csv")}"];
}

public sealed class WholeCohortTests(SimulatedCohort cohort) : IClassFixture<SimulatedCohort>
{
    [Theory]
    [InlineData("", "", 4, 1 << 26)]
    [InlineData("", "-shuffled", 3, 1 << 26)]
    [InlineData("-shuffled", "", 1, 1 << 26)]
    [InlineData("-shuffled", "-shuffled", 4, 100_000)]
    [InlineData("-long", "-long", 2, 0)]
    [InlineData("-part*", "-part*", 2, 1 << 26)]
    public void The_table_is_the_same_to_the_bit_for_any_row_order_threads_and_memory(string workers, string jobs, int threads, long memory)
    {
        var table = Tabulator.Run(cohort.Plan(cohort.Files(workers, jobs)), new() { Threads = threads, SortingMemory = memory }).Data.Table;

        var whole = cohort.Whole.Table;
        Assert.Equal(whole.Ticks, table.Ticks);
        Assert.Equal(whole.Outcomes.Select(outcome => outcome.Events), table.Outcomes.Select(outcome => outcome.Events));
        Assert.Equal(whole.Outcomes.Select(outcome => outcome.Expected), table.Outcomes.Select(outcome => outcome.Expected));
        Assert.Equal(whole.Numbers[0].Values, table.Numbers[0].Values);
    }

    [Fact]
    public void The_vector_walk_gives_the_table_that_the_scalar_walk_gives()
    {
        var table = Tabulator.Run(cohort.Plan("exposures.arsenic.mean=false", "analyses={}"), new()).Data.Table;

        Assert.Equal(cohort.Whole.Table.Ticks, table.Ticks);
        Assert.Equal(cohort.Whole.Table.Outcomes[0].Events, table.Outcomes[0].Events);
    }

    [Theory]
    [InlineData("id")]
    [InlineData("file")]
    public void Shards_take_each_person_once(string by)
    {
        var plan = cohort.Plan([.. cohort.Files("-part*", "-part*"), $"cohort.shard_by={by}"]);

        var shards = Enumerable.Range(1, 3).Select(index => Tabulator.Run(plan, new() { Shard = new(index, 3) })).ToList();

        Assert.Equal(24_000, shards.Sum(shard => shard.Data.Ledger.Used));
        Assert.Equal(cohort.Whole.Ledger.Ticks!.Value.Total, shards.Sum(shard => shard.Data.Ledger.Ticks!.Value.Total));
        Assert.Equal(by == "file" ? 8 : 24, shards.Sum(shard => shard.Inputs.Count(input => input.Path.Contains("-part", StringComparison.Ordinal))));
    }

    [Fact]
    public void The_simulated_dose_effect_is_recovered()
    {
        var results = cohort
            .Plan()
            .AnalysesFor(TableShape.Of(cohort.Whole))
            .Single(analysis => analysis.Name == "excess")
            .Analysis.Run(new(cohort.Whole));

        var effect = results.Rows.First(row => row.Measure.Id == "excess_relative_rate");
        Assert.InRange(0.2, effect.Lower!.Value, effect.Upper!.Value);
        Assert.InRange(effect.Upper.Value / effect.Lower.Value, 1, 1.5);
    }

    [Fact]
    public void Split_rows_add_up_to_the_stratum_table()
    {
        var path = cohort.Folder.PathOf("rows/split.csv");

        using var persons = new OpenCohort(cohort.Plan("time.end=1992-07-01").Cohort!, reference: null, new() { Shard = new(1, 4) });
        SplitRows.Write(persons, path, new());
        var tabulated = persons.Tabulate();

        var (rows, table) = (Atrisk.ReadCsv(path), tabulated.Data.Table);
        var cells = rows.ToLookup(row => string.Join(' ', table.Variables.Select(variable => row[variable.Name])));
        Assert.Equal(table.Rows, cells.Count);
        for (var k = 0; k < table.Rows; k++)
        {
            var cell = cells[string.Join(' ', table.Variables.Select(variable => variable.Labels[variable.Codes[k]]))].ToList();
            Assert.Equal(table.PersonYears[k], cell.Sum(row => row.Number("person_years")), 1e-8);
            Assert.Equal(table.PersonYears[k], cell.Sum(row => row.Number("stop") - row.Number("start")), 1e-8);
            Assert.Equal(
                table.Outcomes.Select(outcome => (double)outcome.Events[k]),
                table.Outcomes.Select(outcome => cell.Sum(row => row.Number("events_" + outcome.Name)))
            );
        }
    }

    [Fact]
    public void Explain_shows_each_cut_with_its_dose_rate_and_expected_count()
    {
        using var study = new SmallStudy(
            SmallStudy.Years
                + """
                scales.age = { origin = "birth", breaks = [40, 50] }
                exposures.dose = { file = "jobs.csv", id = "id", start = "from", end = "to", level = "level", breaks = [0, 6, inf], date_format = "years" }
                reference = { file = "rates.csv", per = 1000, match = { age = "age" }, rates = { death = "rate" } }
                """,
            SmallStudy.Header + "1,1900,1943,1951,D|2,1900,1950,1940,D",
            ("jobs.csv", "id,from,to,level|1,1943,1950,2"),
            ("rates.csv", "age,rate|40-44,1|45-49,4")
        );

        var output = Atrisk.Run(study.Folder.Root, "explain", "study.toml", "--id", "1", "--svg", "life.svg").Exits(0).Output;

        var lines = output.Split('\n').Select(line => string.Join(' ', line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))).ToList();
        Assert.Contains("1943 1945 2.0000 [40,50) [0,6) 4 100 0.0020000 age reaches 45 (new rate)", lines);
        Assert.Contains("1945 1946 1.0000 [40,50) [0,6) 6 400 0.0040000 dose reaches 6", lines);
        Assert.Contains("1950 1951 1.0000 outside [6,Inf) 14 death exit", lines);
        Assert.Contains("Expected: death 0.0220000. Rates are per 100,000 person-years.", lines);
        Assert.Contains("dose reaches 6", File.ReadAllText(study.Folder.PathOf("life.svg")), StringComparison.Ordinal);
    }
}
