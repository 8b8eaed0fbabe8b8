using System.Globalization;
using System.Text;
using AtRisk.Lexis;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

/// <summary>A small synthetic study whose four tables are held as typed cells, to be saved in one form after another.</summary>
internal static class Extract
{
    public const string Study = """
        [cohort]
        file = "persons"
        id = "id"
        birth = "born"
        entry = "entered"
        exit = "left"
        strata = ["sex", "town"]
        [outcomes.lung]
        column = "cause"
        icd = ["162"]
        [outcomes.visit]
        file = "visits"
        id = "id"
        date = "seen"
        [scales.age]
        origin = "birth"
        breaks = [0, 40, 60, inf]
        [scales.period]
        origin = "calendar"
        breaks = { from = 1920, to = 2020, by = 50 }
        [exposures.dose]
        file = "jobs"
        id = "id"
        start = "from"
        end = "to"
        level = "level"
        lag = 2
        breaks = [0, 1, 2000, inf]
        [reference]
        file = "rates"
        per = 100000
        match = { age = "age", sex = "sex" }
        rates = { lung = "rate" }

        """;

    /// <summary>Each table by its file name, header first.</summary>
    public static Dictionary<string, List<object?[]>> Tables()
    {
        var random = new Random(1);
        List<object?[]> persons =

            [
                ["id", "sex", "born", "entered", "left", "cause", "town", "note"],
            ],
            jobs =

            [
                ["id", "from", "to", "level"],
            ],
            visits =

            [
                ["id", "seen"],
            ];
        for (var id = 99_980; id < 100_020; id++)
        {
            var born = new DateOnly(1915, 1, 1).AddDays(random.Next(10_000));
            var entered = born.AddDays(random.Next(7_000, 12_000));
            persons.Add([
                id,
                id % 3 == 0 ? "F" : "M",
                born,
                entered,
                entered.AddDays(random.Next(1, 14_000)),
                new object?[] { 162.9, 410, null }[random.Next(3)],
                new[] { "Malmö", "Lund", null }[random.Next(3)],
                "none",
            ]);
            jobs.Add([id, entered, entered.AddDays(900), new[] { 0.25, 1.125, 1234.5 }[random.Next(3)]]);
            visits.Add([id, entered.AddDays(random.Next(9_000))]);
        }

        List<object?[]> rates =
        [
            ["age", "sex", "rate"],
            [0, "F", 2.5],
            [50, "F", 1200],
            [0, "M", 3.125],
            [50, "M", 1450.75],
        ];
        return new()
        {
            ["persons"] = persons,
            ["jobs"] = jobs,
            ["visits"] = visits,
            ["rates"] = rates,
        };
    }

    public static string Plain(object? cell) =>
        cell is DateOnly date ? Days.Format(Days.Of(date)) : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";

    /// <summary>A table as text. <paramref name="spell"/> returns null for a cell that is to be written plainly.</summary>
    public static string Text(IEnumerable<object?[]> rows, Func<object?, string?>? spell = null, string delimiter = ",", string lineEnd = "\n") =>
        string.Concat(rows.Select(row => string.Join(delimiter, row.Select(cell => spell?.Invoke(cell) ?? Plain(cell))) + lineEnd));

    /// <summary>Saves the study and its tables, and returns every cell of the stratum table, to the bit.</summary>
    /// <param name="save">The bytes of a table.</param>
    /// <param name="keys">Format keys, added beside each <c>file</c>.</param>
    public static List<string> Tabulate(Func<List<object?[]>, byte[]> save, string keys = "")
    {
        using var scratch = Save(save);
        return Tabulate(scratch.Write("study.toml", Study.Replace("file = ", keys + "\nfile = ")));
    }

    public static Scratch SavePlainly() => Save(rows => Encoding.UTF8.GetBytes(Text(rows)));

    public static List<string> Tabulate(string study)
    {
        var table = Atrisk.Published is null ? Tabulator.Run(StudyPlan.Load(study, []), new() { Threads = 2 }).Data.Table : ByPublishedProgram(study);
        return
        [
            .. Enumerable
                .Range(0, table.Rows)
                .Select(row =>
                    string.Join(
                        '|',
                        table
                            .Variables.Select(variable => variable.Labels[variable.Codes[row]])
                            .Append(Wording.Number(table.PersonYears[row]))
                            .Concat(table.Outcomes.Select(outcome => $"{outcome.Events[row]} of {Wording.Number(outcome.Expected?[row] ?? 0)}"))
                    )
                ),
        ];
    }

    private static Aggregate.StratumTable ByPublishedProgram(string study)
    {
        using var output = new Scratch();
        var run = Atrisk.Run(output.Root, "tabulate", study, "--quiet");
        if (run.ExitCode is 2 or 3)
        {
            throw run.ExitCode == 2 ? new BadStudyException(run.Error) : new BadDataException(run.Error);
        }

        run.Exits(0);
        return Aggregate.StoredTableReader.Read(output.PathOf("out/strata.parquet"), default).Table;
    }

    private static Scratch Save(Func<List<object?[]>, byte[]> save)
    {
        var scratch = new Scratch();
        foreach (var (name, rows) in Tables())
        {
            scratch.Write(name, save(rows));
        }

        return scratch;
    }
}
