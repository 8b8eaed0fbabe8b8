using System.Globalization;
using System.Text.RegularExpressions;
using AtRisk.Aggregate;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

public sealed partial class ShardPropertyTests
{
    private const int Files = 3;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 30)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Merged_shards_equal_one_whole_run(int seed)
    {
        var random = new Random(seed);
        using var scratch = new Scratch();
        WriteData(scratch, random);
        var byFile = seed % 2 == 0;
        var study = StudyPlan.Load(scratch.Write("study.toml", RandomStudy(random, byFile)), []);
        RunOptions Into(string folder) => new() { Folder = scratch.PathOf(folder), Work = new() { Threads = 1 } };
        var count = byFile ? Files : random.Next(2, 9);

        var whole = Runner.Run(study, Into("whole"));
        for (var k = 1; k <= count; k++)
        {
            Runner.Tabulate(study, Into($"part{k}") with { Work = new() { Threads = 1, Shard = new(k, count) } });
        }

        Runner.Merge([.. Enumerable.Range(1, count).Select(k => scratch.PathOf($"part{k}")).OrderBy(_ => random.Next())], Into("merged"));
        var merged = Runner.Analyze(study, scratch.PathOf("merged"), Into("final"));

        Assert.Equal(whole.Data.Table.Ticks, merged.Data.Table.Ticks);
        Assert.Equal(whole.Data.Table.Variables.SelectMany(v => v.Labels), merged.Data.Table.Variables.SelectMany(v => v.Labels));
        Assert.Equal(LedgerJson.Write(whole.Data.Ledger, []).ToJsonString(), LedgerJson.Write(merged.Data.Ledger, []).ToJsonString());
        var tables = whole.Files.Where(name => name.EndsWith(".csv", StringComparison.Ordinal) && name != RunFiles.Rejects).ToList();
        Assert.Contains("results.csv", tables);
        Assert.All(tables, name => AssertAlike(File.ReadAllText(scratch.PathOf($"whole/{name}")), File.ReadAllText(scratch.PathOf($"final/{name}"))));
    }

    [Fact]
    public void Grouped_sites_keep_their_bands_in_order_and_one_spelling()
    {
        using var scratch = new Scratch();
        var study = scratch.Write("study.toml", "table = { file = 'a.csv', strata = ['age', 'sex'], person_years = 'y', events = { d = 'd' } }");
        scratch.Write("a.csv", "age,sex,y,d\n<1,f,1,1\n5-9,M,1,1\n");
        scratch.Write("b.csv", "age,sex,y,d\n1-4,F,1,1\n10+,F,1,1\n");
        string[] sites = [scratch.PathOf("a"), scratch.PathOf("b")];
        Array.ForEach(sites, site => Runner.Tabulate(StudyPlan.Load(study, [$"table.file={site}.csv"]), new() { Folder = site }));

        var table = Runner.Merge(sites, new()).Data.Table;

        Assert.Equal(["<1", "1-4", "5-9", "10+", "F", "M"], table.Variables.SelectMany(variable => variable.Labels));
    }

    // Expected counts and means are sums of doubles taken in another order, and so differ in their last digits.
    private static void AssertAlike(string expected, string actual)
    {
        Assert.Equal(Figure().Replace(expected, "#"), Figure().Replace(actual, "#"));
        foreach (var (one, other) in Figure().Matches(expected).Zip(Figure().Matches(actual)))
        {
            var value = double.Parse(one.Value, CultureInfo.InvariantCulture);
            Assert.Equal(value, double.Parse(other.Value, CultureInfo.InvariantCulture), 1e-9 * (1 + Math.Abs(value)));
        }
    }

    private static void WriteData(Scratch scratch, Random random)
    {
        string Any(params string[] choices) => choices[(int)(Math.Pow(random.NextDouble(), 2) * choices.Length)];
        string Date(int year) => FormattableString.Invariant($"{year}-{random.Next(1, 13):00}-{random.Next(1, 29):00}");
        var id = 0;
        for (var file = 0; file < Files; file++)
        {
            List<string> persons = ["id,born,entry,exit,sex,site,bmi,cause"];
            List<string> jobs = ["id,from,to,job,level"];
            List<string> events = ["id,date"];
            for (var k = 0; k < 12; k++)
            {
                var (born, year) = (Date(random.Next(1920, 1950)), random.Next(1960, 1980));
                id++;
                for (var episodes = random.Next(1, 3); episodes > 0; episodes--)
                {
                    var length = random.Next(1, 14);
                    var exit = random.Next(20) == 0 ? "unknown" : Date(year + length);
                    var site = Any("north", "North", "NORTH", "b2", "B10", "10", "9", "", "abc");
                    persons.Add(
                        $"{id},{born},{Date(year)},{exit},{Any("F", "m", "M", "f", "x")},{site},{Any("20", "27", "35", "", "90")},{Any("", "C34", "I21", "Z99")}"
                    );
                    year += length + 1;
                }

                for (var start = random.Next(1940, 1975); random.Next(4) > 0; start += 7)
                {
                    jobs.Add(
                        $"{id},{Date(start)},{Date(start + 6)},{Any("mine", "Mill", "mill", "MINE", "admin", "None", "zinc", "")},{Any("1", "0", "4.5")}"
                    );
                }

                events.AddRange(Enumerable.Range(0, random.Next(3)).Select(_ => $"{id},{Date(random.Next(1955, 2000))}"));
            }

            scratch.Write($"persons{file}.csv", string.Join('\n', persons));
            scratch.Write($"jobs{file}.csv", string.Join('\n', jobs));
            scratch.Write($"events{file}.csv", string.Join('\n', events));
        }

        scratch.Write("map.csv", "code,cause\nC00-C97,cancer\nI00-I99,heart\n");
        scratch.Write("rates.csv", "age,rate\n0,0.001\n45,0.007\n63,0.03\n");
    }

    private static string RandomStudy(Random random, bool byFile)
    {
        string Maybe(string text) => random.Next(2) == 0 ? text : "";
        const string History = "file = 'jobs?.csv', id = 'id', start = 'from', end = 'to'";
        var metric = Lexis.Metrics.All[random.Next(Lexis.Metrics.All.Count)].Key;
        return $$"""
            scales.age = { origin = 'birth', breaks = [15, 50, 70], mean = true }
            {{Maybe("scales.period = { origin = 'calendar', breaks = [1965, 1980, 2010] }")}}
            {{Maybe("strata.weight = { column = 'bmi', breaks = [15, 25, 40], labels = ['slim', 'heavy'] }")}}
            {{Maybe("time = { end = 1995-01-01, count_exit_day = true }")}}
            {{Maybe("output.suppress_below = 2")}}
            exposures.dose = { {{History}}, level = 'level', metric = '{{metric}}', breaks = [-inf, 0, 4, inf], unexposed_band = true{{Maybe(
                ", lag = [5, 0]"
            )}}{{Maybe(", at_ages = [20, 45]")}} }
            categories.job = { {{History}}, column = 'job'{{Maybe(", gap = 'outside'")}}{{Maybe(", lag = 2")}} }
            outcomes.lung = { column = 'cause', icd = 'C34' }
            outcomes.cause = { column = 'cause', map = { file = 'map.csv', code = 'code', cause = 'cause' } }
            outcomes.admitted = { file = 'events?.csv', id = 'id', date = 'date'{{Maybe(", ends_follow_up = 2")}} }
            outcomes.onset = { file = 'events?.csv', id = 'id', date = 'date', {{(random.Next(2) == 0 ? "first_ever = true" : "washout_days = 900")}} }
            reference = { file = 'rates.csv', match = { age = 'age' }, rates = { lung = 'rate', onset = 'rate' } }
            analyses.by_job = { method = 'rates', exposure = 'job', by = 'sex' }
            analyses.by_site = { method = 'mantel-haenszel', exposure = 'site', adjust = 'age', outcome = 'admitted' }
            analyses.smr = { method = 'smr', by = 'dose', outcome = 'lung' }
            analyses.incidence = { method = 'smr', by = 'sex', outcome = 'onset' }
            analyses.direct = { method = 'direct', by = 'sex', standard = 'internal' }

            [cohort]
            file = 'persons?.csv'
            id = 'id'
            birth = 'born'
            entry = 'entry'
            exit = 'exit'
            episodes = true
            max_rejects = 100
            strata = ['sex', 'site']
            shard_by = '{{(byFile ? "file" : "id")}}'
            {{Maybe("entry_delay = 2")}}
            {{Maybe("overlap = 'merge'")}}
            {{Maybe("keep = { sex = ['F', 'M'], born = { from = 1922-01-01 } }")}}
            """;
    }

    [GeneratedRegex(@"-?\d+(\.\d+)?(E[-+]\d+)?")]
    private static partial Regex Figure();
}
