using AtRisk.Aggregate;

namespace AtRisk.Cohort.Tests;

/// <summary>A seeded synthetic cohort with yearly doses and dated diagnoses, to be written out in one layout or another.</summary>
internal sealed class Register
{
    public const string Scales = """
        time.anniversaries = "365.25"
        scales.age = { origin = "birth", breaks = [20, 41, 55, 70], mean = true }
        scales.period = { origin = "calendar", breaks = [1990, 2003, 2008, 2015] }
        reference = { file = "rates.csv", match = { age = "age" }, rates = { ill = "rate" } }

        """;

    public const string Rates = "age,rate|0,0.001|45,0.007|63,0.03";

    public static readonly Dictionary<string, DateOnly> Closing = new() { ["north"] = new(2012, 6, 30), ["south"] = new(2010, 12, 31) };

    public Register(int seed)
    {
        var random = new Random(seed);
        Persons = [.. Enumerable.Range(1, 60).Select(Draw)];

        Person Draw(int id)
        {
            var entry = new DateOnly(2000, 1, 1).AddDays(random.Next(2000));
            var left = entry.AddDays(1 + random.Next(5000));
            var region = random.Next(2) == 0 ? "north" : "south";
            var exit = left < Closing[region] ? left : Closing[region];
            var doses = Enumerable.Range(1998, 12).Where(_ => random.Next(3) == 0).ToDictionary(year => year, _ => random.Next(1, 5));
            var days = Enumerable
                .Range(0, random.Next(5))
                .Select(_ => random.Next(8) switch { 0 => entry, 1 => exit, 2 => entry.AddDays(200), _ => entry.AddDays(random.Next(-400, 1500)) });
            var diagnoses = days.Order().Select(day => (day, random.Next(3) == 0 ? "J45" : "I21"));
            return new(id, new DateOnly(1935, 1, 1).AddDays(random.Next(12000)), entry, exit, region, doses, [.. diagnoses]);
        }
    }

    public Person[] Persons { get; }

    public static string Lines<T>(string header, IEnumerable<T> items, Func<T, FormattableString> line) =>
        string.Join('|', items.Select(item => FormattableString.Invariant(line(item))).Prepend(header));

    public string OfPersons(string header, Func<Person, FormattableString> line) => Lines(header, Persons, line);

    public string OfDoses(string header, Func<Person, int, int, FormattableString> line) =>
        Lines(header, Persons.SelectMany(person => person.Doses, (person, dose) => line(person, dose.Key, dose.Value)), text => text);

    public string OfDiagnoses(string header, Func<Person, DateOnly, string, FormattableString> line) =>
        Lines(header, Persons.SelectMany(person => person.Diagnoses, (person, each) => line(person, each.Day, each.Code)), text => text);

    /// <summary>Each row that has time or events, with every figure to the bit.</summary>
    public static string[] Exactly(StratumTable table, string outcome)
    {
        var view = table.For(table.FindOutcome(outcome)!);
        var counts = view.FindOutcome(outcome)!;
        return
        [
            .. Enumerable
                .Range(0, view.Rows)
                .Where(row => view.Ticks![row] + counts.Events[row] > 0)
                .Select(row =>
                    string.Join(
                        ' ',
                        [
                            .. view.Variables.Select(variable => variable.Labels[variable.Codes[row]]),
                            FormattableString.Invariant($"{view.Ticks![row]} {counts.Events[row]} {counts.Expected?[row]:R}"),
                            .. view.Numbers.Select(column => FormattableString.Invariant($"{column.Values[row]:R}")),
                        ]
                    )
                ),
        ];
    }

    public sealed record Person(
        int Id,
        DateOnly Born,
        DateOnly Entry,
        DateOnly Exit,
        string Region,
        Dictionary<int, int> Doses,
        (DateOnly Day, string Code)[] Diagnoses
    );
}
