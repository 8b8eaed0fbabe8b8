using System.Globalization;
using System.Text;
using AtRisk.Ingest.Tests;
using AtRisk.Lexis;

namespace AtRisk.Benchmarks;

/// <summary>The synthetic cohorts of the speed workloads. Dates are days since 1970.</summary>
internal static class Workloads
{
    private static readonly int End = Days.Of(2020, 12, 31);

    /// <summary>Born over 60 years from 1920, entering at 18 to 40, with Weibull survival until the end of 2020.</summary>
    public static (bool Male, int Birth, int Entry, int Exit, bool Dead) Person(Random random)
    {
        var birth = Days.Of(1920, 1, 1) + random.Next(1, 60 * 365);
        var entry = Math.Min(birth + (int)(365.25 * (18 + (22 * random.NextDouble()))), End - 30);
        var death = entry + 1 + (int)(365.25 * 42 * Math.Pow(-Math.Log(1 - random.NextDouble()), 1 / 2.5));
        return (random.Next(2) == 0, birth, entry, Math.Min(death, End), death <= End);
    }

    /// <summary>Writes persons in order of id and, given a path for them, five spells for each.</summary>
    /// <param name="persons">How many.</param>
    /// <param name="personsPath">Where they go.</param>
    /// <param name="jobsPath">Where their spells go.</param>
    /// <param name="scatter">Writes the spells in five rounds, each in a scrambled order of persons.</param>
    public static void Write(int persons, string personsPath, string? jobsPath, bool scatter)
    {
        var (random, entries) = (new Random(1), new int[persons]);
        using (var file = Create(personsPath, "id,sex,birth,entry,exit,dead"))
        {
            for (var id = 0; id < persons; id++)
            {
                var (male, birth, entry, exit, dead) = Person(random);
                entries[id] = entry;
                file.WriteLine(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{id + 1},{(male ? 'M' : 'F')},{Days.ToDate(birth):O},{Days.ToDate(entry):O},{Days.ToDate(exit):O},{(dead ? 1 : 0)}"
                    )
                );
            }
        }

        using var jobs = jobsPath is null ? null : Create(jobsPath, "id,from,to,level");
        for (var spell = 0L; jobs is not null && spell < 5L * persons; spell++)
        {
            // Stepping by a prime larger than the cohort visits everyone once a round.
            var id = (int)(scatter ? spell * 1_000_000_007 % persons : spell / 5);
            var level = Math.Round(
                Math.Exp(-1 + (Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble()))),
                2
            );
            jobs.WriteLine(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{id + 1},{Days.ToDate(entries[id]):O},{Days.ToDate(entries[id] += random.Next(1, 2501)):O},{level}"
                )
            );
        }
    }

    /// <summary>The same rows as DuckDB writes them by default.</summary>
    public static void ToParquet(string csv, string parquet) => Duck.Write(parquet, $"FROM read_csv('{csv}', types = {{'sex': 'VARCHAR'}})");

    public static StreamWriter Create(string path, string header)
    {
        var file = new StreamWriter(path, append: false, new UTF8Encoding(false), 1 << 20) { NewLine = "\n" };
        file.WriteLine(header);
        return file;
    }
}
