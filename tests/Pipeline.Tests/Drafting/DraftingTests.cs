using AtRisk.Aggregate;
using AtRisk.Cohort;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

public sealed class DraftingTests : IDisposable
{
    // 366 + 365 days, then 365; the second person dies.
    private const double PersonYears = 1096 / 365.25;
    private const string Persons = "id,sex,born,entered,left,dead\n1,M,1950-03-20,2000-01-01,2002-01-01,0\n2,F,1940-03-20,2001-01-01,2002-01-01,1\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Persons)]
    [InlineData(
        "PersonID;Gender;DateOfBirth;StartDate;EndDate;Vital status\n1;1;20.03.1950;01.01.2000;01.01.2002;Alive\n2;2;20.03.1940;01.01.2001;01.01.2002;Dead\n"
    )]
    [InlineData("exit_date,entry_date,birthdate,status\n2002-01-01,2000-01-01,1950-03-20,0\n2002-01-01,2001-01-01,1940-03-20,1\n")]
    [InlineData("dob,hire_dt,last_seen,death_date\n19500320,20000101,20020101,\n19400320,20010101,20050101,20020101\n")]
    [InlineData("dob,doe,dox,icd10\n1950-03-20,2000-01-01,2002-01-01,\n1940-03-20,2001-01-01,2002-01-01,C34.1\n")]
    [InlineData("dob,doe,dox,pyrs,dead\n1950-03-20,2000-01-01,2002-01-01,2,0\n1940-03-20,2001-01-01,2002-01-01,1,1\n")]
    [InlineData("birth_year,birth_month,entered,left,dead\n1950,3,2000-01-01,2002-01-01,0\n1940,3,2001-01-01,2002-01-01,1\n")]
    [InlineData("age,futime,death\n60,731,0\n110,365,1\n")]
    [InlineData("austritt,geburt,eintritt,status\n2002-01-01,1950-03-20,2000-01-01,0\n2002-01-01,1940-03-20,2001-01-01,1\n")]
    public void A_draft_from_ordinary_persons_runs_as_it_is(string file)
    {
        var ledger = Run(scratch.Write("persons.csv", file)).Ledger;
        Assert.Equal(PersonYears, ledger.PersonYears.Tabulated, 9);
        Assert.Equal(1, Assert.Single(ledger.Events).Count.Tabulated);
    }

    [Fact]
    public void Ages_of_follow_up_beat_a_date_of_hire() =>
        Assert.Equal(
            12.5,
            Run(
                scratch.Write("persons.csv", "dob,hired,agein,ageout,dead\n1900.5,1920.1,30,40,1\n1901.25,1921.7,30,32.5,0\n")
            ).Ledger.PersonYears.Tabulated,
            9
        );

    [Fact]
    public void Files_find_their_parts_in_any_order()
    {
        var table = Run(
            scratch.Write("rates.csv", "age,year,gender,rate_per_1000\n40+,2000-04,Male,10\n40+,2000-04,Female,20\n"),
            scratch.Write("visits.csv", "id,admitted\n1,2000-06-01\n1,2001-06-01\n"),
            scratch.Write("jobs.csv", "id,from,to,ppm\n1,1990-01-01,1995-01-01,2\n1,1995-01-01,,3\n"),
            scratch.Write("persons.csv", Persons)
        ).Table;
        Assert.Equal(["sex", "age", "period", "exposure"], table.Variables.Select(variable => variable.Name));
        Assert.Equal(2, table.FindOutcome("visits")!.Events.Sum());
        Assert.Equal(((731 * 0.01) + (365 * 0.02)) / 365.25, table.FindOutcome("death")!.Expected!.Sum(), 9);
    }

    // The first person's dose reaches 2 with the year 2000; the 90 days of supply overlap by 29.
    [Theory]
    [InlineData("id,dose2000,dose2001\n1,2,0\n2,,0\n", "stack = ", "[2,Inf)", 365)]
    [InlineData("id,year,dose\n1,2000,2\n1,2001,0\n", "during = ", "[2,Inf)", 365)]
    [InlineData("id,filled,days_supply\n1,2000-01-01,60\n1,2000-02-01,30\n", "after = ", "on", 61)]
    [InlineData("id,visit,bmi\n1,2001-01-01,30\n1,2001-02-01,30\n", "until_next = ", "[30,Inf)", 365)]
    public void A_history_is_drafted_in_its_own_layout(string history, string key, string band, int days)
    {
        var table = Run(scratch.Write("persons.csv", Persons), scratch.Write("history.csv", history)).Table;
        var exposure = table.Variables[^1];

        Assert.Contains(key, File.ReadAllText(scratch.PathOf("study.toml")));
        Assert.Equal(days / 365.25, table.PersonYears.Where((_, row) => exposure.Labels[exposure.Codes[row]] == band).Sum(), 9);
    }

    // Only the first person is measured, a year before the end of follow-up.
    [Fact]
    public void Time_before_a_first_measurement_is_not_drafted_as_a_value_of_zero()
    {
        var visits = scratch.Write("visits.csv", "id,visit,sbp\n1,2001-01-01,140\n1,2001-02-01,150\n");
        var data = Run(scratch.Write("persons.csv", Persons), visits);

        Assert.Equal(365 / 365.25, data.Table.PersonYears.Sum(), 9);
        Assert.DoesNotContain(data.Warnings, warning => warning.Contains("before_first", StringComparison.Ordinal));
    }

    [Fact]
    public void Diagnoses_of_all_kinds_are_no_outcome_until_the_user_names_the_codes()
    {
        var events = scratch.Write("stays.csv", "id,date,main\n1,2000-06-01,I21.4\n1,2001-06-01,K92\n");
        var draft = StudyDraft.Of([scratch.Write("persons.csv", Persons), events], null);

        Assert.Contains("list the codes that count", Assert.Single(draft.Gaps));
        Assert.Null(draft.Check(scratch.Root, new()).Totals);
    }

    [Fact]
    public void A_list_of_cases_is_counted_into_a_population()
    {
        var table = Run(
            scratch.Write("population.csv", "year,age,population\n2000,0-39,900\n2000,40+,500\n2001,0-39,910\n2001,40+,510\n"),
            scratch.Write("cases.csv", "case_id,diagnosed,age\n1,2000-05-01,39\n2,2001-05-01,40\n3,2001-06-01,77\n")
        ).Table;

        Assert.Equal([1, 0, 0, 2], table.Outcomes[0].Events);
    }

    [Fact]
    public void A_population_repeated_for_each_site_counts_once() =>
        Assert.Equal(
            1400,
            Run(scratch.Write("t.csv", "age,site,cases,population\n0-39,lung,1,900\n0-39,colon,2,900\n40+,lung,3,500\n40+,colon,4,500\n"))
                .Ledger.PersonYears.Tabulated
        );

    // The same death rates in three units. Both persons are under 70, where the rate is 0.01.
    [Theory]
    [InlineData("0.001", "0.01", "0.07")]
    [InlineData("1", "10", "70")]
    [InlineData("100", "1000", "7000")]
    public void The_unit_of_rates_follows_from_what_death_rates_can_be(string young, string middle, string old)
    {
        var rows = Enumerable.Range(0, 20).Select(k => $"{k / 2 * 10},{2000 + (k % 2)},{(k < 8 ? young : k < 14 ? middle : old)}\n");
        var rates = scratch.Write("rates.csv", "A,P,rate\n" + string.Concat(rows));

        Assert.Equal(PersonYears * 0.01, Run(scratch.Write("persons.csv", Persons), rates).Table.Outcomes[0].Expected!.Sum(), 9);
    }

    [Fact]
    public void Files_with_the_same_columns_are_parts_of_one_cohort() =>
        Assert.Equal(
            4,
            Run(scratch.Write("a.csv", Persons), scratch.Write("b.csv", Persons.Replace("\n1,", "\n3,").Replace("\n2,", "\n4,"))).Ledger.Used
        );

    [Fact]
    public void Rates_of_another_cause_are_not_taken_for_all_deaths()
    {
        var draft = StudyDraft.Of([scratch.Write("persons.csv", Persons), scratch.Write("rates.csv", "age,lung_rate\n40,10.5\n50,20.5\n")], null);
        Assert.Contains("# [reference]", draft.Text);
        Assert.Contains("which outcome", Assert.Single(draft.Gaps));
    }

    [Theory]
    [InlineData("age,\"smokes \"\"now\"\"\",deaths,pyrs\n40-49,0,2,100.5\n40-49,1,3,50\n", true, false)]
    [InlineData("plant,observed,expected\nA,2,1.5\nB,3,2.5\n", false, true)]
    public void Grouped_data_give_a_table_section(string file, bool hasTime, bool hasExpected)
    {
        var table = Run(scratch.Write("table.csv", file)).Table;
        Assert.Equal([2, 3], table.Outcomes[0].Events);
        Assert.Equal((hasTime, hasExpected), (table.HasPersonTime, table.Outcomes[0].Expected is not null));
    }

    [Theory]
    [InlineData("dob,entry,exit\n01/02/1950,03/04/2000,05/06/2001\n", "date_format")]
    [InlineData("dob,entry,exit\n18000,36526,37257\n14000,36892,38000\n", "day numbers")]
    [InlineData("dob,entry,exit\n1950-03-20,2000-01-01,9999-12-31\n", "end: some have no exit")]
    [InlineData("age,futime,death\n60,240,0\n70,12,1\n", "months or")]
    public void What_only_the_user_can_know_is_asked_and_not_guessed(string file, string gap) =>
        Assert.Contains(StudyDraft.Of([scratch.Write("persons.csv", file)], null).Gaps, asked => asked.Contains(gap, StringComparison.Ordinal));

    [Fact]
    public void A_file_that_is_no_cohort_is_refused() =>
        Assert.Throws<BadDataException>(() => StudyDraft.Of([scratch.Write("fruit.csv", "name,colour\nfig,green\n")], null));

    [Fact]
    public void A_draft_in_a_folder_finds_its_data_and_is_never_overwritten()
    {
        scratch.Write("persons.csv", Persons);
        Atrisk.Run(scratch.Root, "init", "persons.csv", "--out", "study").Exits(0);
        Assert.Equal(2, Tabulate(scratch.PathOf("study/study.toml")).Ledger.Used);
        Assert.Contains("never overwrites", Atrisk.Run(scratch.Root, "init", "persons.csv", "--out", "study").Exits(2).Error);
    }

    [Fact]
    public void The_sample_is_written_as_it_is_in_the_repository_or_not_at_all()
    {
        StarterFiles.WriteSample(scratch.PathOf("demo"));
        Assert.All(Directory.GetFiles(Checkout.PathOf("data/sample")), path =>
            Assert.Equal(File.ReadAllBytes(path), File.ReadAllBytes(scratch.PathOf("demo/" + Path.GetFileName(path))))
        );

        scratch.Write("mine/workers.csv", "mine");
        Assert.Throws<BadStudyException>(() => StarterFiles.WriteSample(scratch.PathOf("mine")));
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.PathOf("mine")))));
    }

    private static Tabulation Tabulate(string study) => Tabulator.Run(StudyPlan.Load(study, []), new() { Threads = 1 }).Data;

    private Tabulation Run(params string[] paths)
    {
        var draft = StudyDraft.Of(paths, null);
        Assert.Empty(draft.Gaps);
        Assert.Contains("# guess", draft.Text);
        return Tabulate(scratch.Write("study.toml", draft.Text));
    }
}
