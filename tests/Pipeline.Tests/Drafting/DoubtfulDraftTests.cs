using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>A draft that runs is right: where the synthetic files below could mean two things, it asks, and does not run.</summary>
public sealed class DoubtfulDraftTests : IDisposable
{
    private const string Persons = "id,sex,born,entered,left,dead\n1,M,1950-03-20,2000-01-01,2001-01-01,0\n2,F,1940-03-20,2000-01-01,2001-01-01,1\n";
    private const string Hmd = "\n\nYear Age Female Male\n2000 40-49 100 200\n2000 50-59 700 800\n2000 60-69 1500 1900\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("id,days,status,day\n1,4000,1,0\n1,4000,1,182\n2,5169,0,0\n", "id repeats")]
    [InlineData("ptno,days,status,bili\n7,4000,1,2\n7,4000,1,3\n8,5169,0,2\n9,100,1,4\n", "ptno repeats")]
    [InlineData("id,dob,entry,exit,dead\n1,1950-03-20,2000-01-01,2001-01-01,1\n1,1950-03-20,2001-01-01,2002-01-01,1\n", "id repeats")]
    [InlineData("days,status\n400,1\n500,2\n", "which codes are events")]
    [InlineData("days,vital_status\n400,1\n500,0\n", "which codes are events")]
    [InlineData("days,status\n400,D\n500,DOC\n600,A\n", "which codes are events")]
    [InlineData("dob,entry,exit,us\n1950-03-20,2000-01-01,2001-01-01,1\n1951-03-20,2000-01-01,2001-01-01,0\n", "only column of 0 and 1")]
    [InlineData("entry,days,death\n100,400,1\n0,500,0\n", "late entry")]
    [InlineData("age,futime,death\n60,24,1\n60,9999,0\n", "not known")]
    [InlineData("years_smoked,death\n20,1\n30,0\n", "other than follow-up")]
    [InlineData("dob,hired,left,traced,dead\n1920.2,1950.5,1960.5,1990.5,1\n1921.2,1950.5,1961.5,1991.5,0\n", "traced")]
    [InlineData("age,male_deaths,male_pop,female_deaths,female_pop\n0-39,1,900,2,950\n40+,3,500,4,600\n", "their own events")]
    [InlineData("age,deaths,pop_thousands\n0-39,1,9.5\n40+,3,5.5\n", "single person-years")]
    public void A_file_that_could_mean_two_things_is_asked_about(string file, string gap) => Asks(gap, file);

    [Theory]
    [InlineData("age,cause,rate_per_1000\n40,lung,1\n40,heart,2\n50,lung,3\n50,heart,4\n", "all the outcome's causes")]
    [InlineData("age,year,rate_per_1000\n40,1990,1\n50,1990,2\n", "past the file's bands")]
    [InlineData("Atlantis, Deaths (period 5x1), \tLast modified: 01 Jan 2020" + Hmd, "counts, not rates")]
    [InlineData("Atlantis, Life tables (period 5x1), Males\n\nYear Age mx\n2000 40-49 0.003\n2000 50-69 0.01\n", "only for Males")]
    [InlineData(
        "Notes\tYear\tYear Code\tDeaths\tPopulation\n\t2000\t2000\t20\t900\n\t2001\t2001\t21\t910\n"
            + "\"---\"\n\"Query Parameters:\"\n\"Injury Intent: Suicide\"\n",
        "only for Injury Intent: Suicide"
    )]
    public void Rates_that_may_not_be_the_cohorts_are_asked_about(string rates, string gap) => Asks(gap, Persons, rates);

    [Fact]
    public void Rates_by_age_ask_for_an_age_and_not_for_that_of_infants()
    {
        var draft = Asks("rates vary by age", "id,age,days,dead\n1,23004,1600,1\n2,12082,504,0\n", "age,rate_per_1000\n0,4\n40,2\n");
        Assert.DoesNotContain("keep", draft.Text);
    }

    [Theory]
    [InlineData("age,lung_deaths,population\n40,1,1000\n50,2,900\n")]
    [InlineData("age,cases,population\n40,1,1000\n50,2,900\n")]
    [InlineData("age,lung_death_rate\n40,1.5\n50,2.5\n")]
    public void Figures_of_something_else_are_not_taken_for_all_deaths(string rates) => Assert.Contains("# [reference]", Draft(Persons, rates).Text);

    [Theory]
    [InlineData("seqno,stage,rel,edrel,age\n1,2,0,5698,16\n2,3,0,5321,17\n3,4,1,4944,18\n")]
    [InlineData("stage,rel,edrel,age\n2,0,5698,16\n3,0,5321,23\n4,1,4944,31\n")]
    public void Persons_with_an_age_are_not_rates(string file) => Assert.Throws<BadDataException>(() => Draft(file));

    [Theory]
    [InlineData("days,smoking_status,dead\n400,1,0\n500,1,1\n600,0,0\n", "death 1.")]
    [InlineData("days,status\n400,Dead\n500,Dead of cancer\n600,Alive\n", "death 2.")]
    [InlineData("days,cvd_death\n400,1\n500,0\n", "cvd_death 1.")]
    [InlineData("family_id,days,dead\n1,400,1\n1,500,1\n", "death 2.")]
    [InlineData("id,dob,agein,ageout,dead\n0,1900.5,30,40,1\n0,1901.5,30,40,1\n", "death 2.")]
    public void What_the_names_settle_is_drafted(string file, string events) =>
        Assert.EndsWith($"Events: {events}", Draft(file).Check("", new()).Totals);

    [Fact]
    public void An_age_at_something_else_is_not_the_age_at_entry() =>
        Assert.DoesNotContain("[scales.age]", Draft("age_at_menarche,days,dead\n12,400,1\n13,500,0\n").Text);

    [Fact]
    public void An_exports_codes_and_rates_are_no_strata()
    {
        const string Export =
            "Notes\tYear\tYear Code\tCause\tCause Code\tDeaths\tPopulation\tCrude Rate\n"
            + "\t2000\t2000\tFall\tG1\t3\t900\tUnreliable\n\t2000\t2000\tFire\tG2\t2\t900\tUnreliable\n"
            + "\t2001\t2001\tFall\tG1\t40\t500\t8000.0\n\t2001\t2001\tFire\tG2\t1\t500\tUnreliable\n";
        Assert.Contains("with 1,400.00 person-years", Draft(Export).Check("", new()).Totals);
    }

    [Fact]
    public void A_file_with_value_labels_is_drafted_by_them()
    {
        var draft = StudyDraft.Of([Checkout.PathOf("tests/Pipeline.Tests/Drafting/labelled.dta")], null);
        Assert.Contains("value_labels = true", draft.Text);
        Assert.EndsWith("Events: death 3.", draft.Check("", new()).Totals);
    }

    private StudyDraft Draft(params string[] files) => StudyDraft.Of([.. files.Select((text, k) => scratch.Write($"{k}.txt", text))], null);

    private StudyDraft Asks(string gap, params string[] files)
    {
        var draft = Draft(files);
        Assert.Contains(draft.Gaps, asked => asked.Contains(gap, StringComparison.Ordinal));
        Assert.Null(draft.Check("", new()).Totals);
        return draft;
    }
}
