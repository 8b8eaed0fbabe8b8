using AtRisk.Aggregate;
using AtRisk.Cohort;
using AtRisk.StudyFile;

namespace AtRisk.Tests;

/// <summary>A study written into a scratch folder. In its files <c>|</c> ends a line.</summary>
internal sealed class SmallStudy : IDisposable
{
    /// <summary>A cohort in decimal years with the columns id, born, entry, exit and status, and death as its outcome.</summary>
    public const string Years = """
        cohort = { file = "persons.csv", id = "id", birth = "born", entry = "entry", exit = "exit", date_format = "years" }
        outcomes.death = { column = "status", values = ["D"] }

        """;

    public const string Dates = """
        cohort = { file = "persons.csv", id = "id", birth = "born", entry = "entry", exit = "exit" }
        outcomes.death = { column = "status", values = ["D"] }

        """;

    public const string Header = "id,born,entry,exit,status|";

    public SmallStudy(string toml, string persons, params (string Name, string Text)[] others)
    {
        Folder.Write("study.toml", toml);
        foreach (var (name, text) in others.Prepend(("persons.csv", persons)))
        {
            Folder.Write(name, text.Replace('|', '\n') + "\n");
        }
    }

    public Scratch Folder { get; } = new();

    public StudyPlan Plan(params string[] settings) => StudyPlan.Load(Folder.PathOf("study.toml"), settings);

    public MadeTable Run(params string[] settings) => Tabulator.Run(Plan(settings), new());

    public Tabulation Tabulate(params string[] settings) => Run(settings).Data;

    /// <summary>Each row as its labels, person-years to six decimals, and events: <c>[40,50) 2.5 1</c>.</summary>
    public string[] Rows(params string[] settings) => Describe(Tabulate(settings).Table);

    public string Refusal(params string[] settings) =>
        Assert.Throws<BadDataException>(() => Run(settings)).Message.Replace(Folder.Root + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);

    public static string[] Describe(StratumTable table) =>
        [
            .. Enumerable
                .Range(0, table.Rows)
                .Select(row =>
                    string.Join(
                        ' ',
                        [
                            .. table.Variables.Select(variable => variable.Labels[variable.Codes[row]]),
                            Wording.Number(Math.Round(table.PersonYears[row], 6)),
                            .. table.Outcomes.Select(outcome => Wording.Number(outcome.Events[row])),
                        ]
                    )
                ),
        ];

    public void Dispose() => Folder.Dispose();
}
