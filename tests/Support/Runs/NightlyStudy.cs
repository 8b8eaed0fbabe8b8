using System.Globalization;
using System.Text;
using AtRisk.Pipeline;
using AtRisk.StudyFile;

namespace AtRisk.Tests;

/// <summary>A small synthetic study in a folder of its own, and ways to run it.</summary>
internal sealed class NightlyStudy : IDisposable
{
    public const string CohortHeader = "id,born,entered,left,sex,status\n";
    public const string BadRecord = "9999,1930-01-01,1970-01-01,1960-01-01,F,A\n";

    private const string Text = """
        title = "Synthetic workers"
        [cohort]
        file = "cohort.csv"
        id = "id"
        birth = "born"
        entry = "entered"
        exit = "left"
        strata = ["sex"]
        max_rejects = 1
        [outcomes.death]
        column = "status"
        values = ["D"]
        [scales.age]
        origin = "birth"
        breaks = [30, 45, 60, 70]
        [exposures.dose]
        file = "jobs.csv"
        id = "id"
        start = "from"
        end = "to"
        level = "level"
        lag = 2
        breaks = [0, 5, 20, inf]
        mean = true
        [reference]
        file = "rates.csv"
        per = 1000
        match = { age = "age" }
        rates = { death = "rate" }
        [analyses.smr]
        method = "smr"
        by = ["dose"]
        """;

    public NightlyStudy(int persons = 200)
    {
        Scratch.Write("study.toml", Text);
        Scratch.Write("rates.csv", "age,rate\n0,2\n40,7\n65,30\n");
        Scratch.Write("cohort.csv", CohortHeader + Persons(1, persons));
        Scratch.Write("jobs.csv", Jobs(1, persons));
    }

    public Scratch Scratch { get; } = new();

    public string Root => Scratch.Root;

    public List<RunEvent> Events { get; } = [];

    /// <summary>Each person's record depends on the id alone, so that a cohort can be cut into files or sites.</summary>
    public static string Persons(int first, int last) => Lines(first, last, (id, random) =>
        {
            var born = new DateOnly(1920, 1, 1).AddDays(random.Next(7000));
            var entered = new DateOnly(1960, 1, 1).AddDays(random.Next(3000));
            var sex =
                id == 7 ? "=X"
                : id % 2 == 0 ? "F"
                : "M";
            return $"{id},{born:O},{entered:O},{entered.AddDays(1 + random.Next(12000)):O},{sex},{(random.Next(3) == 0 ? "D" : "A")}";
        });

    public static string Jobs(int first, int last) =>
        "id,from,to,level\n"
        + Lines(first, last, (id, random) => $"{id},{1955 + random.Next(10)}-03-01,{1966 + random.Next(10)}-09-01,{random.Next(4)}");

    public string PathOf(string name) => Scratch.PathOf(name);

    public StudyPlan Plan(params string[] settings) => StudyPlan.Load(PathOf("study.toml"), settings);

    public RunOptions Into(string folder) => new() { Folder = PathOf(folder), Log = Events.Add };

    public RunOutcome Run(string folder = "out", params string[] settings) => Runner.Run(Plan(settings), Into(folder));

    public void Edit(string name, string from, string to)
    {
        var text = File.ReadAllText(PathOf(name));
        Assert.Contains(from, text, StringComparison.Ordinal);
        Scratch.Write(name, text.Replace(from, to, StringComparison.Ordinal));
    }

    public void Append(string name, string text) => File.AppendAllText(PathOf(name), text);

    public List<Dictionary<string, string>> Csv(string name) => Atrisk.ReadCsv(PathOf(name));

    /// <summary>Every name in a folder, hidden ones too.</summary>
    public string[] Names(string folder = "out") =>
        [
            .. Directory
                .EnumerateFileSystemEntries(PathOf(folder), "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(PathOf(folder), path))
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>What a reader gets from each visible name that can be opened. Of <c>run.json</c>, which holds times, only the outputs that it lists.</summary>
    public SortedDictionary<string, string> Contents(string folder = "out")
    {
        var contents = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var name in Names(folder).Where(name => name[0] != '.' && Aggregate.WrittenParquet.Exists(PathOf($"{folder}/{name}"))))
        {
            contents[name] =
                name == "run.json"
                    ? string.Join('\n', RunRecord.TryRead(PathOf(folder))!.Outputs)
                    : Ingest.InputFile.Of(PathOf($"{folder}/{name}")).Fingerprint;
        }

        return contents;
    }

    public void Dispose() => Scratch.Dispose();

    private static string Lines(int first, int last, Func<int, Random, FormattableString> line)
    {
        var text = new StringBuilder();
        for (var id = first; id <= last; id++)
        {
            text.Append(line(id, new Random(id * id * 7919)).ToString(CultureInfo.InvariantCulture)).Append('\n');
        }

        return text.ToString();
    }
}
