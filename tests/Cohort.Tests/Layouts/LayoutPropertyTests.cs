using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

/// <summary>A cohort rewritten into another layout gives the table of the tidy one, to the bit.</summary>
public sealed class LayoutPropertyTests
{
    private const string Tidy = "birth = 'born', entry = 'entry', exit = 'exit'";

    private static readonly Dictionary<string, Func<Register, Layout, Layout>> Rewrites = new()
    {
        ["length of follow-up"] = (data, tidy) => tidy with
        {
            Cohort = "birth = 'born', entry = 'entry', exit = { after = 'days', unit = 'days' }",
            Persons = data.OfPersons("id,region,born,entry,days", p => $"{p.Id},{p.Region},{p.Born:O},{p.Entry:O},{Days(p.Entry, p.Exit)}"),
        },
        ["months, and birth before entry"] = (data, tidy) => tidy with
        {
            Cohort = "birth = { after = 'weeks', unit = 'weeks' }, entry = 'entry', exit = { after = 'months', unit = 'months' }",
            Persons = data.OfPersons("id,region,weeks,entry,months", p =>
                $"{p.Id},{p.Region},{Days(p.Entry, p.Born) / 7.0},{p.Entry:O},{Days(p.Entry, p.Exit) / 30.4375}"
            ),
        },
        ["parts of dates"] = (data, tidy) => tidy with
        {
            Cohort = "birth = { year = 'y', month = 'm', day = 'd' }, entry = 'entry', exit = [{ year = 'yx', month = 'mx', day = 'dx' }]",
            Persons = data.OfPersons("id,region,y,m,d,entry,yx,mx,dx", p => $"{p.Id},{p.Region},{p.Born:yyyy,MM,d},{p.Entry:O},{p.Exit:yyyy,M,dd}"),
        },
        ["closing date by level"] = (data, tidy) => tidy with
        {
            Cohort = "birth = 'born', entry = 'entry', exit = ['left', { by = 'region', dates = { north = 2012-06-30, south = 2010-12-31 } }]",
            Persons = data.OfPersons("id,region,born,entry,left", p =>
                $"{p.Id},{p.Region},{p.Born:O},{p.Entry:O},{(p.Exit == Register.Closing[p.Region] ? (DateOnly?)null : p.Exit):O}"
            ),
        },
        ["days since 1970"] = (data, tidy) => tidy with
        {
            Cohort = Tidy + ", date_format = 'unix'",
            Persons = data.OfPersons("id,region,born,entry,exit", p => $"{p.Id},{p.Region},{Unix(p.Born)},{Unix(p.Entry)},{Unix(p.Exit)}"),
        },
        ["overlapping episodes"] = (data, tidy) => tidy with
        {
            Cohort = Tidy + ", episodes = true, overlap = 'merge'",
            Persons = data.OfPersons("id,region,born,entry,exit", p =>
                $"{Episode(p, 1, 4)}|{Episode(p, 0, 2)}|{Episode(p, 2, 3)}|{Episode(p, 0, 2)}"
            ),
        },
        ["days of supply"] = (data, tidy) => tidy with
        {
            Dose = "start = 'from', end = { after = 'days', unit = 'days' }, level = 'level'",
            Doses = data.OfDoses("id,from,days,level", (p, year, level) => $"{p.Id},{year}-01-01,{(DateTime.IsLeapYear(year) ? 366 : 365)},{level}"),
        },
        ["a row for each year"] = (data, tidy) => tidy with
        {
            Dose = "during = 'year', level = 'level'",
            Doses = data.OfDoses("id,year,level", (p, year, level) => $"{p.Id},{year},{level}"),
        },
        ["a column for each year"] = (data, tidy) => tidy with
        {
            Dose = "stack = { level = 'dose{year}' }, during = 'year', level = 'level'",
            Doses = data.OfPersons("id" + Each(1998, 12, year => $",dose{year}"), p =>
                $"{p.Id}{Each(1998, 12, year => $",{(p.Doses.TryGetValue(year, out var level) ? level : (int?)null)}")}"
            ),
        },
        ["measurements among others"] = (data, tidy) => tidy with
        {
            Dose = "keep = { kind = ['dust'] }, start = 'seen', until_next = true, level = 'value'",
            Doses = data.OfPersons("id,seen,kind,value", p =>
                $"{p.Id},never,pulse,high{Each(0, 13, k => $"|{p.Id},{2010 - k}-01-01,dust,{p.Doses.GetValueOrDefault(2010 - k)}")}"
            ),
        },
        ["a code in any column"] = (data, tidy) => tidy with
        {
            Ill = "date = 'date', column = 'dx_*'",
            Diagnoses = data.OfDiagnoses("id,date,dx_1,dx_2,dx_3", (p, day, code) =>
                $"{p.Id},{day:O},{(day.Day % 2 == 0 ? code : "E11")},{(day.Day % 3 == 0 ? code : "")},{(day.Day % 2 == 1 ? code : "")}"
            ),
        },
        ["pairs of date and code"] = (data, tidy) => tidy with
        {
            Ill = "stack = { date = 'date_{k}', code = 'code_{k}' }, date = 'date', column = 'code'",
            Diagnoses = data.OfPersons("id" + Each(0, 4, k => $",date_{k},code_{k}"), p =>
                $"{p.Id}{Each(0, 4, k => $",{(k < p.Diagnoses.Length ? $"{p.Diagnoses[k].Day:O},{p.Diagnoses[k].Code}" : ",")}")}"
            ),
        },
        ["events so long after entry"] = (data, tidy) => tidy with
        {
            Ill = "date = { after = 'day', unit = 'days' }, column = 'code'",
            Diagnoses = data.OfDiagnoses("id,day,code", (p, day, code) => $"{p.Id},{Days(p.Entry, day)},{code}"),
        },
    };

    public static TheoryData<string, int> Cases => [.. Rewrites.Keys.SelectMany(name => Enumerable.Range(0, 4), (name, seed) => (name, seed))];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Another_layout_gives_the_same_table(string layout, int seed)
    {
        var data = new Register(seed);
        var rule = seed % 2 == 0 ? "" : ", washout_days = 200";
        var expected = TidyOf(data).Run(rule);

        Assert.True(expected.Length > 20);
        Assert.Equal(expected, Rewrites[layout](data, TidyOf(data)).Run(rule));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Every_layout_at_once_gives_the_same_table(int seed)
    {
        var data = new Register(seed);
        string[] layouts = seed == 0
            ? ["overlapping episodes", "a column for each year", "events so long after entry"]
            : ["closing date by level", "measurements among others", "pairs of date and code"];

        Assert.Equal(
            TidyOf(data).Run(", first_ever = true"),
            layouts.Aggregate(TidyOf(data), (so, name) => Rewrites[name](data, so)).Run(", first_ever = true")
        );
    }

    // Ages 44 and 60 are whole days: four years are 1461.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_window_of_age_equals_spells_cut_by_hand(int seed)
    {
        var data = new Register(seed);
        var cut = data.Persons.SelectMany(p => p.Doses, (p, dose) =>
            (
                p.Id,
                From: new[] { new(dose.Key, 1, 1), p.Born.AddDays(11 * 1461) }.Max(),
                To: new[] { new(dose.Key + 1, 1, 1), p.Born.AddDays(15 * 1461) }.Min(),
                Level: dose.Value
            )
        );
        var tidy = TidyOf(data);
        var doses = Register.Lines("id,from,to,level", cut.Where(s => s.From < s.To), s => $"{s.Id},{s.From:O},{s.To:O},{s.Level}");

        Assert.Equal((tidy with { Doses = doses }).Run(""), (tidy with { Dose = tidy.Dose + ", at_ages = [44, 60]" }).Run(""));
    }

    [Fact]
    public void A_category_takes_the_same_keys()
    {
        using var study = new SmallStudy(
            SmallStudy.Years + "categories.job = { file = 'j.csv', id = 'id', stack = { job = 'job{y}' }, during = 'y', column = 'job', at_ages = [0, 51.5] }",
            SmallStudy.Header + "1,1950,2000,2004,A",
            ("j.csv", "id,job2000,job2001,job2002|1,mine,mill,mill")
        );

        Assert.Equal(["none 2.5 0", "mill 0.5 0", "mine 1 0"], study.Rows());
    }

    [Fact]
    public void A_study_without_a_calendar_equals_the_dated_one()
    {
        var data = new Register(5);
        var study = Register.Scales.Replace("scales.period", "# ", StringComparison.Ordinal)
            + "scales.since = { origin = 'entry', breaks = [0, 1, 5, 9] }\noutcomes.ill = { column = 'region', values = ['north'] }\n";
        using var dated = new SmallStudy($"{study}cohort = {{ file = 'persons.csv', {Tidy} }}", TidyOf(data).Persons, ("rates.csv", Register.Rates));
        using var bare = new SmallStudy(
            study + "cohort = { file = 'persons.csv', entry = { age = 'age' }, exit = { after = 'days', unit = 'days' } }",
            data.OfPersons("region,age,days", p => $"{p.Region},{Days(p.Born, p.Entry) / 365.25},{Days(p.Entry, p.Exit)}"),
            ("rates.csv", Register.Rates)
        );

        Assert.Equal(Register.Exactly(dated.Tabulate().Table, "ill"), Register.Exactly(bare.Tabulate().Table, "ill"));
    }

    private static Layout TidyOf(Register data) =>
        new(
            Tidy,
            data.OfPersons("id,region,born,entry,exit", p => $"{Episode(p, 0, 4)}"),
            "start = 'from', end = 'to', level = 'level'",
            data.OfDoses("id,from,to,level", (p, year, level) => $"{p.Id},{year}-01-01,{year + 1}-01-01,{level}"),
            "date = 'date', column = 'code'",
            data.OfDiagnoses("id,date,code", (p, day, code) => $"{p.Id},{day:O},{code}")
        );

    private static string Episode(Register.Person p, int fromQuarter, int toQuarter)
    {
        DateOnly At(int quarter) => p.Entry.AddDays(Days(p.Entry, p.Exit) * quarter / 4);
        return FormattableString.Invariant($"{p.Id},{p.Region},{p.Born:O},{At(fromQuarter):O},{At(toQuarter):O}");
    }

    private static string Each(int first, int count, Func<int, FormattableString> text) =>
        string.Concat(Enumerable.Range(first, count).Select(k => FormattableString.Invariant(text(k))));

    private static int Days(DateOnly from, DateOnly to) => to.DayNumber - from.DayNumber;

    private static int Unix(DateOnly date) => Days(new(1970, 1, 1), date);

    private sealed record Layout(string Cohort, string Persons, string Dose, string Doses, string Ill, string Diagnoses)
    {
        public string[] Run(string rule)
        {
            using var study = new SmallStudy(
                $$"""
                {{Register.Scales}}
                cohort = { file = 'persons.csv', id = 'id', strata = ['region'], {{Cohort}} }
                exposures.dose = { file = 'doses.csv', id = 'id', lag = 1, breaks = [0, 2, 7, inf], mean = true, {{Dose}} }
                outcomes.ill = { file = 'diagnoses.csv', id = 'id', icd = ['I21'], {{Ill}}{{rule}} }
                """,
                Persons,
                ("doses.csv", Doses),
                ("diagnoses.csv", Diagnoses),
                ("rates.csv", Register.Rates)
            );
            return Register.Exactly(study.Tabulate().Table, "ill");
        }
    }
}
