using System.Globalization;
using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

public sealed class OwnTimeTests
{
    private const string Study = Register.Scales + """
        cohort = { file = 'persons.csv', id = 'id', birth = 'born', entry = 'entry', exit = 'exit', strata = ['region'], episodes = true }
        exposures.dose = { file = 'doses.csv', id = 'id', during = 'year', level = 'level', breaks = [0, 2, 7, inf], mean = true }

        """;

    private const string Header = "id,region,born,entry,exit,ill";

    public static TheoryData<int, int> Cases =>
        [.. Enumerable.Range(0, 5).SelectMany(_ => (int[])[0, 30, 200, 100_000], (seed, days) => (seed, days))];

    // The separate run has one episode for each stretch at risk, with the event at its exit. 100,000 days stand for first_ever.
    [Theory]
    [MemberData(nameof(Cases))]
    public void An_outcomes_own_time_equals_a_separate_run_for_it(int seed, int days)
    {
        var data = new Register(seed);
        var rule = days == 100_000 ? "first_ever = true" : $"washout_days = {days}";
        var stretches = data.Persons.SelectMany(person => AtRisk(person, days), (person, stretch) => (Person: person, Stretch: stretch)).ToList();
        string Doses(Func<Register.Person, bool> wanted) =>
            Register.Lines("id,year,level", data.Persons.Where(wanted).SelectMany(p => p.Doses, (p, dose) => (p.Id, dose)), each =>
                $"{each.Id},{each.dose.Key},{each.dose.Value}"
            );
        using var together = new SmallStudy(
            $$"""
            {{Study}}
            outcomes.ill = { file = 'diagnoses.csv', id = 'id', date = 'date', column = 'code', icd = ['I21'], {{rule}} }
            outcomes.asthma = { file = 'diagnoses.csv', id = 'id', date = 'date', column = 'code', icd = ['J45'], first_ever = true }
            outcomes.any = { file = 'diagnoses.csv', id = 'id', date = 'date' }
            """,
            data.OfPersons(Header, p => $"{p.Id},{p.Region},{p.Born:O},{p.Entry:O},{p.Exit:O},"),
            ("doses.csv", Doses(_ => true)),
            ("diagnoses.csv", data.OfDiagnoses("id,date,code", (p, day, code) => $"{p.Id},{day:O},{code}")),
            ("rates.csv", Register.Rates)
        );
        using var alone = new SmallStudy(
            Study + "outcomes.ill = { column = 'ill', values = ['True'] }",
            Register.Lines(Header, stretches, s =>
                $"{s.Person.Id},{s.Person.Region},{s.Person.Born:O},{s.Stretch.From:O},{s.Stretch.To:O},{s.Stretch.Ill}"
            ),
            ("doses.csv", Doses(person => stretches.Exists(s => s.Person == person))),
            ("rates.csv", Register.Rates)
        );
        var (whole, separate) = (together.Tabulate(), alone.Tabulate());

        // The mean dose is of a difference of sums here, and so rounds otherwise.
        var (want, got) = (Register.Exactly(separate.Table, "ill"), Register.Exactly(whole.Table, "ill"));
        static double MeanDose(string row) => double.Parse(row[row.LastIndexOf(' ')..], CultureInfo.InvariantCulture);
        Assert.Equal(want.Select(row => row[..row.LastIndexOf(' ')]), got.Select(row => row[..row.LastIndexOf(' ')]));
        Assert.All(want.Zip(got), pair => Assert.Equal(MeanDose(pair.First), MeanDose(pair.Second), 1e-10));
        var own = whole.Ledger.OwnTimes.Single(time => time.Outcome == "ill");
        Assert.Equal(separate.Ledger.PersonYears.Tabulated, own.AtRisk, 9);
        Assert.Equal(whole.Ledger.PersonYears.Tabulated, own.AtRisk + own.NotAtRisk, 9);
        Assert.Equal(data.Persons.Sum(p => (p.Exit.DayNumber - p.Entry.DayNumber) * 1440L), whole.Ledger.Ticks!.Value.Total);
        Assert.Equal(
            data.Persons.Sum(p => p.Diagnoses.Count(each => each.Day > p.Entry && each.Day <= p.Exit)),
            whole.Ledger.Events.Single(events => events.Outcome == "any").Count.Total
        );
    }

    private static IEnumerable<(DateOnly From, DateOnly To, bool Ill)> AtRisk(Register.Person person, int days)
    {
        var free = DateOnly.MinValue;
        DateOnly From() => free > person.Entry ? free : person.Entry;
        foreach (var (day, _) in person.Diagnoses.Where(each => each.Code == "I21" && each.Day <= person.Exit && each.Day > free))
        {
            if (day > person.Entry)
            {
                yield return (From(), day, true);
            }

            free = day.AddDays(days);
        }

        if (From() < person.Exit)
        {
            yield return (From(), person.Exit, false);
        }
    }
}
