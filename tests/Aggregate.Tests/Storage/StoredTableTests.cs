using AtRisk.Aggregate;

namespace AtRisk.Tests;

public sealed class StoredTableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_table_comes_back_whole()
    {
        var stored = SmallTable.Stored() with { Shard = new(2, 3, ByFile: true) };
        var read = Read(stored.Save(scratch));

        AssertSame(stored, read);
        Assert.Equal(stored.Provenance.Inputs, read.Provenance.Inputs);
        Assert.Equal("made up", (string?)read.Provenance.Study["cohort"]);
    }

    [Fact]
    public void DuckDB_reads_the_same_values()
    {
        var path = SmallTable.Stored().Save(scratch);

        Assert.Equal(
            ["site.name", "dose", "dose_from", "dose_to", "person_years", "events_lung", "events_other", "expected_lung", "dose_mean", "ticks"],
            Duck.Query($"describe select * from '{path}'").Select(row => row[0])
        );
        Assert.Equal<object?[]>(
            [
                ["-1", "(-Inf,0)", double.NegativeInfinity, 0.0, 1.0, 0L, 3L, 0.1, double.NegativeInfinity, 525_960L],
                ["-1", "[2.5,Inf)", 2.5, double.PositiveInfinity, 9_007_199_254_740_993 / 525_960.0, 12L, 0L, 1.0 / 3, 4.0, 9_007_199_254_740_993],
                ["=1+1", "[0,2.5)", 0.0, 2.5, 0.0, 1L, 0L, 0.0, null, 0L],
                ["Åre, \"north\"", "[0,2.5)", 0.0, 2.5, 0.5, 5L, 7L, 1e-300, 1.25, 262_980L],
            ],
            Duck.Query($"select * from '{path}'")
        );
    }

    // Readers skip whole row groups by the statistics in the file, so wrong ones lose rows in silence.
    [Theory]
    [InlineData("dose_mean is null", 1)]
    [InlineData("dose_mean > 2", 1)]
    [InlineData("dose_to = 'inf'", 1)]
    [InlineData("\"site.name\" = 'Åre, \"north\"'", 1)]
    [InlineData("\"site.name\" = '-1'", 2)]
    [InlineData("dose = '(-Inf,0)'", 1)]
    [InlineData("events_lung >= 12", 1)]
    public void DuckDB_finds_rows_by_their_values(string condition, long rows) =>
        Assert.Equal(rows, Duck.Query($"select count(*) from '{SmallTable.Stored().Save(scratch)}' where {condition}")[0][0]);

    [Theory]
    [InlineData(0)]
    [InlineData(300_000)]
    public void Grouped_data_of_any_length_come_back_even_with_clashing_names(int rows)
    {
        var data = SmallTable.Make();
        var table = new StratumTable
        {
            Variables = [new("person_years", VariableKind.Stratum, ["", "b"], null, [.. Enumerable.Range(0, rows).Select(row => row % 2)])],
            PersonYears = new double[rows],
            HasPersonTime = false,
            Outcomes = [new("x", [.. Enumerable.Range(0, rows).Select(row => (long)row)], null)],
            Numbers = [new("events_x", [.. Enumerable.Range(0, rows).Select(row => row % 7 == 0 ? double.NaN : row)])],
        };
        data = data with { Table = table, Ledger = data.Ledger with { Ticks = null } };
        var path = (data with { Provenance = SmallTable.Stored().Provenance }).Save(scratch);

        AssertSame(data, Read(path));
        Assert.Equal(
            ["person_years_2", "person_years", "events_x", "events_x_2"],
            Duck.Query($"describe select * from '{path}'").Select(row => row[0])
        );
        Assert.Equal([(long)rows, 0L], Duck.Query($"select count(*), count(person_years) from '{path}'")[0]);
    }

    // The file was written once, from SmallTable, by the first release. It must never be written again.
    [Fact]
    public void A_table_of_format_1_still_opens() =>
        AssertSame(SmallTable.Make(), Read(Checkout.PathOf("tests/Aggregate.Tests/Storage/format-1/strata.parquet")));

    // Written once, by version 1.1.0.
    [Fact]
    public void A_table_of_format_2_still_opens() =>
        AssertSame(SmallTable.WithOwnTime(), Read(Checkout.PathOf("tests/Aggregate.Tests/Storage/format-2/strata.parquet")));

    [Fact]
    public void Only_a_table_with_an_outcomes_own_time_is_format_2()
    {
        var own = SmallTable.WithOwnTime() with { Provenance = SmallTable.Stored().Provenance };
        string[] paths = [SmallTable.Stored().Save(scratch), own.Save(scratch, "own")];

        Assert.Equal(["1", "2"], paths.Select(path => WrittenParquet.Read(path, file => file.Metadata["atrisk.format_version"], default)));
        AssertSame(own, Read(paths[1]));
        Assert.Equal([0.5, 7.0], Duck.Query($"select person_years_lung, dose_mean_lung from '{paths[1]}'")[0]);
    }

    [Fact]
    public void A_newer_format_is_refused_by_its_number()
    {
        var path = scratch.PathOf("newer.parquet");
        Duck.Query($"copy (select 1 as x) to '{path}' (kv_metadata {{'atrisk.format_version': '3', 'atrisk.version': '3.1.0'}})");

        Assert.Matches("format version 3, which is newer.*\n.*3.1.0", Assert.Throws<BadDataException>(() => Read(path)).Message);
    }

    [Fact]
    public void A_file_of_another_program_is_refused()
    {
        var path = scratch.PathOf("foreign.parquet");
        Duck.Query($"copy (select 1 as person_years) to '{path}'");

        Assert.Contains("not written by atrisk", Assert.Throws<BadDataException>(() => Read(path)).Message);
    }

    [Fact]
    public void A_figure_changed_under_the_same_metadata_is_refused()
    {
        var stored = SmallTable.Stored();
        var path = stored.Save(scratch);
        var metadata = WrittenParquet.Read(path, file => file.Metadata.ToDictionary(), default);
        stored.Table.Outcomes[0].Expected![1] = 0.5;
        using (var stream = File.Create(path))
        {
            ParquetColumns.Write(stream, StrataColumns.Of(stored.Table, withTicks: true), metadata, default);
        }

        Assert.Contains("damaged or edited", Assert.Throws<BadDataException>(() => Read(path)).Message);
    }

    [Fact]
    public void The_tables_of_a_lag_scan_must_be_together_and_from_one_run()
    {
        var data = SmallTable.Make();
        data = data with { LagScan = new("dose", [new(2, data.Table, data.Ledger), new(7.5, data.Table, data.Ledger with { Used = 1 })]) };
        var path = (data with { Provenance = SmallTable.Stored().Provenance }).Save(scratch);
        (data with { Provenance = SmallTable.Stored("other").Provenance }).Save(scratch, "other");
        Assert.Equal([(2, 25), (7.5, 1)], Read(path).LagScan!.Tables.Select(lagged => (lagged.Lag, lagged.Ledger.Used)));
        Assert.Contains(("exposures.dose.lag", "7.5"), Read(scratch.PathOf("strata-lag-7.5.parquet")).Definition);

        File.Delete(scratch.PathOf("strata-lag-7.5.parquet"));
        Assert.Contains("lag 7.5 is not beside it", Assert.Throws<BadDataException>(() => Read(path)).Message);
        File.Move(scratch.PathOf("other/strata-lag-7.5.parquet"), scratch.PathOf("strata-lag-7.5.parquet"));
        Assert.Contains("not from the same run", Assert.Throws<BadDataException>(() => Read(path)).Message);
    }

    private static Tabulation Read(string path) => StoredTableReader.Read(path, default);

    private static void AssertSame(Tabulation expected, Tabulation actual)
    {
        var (want, got) = (expected.Table, actual.Table);
        Assert.Equal(want.Variables.Select(Parts), got.Variables.Select(Parts));
        Assert.Equal(want.PersonYears, got.PersonYears);
        Assert.Equal(want.Ticks, got.Ticks);
        Assert.Equal((want.TicksPerYear, want.HasPersonTime), (got.TicksPerYear, got.HasPersonTime));
        Assert.Equal(want.Outcomes.Select(Parts), got.Outcomes.Select(Parts));
        Assert.Equal(want.Numbers.Select(Parts), got.Numbers.Select(Parts));
        Assert.Equal(Parts(expected.Ledger), Parts(actual.Ledger));
        Assert.Equal(expected.Definition, actual.Definition);
        Assert.Equal(expected.Warnings, actual.Warnings);
        Assert.Equal(expected.Shard, actual.Shard);
    }

    private static object?[] Parts(Variable variable) =>
        [variable.Name, variable.Kind, variable.Labels.ToArray(), variable.Bands?.ToArray(), variable.Codes];

    private static object?[] Parts(OutcomeCounts outcome) =>
        [outcome.Name, outcome.Events, outcome.Expected, outcome.Own?.Ticks, outcome.Own?.PersonYears, outcome.Own?.Numbers.Select(Parts).ToArray()];

    private static object?[] Parts(NumberColumn column) => [column.Name, column.Values];

    private static object?[] Parts(Ledger ledger) =>
        [
            ledger.Read,
            ledger.Used,
            ledger.Rejected,
            ledger.WithoutTime,
            ledger.PersonYears,
            ledger.Ticks,
            ledger.Excluded.ToArray(),
            ledger.Events.ToArray(),
            ledger.Counts.ToArray(),
            ledger.OwnTimes.ToArray(),
        ];
}
