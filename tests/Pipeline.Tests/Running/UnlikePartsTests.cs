using AtRisk.Aggregate;
using AtRisk.Pipeline;

namespace AtRisk.Tests;

public sealed class UnlikePartsTests : IDisposable
{
    private const string Study = """
        cohort = { file = "persons-*.csv", id = "id", entry = "entered", exit = "left", shard_by = "file" }
        outcomes.heart = { column = "main", icd = ["I21"] }
        exposures.drug = { file = "periods-*.csv", id = "id", during = "period", metric = "current", breaks = [0, 1, inf] }
        """;

    private const string Header = "id,entered,left,moved,main,second|";

    private readonly SmallStudy study = new(
        Study,
        "",
        ("persons-1.csv", Header + "1,2000-01-01,2012-01-01,,I21,"),
        ("persons-2.csv", Header + "2,2000-01-01,2012-01-01,,I21,J18"),
        ("renamed.csv", "id,entered,out,cause|2,2000-01-01,2012-01-01,I21"),
        ("periods-1.csv", "id,period|1,2000-2005"),
        ("periods-2.csv", "id,period|2,2005-2010"),
        ("years.csv", "id,period|2,2005")
    );

    public void Dispose() => study.Dispose();

    [Fact]
    public void Shards_that_take_whole_files_read_periods_as_one_run_does()
    {
        var merged = Merge(Shard(1), Shard(2));

        // 2000 to 2004 and 2005 to 2009: 1,827 and 1,826 days.
        Assert.Equal(3653 / 365.25, merged.Table.PersonYears[1], 9);
    }

    [Fact]
    public void Such_a_shard_is_made_again_when_only_another_shards_periods_have_changed()
    {
        Shard(1);
        study.Folder.Write("periods-2.csv", "id,period\n2,2006-2010\n");

        Assert.Equal(2192 / 365.25, Shard(1).Table.PersonYears[1], 9);
    }

    [Fact]
    public void Shards_made_from_other_columns_are_refused()
    {
        var refusal = Assert.Throws<BadDataException>(() => Merge(Shard(1), Shard(2, "outcomes.heart.column=second")));

        Assert.Contains("outcomes.heart.column is main in one and second in the other", refusal.Message);
    }

    [Fact]
    public void Shards_of_which_one_has_a_further_setting_are_warned_of() =>
        Assert.Contains(Merge(Shard(1), Shard(2, "cohort.missing=[\"J18\"]")).Warnings, warning => warning.Contains("cohort.missing"));

    [Theory]
    [InlineData("outcomes.heart.column=[\"main\", \"second\"]", "outcomes.heart is looked for in")]
    [InlineData("outcomes.heart.column=*", "outcomes.heart is looked for in")]
    [InlineData("outcomes.heart.column=second", "outcomes.heart.column is")]
    [InlineData("cohort.exit=[\"left\", \"moved\"]", "cohort.exit is")]
    [InlineData("exposures.drug.ongoing=true", "exposures.drug.ongoing is")]
    public void Sites_that_chose_differently_are_warned_of(string setting, string difference) =>
        Assert.Contains(Merge(Site(1), Site(2, File("exposures.drug", "years"), setting)).Warnings, warning => warning.Contains(difference));

    [Theory]
    [InlineData("outcomes.heart.column=*", "outcomes.heart is looked for in")]
    [InlineData("cohort.exit=[\"left\", \"moved\"]", "cohort.exit is")]
    public void So_are_sites_of_which_one_has_more_columns_to_use(string setting, string difference)
    {
        var column = setting.StartsWith("cohort", StringComparison.Ordinal) ? "outcomes.heart.column=cause" : setting;
        var other = Site(2, File("cohort", "renamed"), File("exposures.drug", "years"), "cohort.exit=out", column);

        Assert.Contains(difference, Assert.Single(Merge(Site(1, setting), other).Warnings));
    }

    [Fact]
    public void Sites_whose_periods_read_otherwise_together_are_warned_of() =>
        Assert.Contains("exposures.drug.during", Assert.Single(Merge(Site(1), Site(2)).Warnings));

    [Fact]
    public void So_are_sites_of_which_one_took_for_months_what_the_other_took_for_years()
    {
        study.Folder.Write("periods-1.csv", "id,period\n1,2001-02\n1,2003-04\n");
        study.Folder.Write("periods-2.csv", "id,period\n2,2001-02\n2,2003-04\n");
        const string InMonths = "exposures.drug.during={ months = 'period' }";
        var (years, months) = (Site(1), Site(2, InMonths));
        var older = years with { Readings = TableReadings.From(null) };

        Assert.Contains("for a span of years", Assert.Single(Merge(years, months).Warnings, IsOfMerge));
        Assert.Contains("may have taken for years", Assert.Single(Merge(months, older).Warnings, IsOfMerge));
        Assert.DoesNotContain(Merge(Site(1, InMonths), months).Warnings, IsOfMerge);
        Assert.DoesNotContain(Merge(years, Site(2, "exposures.drug.during={ years = 'period' }")).Warnings, IsOfMerge);

        static bool IsOfMerge(string warning) => warning.Contains("may not count the same thing");
    }

    [Fact]
    public void Sites_that_only_name_their_columns_differently_are_not()
    {
        var other = Site(2, File("cohort", "renamed"), File("exposures.drug", "years"), "cohort.exit=out", "outcomes.heart.column=cause");

        Assert.Empty(Merge(Site(1), other).Warnings);
    }

    [Fact]
    public void A_table_stored_without_readings_merges_and_is_compared_by_its_study()
    {
        var older = Site(1) with { Readings = TableReadings.From(null) };

        Assert.Empty(Merge(older, Site(2)).Warnings);
        Assert.Single(Merge(older, Site(2, "outcomes.heart.column=[\"main\", \"second\"]")).Warnings);
    }

    private static Tabulation Merge(Tabulation one, Tabulation other) => Merger.Merge([new("one", one), new("other", other)]);

    private string File(string section, string name) => $"{section}.file={study.Folder.PathOf(name + ".csv")}";

    private Tabulation Shard(int index, params string[] settings) => Stored(new(index, 2), settings);

    private Tabulation Site(int site, params string[] settings) =>
        Stored(null, [File("cohort", $"persons-{site}"), File("exposures.drug", $"periods-{site}"), .. settings]);

    private Tabulation Stored(Shard? shard, string[] settings)
    {
        var folder = study.Folder.PathOf("out");
        Runner.Tabulate(study.Plan(settings), new() { Folder = folder, Work = new() { Shard = shard } });
        return StoredTableReader.Read(StoredTableReader.Locate(folder), default);
    }
}
