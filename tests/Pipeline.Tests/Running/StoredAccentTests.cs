using AtRisk.Aggregate;
using AtRisk.Pipeline;

namespace AtRisk.Tests;

/// <summary>Tables of earlier releases have accents as their studies and data had them.</summary>
public sealed class StoredAccentTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_table_stored_with_decomposed_accents_reads_as_composed_and_merges()
    {
        var older = Stored("a", "ko\u0308n", "Malmo\u0308", "do\u0308d, dz");
        var newer = Stored("b", "k\u00F6n", "Malm\u00F6", "dz, d\u00F6d");
        var merged = Merger.Merge([new("older", older), new("newer", newer)]);

        Assert.Equal("Malm\u00F6", older.Table.FindVariable("k\u00F6n")!.Labels[0]);
        Assert.Equal("k\u00F6n", (string?)older.Provenance.Study["strata"]);
        Assert.Empty(Differences.OfStudies(older.Provenance.Study, new() { ["strata"] = "ko\u0308n" }));
        Assert.Equal([0, 2, 10, 24], merged.Table.FindOutcome("k\u00F6n_lung")!.Events.Order());
    }

    [Fact]
    public void Two_stored_levels_that_differ_only_so_stay_apart_and_are_warned_of()
    {
        var older = Stored("a", "site", "Umea\u030A", "dead");

        Assert.Equal(4, older.Table.Variables[0].Labels.Distinct().Count());
        Assert.Contains("several levels of site", older.Warnings[^1]);
    }

    private Tabulation Stored(string extract, string name, string level, string values)
    {
        var data = SmallTable.Stored(extract);
        var table = data.Table with
        {
            Variables = [data.Table.Variables[0] with { Name = name, Labels = [level, "Lund", "Ume\u00E5", "Visby"] }, data.Table.Variables[1]],
            Outcomes = [data.Table.Outcomes[0] with { Name = name + "_lung" }],
        };
        data = data with
        {
            Table = table,
            Ledger = data.Ledger with { Events = [(name + "_lung", new(19, 18, 1))] },
            Definition = [("cohort.strata", name), ($"outcomes.{name}_lung.values", values)],
            Provenance = data.Provenance with { Study = new() { ["strata"] = name } },
        };
        return StoredTableReader.Read(data.Save(scratch, extract), default);
    }
}
