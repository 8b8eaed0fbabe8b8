using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Tests;

/// <summary>A made-up table with one of everything that can be stored.</summary>
internal static class SmallTable
{
    public const long TicksPerYear = 525_960;

    public static Tabulation Stored(string extract = "a") =>
        Make() with
        {
            Provenance = new(new() { ["cohort"] = "made up" }, [new("cohort.csv", 10, extract)]),
        };

    public static Tabulation Make()
    {
        Band[] bands = [new(double.NegativeInfinity, 0), new(0, 2.5), new(2.5, double.PositiveInfinity)];
        long[] ticks = [TicksPerYear, 9_007_199_254_740_993, 0, 262_980];
        var table = new StratumTable
        {
            Variables =
            [
                new("site.name", VariableKind.Stratum, ["-1", "=1+1", "unused", "Åre, \"north\""], null, [0, 0, 1, 3]),
                new("dose", VariableKind.Exposure, Band.Labels(bands), bands, [0, 2, 1, 1]),
            ],
            Ticks = ticks,
            TicksPerYear = TicksPerYear,
            PersonYears = [.. ticks.Select(count => (double)count / TicksPerYear)],
            Outcomes = [new("lung", [0, 12, 1, 5], [0.1, 1.0 / 3, 0, 1e-300]), new("other", [3, 0, 0, 7], null)],
            Numbers = [new("dose_mean", [double.NegativeInfinity, 4, double.NaN, 1.25])],
        };
        var total = ticks.Sum();
        return new()
        {
            Table = table,
            Definition = [("exposures.dose.lag", "2"), ("time.anniversaries", "calendar")],
            Warnings = ["A made-up warning."],
            Ledger = new()
            {
                Read = 30,
                Used = 25,
                Rejected = 2,
                Excluded = [("not kept", 3)],
                WithoutTime = 1,
                Ticks = new(total + 7, total, 7),
                PersonYears = new((double)(total + 7) / TicksPerYear, (double)total / TicksPerYear, 7.0 / TicksPerYear),
                Events = [("lung", new(19, 18, 1)), ("other", new(10, 10, 0))],
                Counts = [("spells", 40)],
            },
        };
    }

    public static Tabulation WithOwnTime()
    {
        var data = Make();
        long[] ticks = [262_980, 9_007_199_254_740_991, 0, 0];
        var own = new OwnTime(ticks, [.. ticks.Select(count => (double)count / TicksPerYear)], [new("dose_mean", [7, 3.5, double.NaN, double.NaN])]);
        var table = data.Table with { Outcomes = [data.Table.Outcomes[0] with { Own = own }, data.Table.Outcomes[1]] };
        return data with { Table = table, Ledger = data.Ledger.WithOwnTimes(table) };
    }

    public static string Save(this Tabulation table, Scratch scratch, string folder = "")
    {
        foreach (var (stem, part) in StoredTableWriter.Parts(table))
        {
            using var stream = new MemoryStream();
            StoredTableWriter.Write(stream, part, default);
            scratch.Write(Path.Combine(folder, stem + ".parquet"), stream.ToArray());
        }

        return scratch.PathOf(Path.Combine(folder, "strata.parquet"));
    }
}
